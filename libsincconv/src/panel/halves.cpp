#include "panel/halves.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

void make_exact_for_constants(Matrix& series) {
  std::array<double, 2 * half_terms> excess{-0.5};
  excess[half_terms] = -0.5;
  for (std::size_t j = 0; j < series.columns(); ++j) {
    std::transform(excess.begin(), excess.end(), series.column(j), excess.begin(), std::plus());
  }
  double* const last = series.column(series.columns() - 1);
  std::transform(last, last + excess.size(), excess.begin(), last, std::minus());
}

void decay_table_on_halves(std::span<const double> rates, Matrix& out) {
  std::vector<double> halved(rates.begin(), rates.end());
  for (double& rate : halved) rate /= 2;
  Matrix decays;
  out.reshape(rates.size(), 2 * half_terms);
  simd::legendre_decay_moments(halved, half_terms, out);
  simd::decay_table(halved, std::array{1.0}, nullptr, decays);
  out.reshape(rates.size(), 2 * half_terms);  // which keeps the first columns
  for (std::size_t k = 0; k < half_terms; ++k) {
    std::transform(out.column(k), out.column(k + 1), decays.data(), out.column(half_terms + k), std::multiplies());
  }
}

void power_moments(double order, std::span<double> out) {
  out[0] = 1 / order;
  for (std::size_t k = 1; k < out.size(); ++k) {
    out[k] = out[k - 1] * ((static_cast<double>(k) - order) / (static_cast<double>(k) + order));
  }
}

void log_power_moments(double order, std::span<const double> moments, std::span<double> out) {
  out[0] = 0;
  for (std::size_t k = 1; k < out.size(); ++k) {
    const auto degree = static_cast<double>(k);
    out[k] = (out[k - 1] * (degree - order) - moments[k - 1] * 2 * degree / (degree + order)) / (degree + order);
  }
}

}  // namespace sincconv::internal
