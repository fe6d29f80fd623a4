#include "kernel/profile/sampling.hpp"

#include <algorithm>
#include <cmath>

#include "sincconv/internal/interruption.hpp"

namespace sincconv::internal {

double largest_magnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

Sample sample_at(const Sampler& f, double x) {
  Sample sample{x};
  f({&x, 1}, {&sample.value, 1}, {&sample.noise, 1});
  return sample;
}

// The idea is that of Moré and Wild, "Estimating computational noise" (2011). The points are spaced unevenly, because
// rounding errors at even steps can fall on a straight line.
double measured_noise(const Sampler& f, double x, double scale) {
  constexpr std::array<double, 9> offsets = {0, 0.8731, 2.1415, 2.9133, 4.2361, 5.0297, 6.3166, 7.1828, 7.9582};
  constexpr std::size_t order = 4;
  constexpr double relative_spacing = 3e-7;
  const double spacing = std::max(relative_spacing * std::abs(scale), 4 * epsilon * std::abs(x));
  std::array<double, offsets.size()> points{};
  std::array<double, offsets.size()> values{};
  std::array<double, offsets.size()> unused{};
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = x - spacing * offsets[i];
  f(points, values, unused);
  for (double& point : points) point = (x - point) / spacing;
  double noise = 0;
  for (std::size_t first = 0; first + order < points.size(); ++first) {
    double difference = 0;
    double norm = 0;
    for (std::size_t i = first; i <= first + order; ++i) {
      double product = 1;
      for (std::size_t j = first; j <= first + order; ++j) product *= i == j ? 1 : points[i] - points[j];
      difference += (values[i] - values[first]) / product;
      norm += 1 / (product * product);
    }
    noise = std::max(noise, std::abs(difference) / std::sqrt(norm));  // passes over NaN
  }
  return std::isfinite(noise) ? noise : 0;
}

const double* Interpolant::sample(const Sampler& f) {
  Interruption::allow();
  const std::size_t n = rule_.size();
  f({x.data(), n}, {values_.data(), n}, {noise_.data(), n});
  factors_.fill(1);
  for (std::size_t j = 0; j < n; ++j) {
    if (!std::isfinite(values_[j])) return &x[j];
  }
  return nullptr;
}

void Interpolant::divide(const Values& factors) {
  factors_ = factors;
  for (std::size_t j = 0; j < rule_.size(); ++j) {
    values_[j] /= factors[j];
    noise_[j] /= factors[j];
  }
}

double Interpolant::noise_in_tail() const {
  constexpr double deviations = 3;
  const std::size_t n = rule_.size();
  const double unit = largest_magnitude(noise());
  if (unit == 0) return 0;
  double variance = 0;
  for (std::size_t j = 0; j < n; ++j) {
    const double share = rule_.analysis[n - 2 + j * n] * (noise_[j] / unit);
    variance += share * share;
  }
  return deviations * unit * std::sqrt(variance);
}

void Interpolant::measure_noise(const Sampler& f) {
  constexpr std::size_t stride = 3;
  const std::size_t n = rule_.size();
  double noise = 0;
  for (std::size_t j = 0; j < n; ++j) {
    // The outer nodes may be close to a singular end, so the scale there is that of their own spacing.
    const double gap = j + 1 < n ? x[j + 1] - x[j] : x[j] - x[j - 1];
    if (j % stride == 1 || j == 0 || j + 1 == n) noise = measured_noise(f, x[j], 4 * gap) / factors_[j];
    noise_[j] = std::max(noise_[j], noise);
  }
}

bool Interpolant::converges(const Sampler& f, double floor, double plausible) {
  constexpr double rounding = 4 * epsilon;
  constexpr double worst_noise = 1e-6;  // that of single precision
  constexpr double plateau = 0.02;      // a series that converges falls faster than this over five terms
  const std::size_t n = rule_.size();
  rule_.coefficients(values(), coefficients_);
  scale_ = largest_magnitude(values());
  tail_ = largest_magnitude({&coefficients_[n - 2], 2});
  for (std::size_t j = 0; j < n; ++j) {  // the points themselves are rounded
    const std::size_t i = j > 0 ? j - 1 : 1;
    if (x[i] != x[j]) noise_[j] += std::abs((values_[i] - values_[j]) * (epsilon / 4 * x[j] / (x[i] - x[j])));
  }
  allowance_ = rounding * scale_ + floor + noise_in_tail();
  if (!std::isfinite(coefficients_[0] + allowance_)) return false;
  if (tail_ <= allowance_) return true;
  constexpr double underestimate = 30;  // by which a sampler may misjudge its own noise
  const bool may_be_noise = tail_ <= worst_noise * scale_ || tail_ <= underestimate * allowance_;
  if (!may_be_noise || tail_ < plateau * largest_magnitude({&coefficients_[n - 8], 3})) return false;
  if (tail_ <= plausible * scale_) {
    const double level = std::max(largest_magnitude(noise()), tail_ / 2);  // which would leave about this tail
    std::fill_n(noise_.begin(), n, level);
    allowance_ = tail_;
    return true;
  }
  measure_noise(f);
  allowance_ = rounding * scale_ + floor + noise_in_tail();
  // Among thousands of pieces, some exceed three deviations by chance. Halving those would only make them narrow.
  return tail_ <= allowance_ + noise_in_tail();
}

std::vector<double> Interpolant::series() const {
  constexpr double negligible = 0.125;
  std::size_t terms = rule_.size();
  while (terms > 0 && std::abs(coefficients_[terms - 1]) <= negligible * allowance_) --terms;
  return {coefficients_.begin(), coefficients_.begin() + static_cast<std::ptrdiff_t>(terms)};
}

}  // namespace sincconv::internal
