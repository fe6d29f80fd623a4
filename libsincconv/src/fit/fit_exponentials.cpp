#include <algorithm>
#include <cmath>
#include <numbers>

#include "fit/dense.hpp"
#include "fit/rates.hpp"
#include "sincconv/internal/exponential_sum.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

/// The kernel at lags that each stand for a width.
struct Samples {
  std::vector<double> lags;
  std::vector<double> widths;
  std::vector<double> values;
};

/// The ends of ranges on which the kernel is simple: its own pieces, cut further to at most an octave.
std::vector<double> cells(const KernelProfile& kernel, double shortest_lag, double length) {
  std::vector<double> joints = kernel.joints();
  std::erase_if(joints, [&](double lag) { return lag <= shortest_lag || lag >= length; });
  joints.push_back(length);
  std::vector<double> edges = {shortest_lag};
  for (const double joint : joints) {
    while (joint > 3 * edges.back() && joint - edges.back() > kernel.smooth_span(edges.back())) {
      edges.push_back(std::max(2 * edges.back() + joint * 1e-18, kernel.smooth_span(edges.back()) / 2));
    }
    edges.push_back(joint);
  }
  return edges;
}

/// About `count` samples, evenly shared between the cells and crowded towards both ends of the whole range, where a
/// fit is free to stray. They are offset irregularly so that no frequency hides between them.
Samples sample(const KernelProfile& kernel, const std::vector<double>& edges, std::size_t count) {
  const auto cell_count = static_cast<double>(edges.size() - 1);
  const auto lag_at = [&](double index) {
    const double position =
        cell_count * std::pow(std::sin(std::numbers::pi / 2 * index / static_cast<double>(count)), 2);
    const auto cell = static_cast<std::size_t>(std::min(position, cell_count - 1));
    return edges[cell] + (edges[cell + 1] - edges[cell]) * (position - static_cast<double>(cell));
  };
  Samples samples{std::vector<double>(count), std::vector<double>(count), std::vector<double>(count)};
  for (std::size_t i = 0; i < count; ++i) {
    const auto index = static_cast<double>(i);
    samples.lags[i] = lag_at(index + std::fmod((index + 1) * std::numbers::phi, 1.0));
    samples.widths[i] = lag_at(index + 1) - lag_at(index);
  }
  kernel.values(samples.lags, samples.values);
  return samples;
}

ExponentialSum<Complex> fit_weights(const std::vector<Complex>& rates, const Samples& samples) {
  if (rates.empty()) return {};
  const std::size_t rows = samples.lags.size();
  std::vector<double> matrix;
  for (const Complex rate : rates) {
    const std::size_t column = matrix.size();
    matrix.resize(column + (rate.imag() == 0 ? rows : 2 * rows));
    for (std::size_t i = 0; i < rows; ++i) {
      const Complex mode = samples.widths[i] * std::exp(-rate * samples.lags[i]);
      matrix[column + i] = mode.real();
      if (rate.imag() != 0) matrix[column + rows + i] = -mode.imag();
    }
  }
  std::vector<double> right_side(rows);
  for (std::size_t i = 0; i < rows; ++i) right_side[i] = samples.widths[i] * samples.values[i];
  const std::vector<double> solution = least_squares(matrix, right_side);
  ExponentialSum<Complex> sum;
  auto next = solution.begin();
  for (const Complex rate : rates) {
    const double real = *next++;
    const Complex weight(real, rate.imag() == 0 ? 0 : *next++);
    if (weight == 0.0) continue;
    sum.rates.push_back(rate);
    sum.weights.push_back(weight);
  }
  return sum;
}

/// ∫ |sum − k| over ∫ |k|.
double relative_error(const ExponentialSum<Complex>& sum, const Samples& samples) {
  constexpr double dead = 700;
  double error = 0;
  double mass = 0;
  for (std::size_t i = 0; i < samples.lags.size(); ++i) {
    double value = 0;
    for (std::size_t k = 0; k < sum.rates.size(); ++k) {
      const Complex exponent = sum.rates[k] * samples.lags[i];
      if (exponent.real() < dead) value += (sum.weights[k] * std::exp(-exponent)).real();
    }
    error += samples.widths[i] * std::abs(value - samples.values[i]);
    mass += samples.widths[i] * std::abs(samples.values[i]);
  }
  return error == 0 ? 0 : error / mass;
}

}  // namespace

ExponentialSum<Complex> fit_exponentials(const KernelProfile& kernel, double shortest_lag, double length,
                                         double tolerance) {
  require(shortest_lag >= 0 && shortest_lag < length, "the shortest lag", shortest_lag, "between 0 and the length");
  constexpr double finest = 2e-16;       // below it the pencil sees only rounding
  constexpr double sampling_margin = 2;  // for the error of the error's own quadrature
  constexpr std::size_t samples_per_rate = 14;
  const std::vector<double> edges = cells(kernel, shortest_lag, length);
  const Samples checks = sample(kernel, edges, 601 + 5 * edges.size());
  double best = 1;
  for (double accuracy = tolerance / 10;; accuracy /= 30) {
    const std::vector<Complex> rates = find_rates(kernel, shortest_lag, length, std::max(accuracy, finest));
    ExponentialSum<Complex> sum = fit_weights(rates, sample(kernel, edges, 200 + samples_per_rate * rates.size()));
    const double error = sampling_margin * relative_error(sum, checks);
    if (error <= tolerance) return sum;
    best = std::min(best, error);
    if (accuracy <= std::max(finest, 1e-4 * tolerance)) break;
  }
  throw KernelError("no sum of exponentials fits the kernel to " + to_text(tolerance, 2) + "; the best reached " +
                    to_text(best, 2));
}

}  // namespace sincconv::internal
