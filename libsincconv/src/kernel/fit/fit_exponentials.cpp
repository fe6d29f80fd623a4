#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernel/fit/dense.hpp"
#include "kernel/fit/rates.hpp"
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
      edges.push_back(edges.back() == 0 ? 1e-18 * joint
                                        : std::max(2 * edges.back(), kernel.smooth_span(edges.back()) / 2));
    }
    edges.push_back(joint);
  }
  return edges;
}

/// `count` samples. Half are shared evenly between the cells, crowding towards the ends, where a fit is free to stray;
/// half are graded towards the first cell. They are offset irregularly so that no frequency hides between them.
Samples sample(const KernelProfile& kernel, const std::vector<double>& edges, std::size_t count) {
  const auto cell_count = static_cast<double>(edges.size() - 1);
  Samples samples{std::vector<double>(count), std::vector<double>(count), std::vector<double>(count)};
  auto& lags = samples.lags;
  for (std::size_t i = 0; i < count; ++i) {
    const auto index = static_cast<double>(i);
    const double u = (index + std::fmod((index + 1) * std::numbers::phi, 1.0)) / static_cast<double>(count);
    const double crowded = std::pow(std::sin(std::numbers::pi / 2 * u), 2);
    const double position = i % 2 == 0 ? cell_count * crowded : std::expm1(std::log1p(cell_count) * crowded);
    const auto cell = static_cast<std::size_t>(std::min(position, cell_count - 1));
    lags[i] = edges[cell] + (edges[cell + 1] - edges[cell]) * (position - static_cast<double>(cell));
  }
  std::sort(lags.begin(), lags.end());
  for (std::size_t i = 0; i < count; ++i) {
    samples.widths[i] = (lags[std::min(i + 1, count - 1)] - lags[i > 0 ? i - 1 : 0]) / 2;
  }
  kernel.values(lags, samples.values);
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
  require(tolerance > 0 && tolerance < 1, "the tolerance", tolerance, "between 0 and 1");
  constexpr double sampling_margin = 2;  // for the error of the error's own quadrature
  constexpr std::size_t samples_per_rate = 12;
  constexpr std::size_t most_checks = 20'000;
  const std::vector<double> edges = cells(kernel, shortest_lag, length);
  const Samples checks = sample(kernel, edges, 601 + std::min(8 * edges.size(), most_checks));
  double best = 1;
  for (const std::vector<Complex>& rates : candidate_rates(kernel, shortest_lag, length, tolerance)) {
    ExponentialSum<Complex> sum = fit_weights(rates, sample(kernel, edges, 200 + samples_per_rate * rates.size()));
    const double error = sampling_margin * relative_error(sum, checks);
    if (error <= tolerance) return sum;
    best = std::min(best, error);
  }
  throw KernelError("no sum of exponentials fits the kernel to " + to_text(tolerance, 2) + "; the best reached " +
                    to_text(best, 2));
}

}  // namespace sincconv::internal
