// If k is a sum of exponentials, the matrices k(xᵢ + xⱼ) and k(xᵢ + xⱼ + δ) form a pencil with the eigenvalues
// exp(−rate·δ), wherever the points x lie. So a hundred scattered points serve for any number of periods, and grading
// them serves for several decades of rates. More decades are taken in overlapping ranges.
#include "fit/rates.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "fit/dense.hpp"

namespace sincconv::internal {
namespace {

/// 0, then points up to `extent` that are graded from `finest` and fall into no regular pattern.
std::vector<double> scattered_points(double finest, double extent) {
  constexpr double per_e_fold = 7;
  constexpr double even_share = 50;
  const double e_folds = std::log1p(extent / finest);
  const auto graded = static_cast<int>(per_e_fold * e_folds);
  const auto jitter = [](int i) { return std::fmod(i * i * std::numbers::phi, 1.0); };
  std::vector<double> x = {0};
  for (int i = 0; i < graded; ++i) x.push_back(finest * std::expm1(e_folds * (i + jitter(i + 1)) / graded));
  for (int i = 0; i < even_share; ++i) x.push_back(extent * (i + jitter(i + 1)) / even_share);
  x.push_back(extent);
  std::sort(x.begin(), x.end());
  return x;
}

std::vector<Complex> rates_between(const KernelProfile& kernel, double from, double to, double accuracy) {
  constexpr double steps_in_span = 8;  // a span holds about ten radians, and a step must hold less than π
  const double span = kernel.smooth_span(from);
  const double step = std::min(span > 0 ? span : from + (to - from) / 100, to - from) / steps_in_span;
  const std::vector<double> x = scattered_points(step, (to - from - step) / 2);
  const std::size_t n = x.size();
  std::vector<double> weights(n);
  for (std::size_t i = 0; i < n; ++i) weights[i] = std::sqrt((x[std::min(i + 1, n - 1)] - x[i > 0 ? i - 1 : 0]) / to);
  std::vector<double> base(n * n);
  std::vector<double> change(n * n);
  for (std::size_t i = 0; i < n * n; ++i) base[i] = from + (x[i / n] + x[i % n]);
  for (std::size_t i = 0; i < n * n; ++i) change[i] = base[i] + step;
  kernel.values(std::vector<double>(base), base);
  kernel.values(std::vector<double>(change), change);
  for (std::size_t i = 0; i < n * n; ++i) {
    change[i] = (change[i] - base[i]) * weights[i / n] * weights[i % n];
    base[i] *= weights[i / n] * weights[i % n];
  }
  std::vector<Complex> rates;
  for (const Complex mu : pencil_eigenvalues(base, change, n, accuracy)) {
    if (mu.imag() < 0 || (mu.imag() == 0 && mu.real() <= -1)) continue;
    const double log_modulus = std::log1p(2 * mu.real() + std::norm(mu)) / 2;
    rates.emplace_back(-log_modulus / step, mu.imag() == 0 ? 0 : std::arg(1.0 + mu) / step);
  }
  return rates;
}

/// A factor t^m shows as a tight cluster of rates, whose weights would cancel. A ring around it spans the same.
void widen_clusters(double length, std::vector<Complex>& rates) {
  constexpr int ring_points = 8;
  constexpr double radius = 0.12;
  constexpr double tight = 0.02;
  std::vector<Complex> widened;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    const Complex rate = rates[i];
    const double scale = std::max(rate.real(), 1 / length);
    const auto is_near = [&](Complex other) { return std::abs(other - rate) < tight * scale; };
    const auto self = rates.begin() + static_cast<std::ptrdiff_t>(i);
    if (std::any_of(rates.begin(), self, is_near)) continue;
    const bool by_axis = is_near(std::conj(rate));
    if (!(by_axis && rate.imag() > 0) && std::none_of(self + 1, rates.end(), is_near)) {
      widened.push_back(rate);
      continue;
    }
    for (int k = 0; k < (by_axis ? ring_points / 2 : ring_points); ++k) {
      widened.push_back((by_axis ? rate.real() : rate) +
                        std::polar(radius * scale, (2 * k + 1) * std::numbers::pi / ring_points));
    }
  }
  rates = std::move(widened);
}

}  // namespace

std::vector<Complex> find_rates(const KernelProfile& kernel, double shortest_lag, double length, double accuracy) {
  constexpr double overlap = 10;
  constexpr double largest_growth = 700;
  // The slowest rates of a range lose as many digits as the range has decades.
  const double range = std::clamp(accuracy / std::numeric_limits<double>::epsilon(), 1e3, 1e6);
  std::vector<Complex> rates;
  for (double to = length;;) {
    const bool last = to <= overlap * range * std::max(shortest_lag, kernel.smooth_span(shortest_lag)) ||
                      kernel.smooth_span(shortest_lag) >= kernel.smooth_span(to / range) / overlap;
    const double from = last ? shortest_lag : to / range;
    std::vector<Complex> found = rates_between(kernel, from, to, accuracy);
    widen_clusters(to, found);
    // What hardly decays over an inner range is the business of the range outside it.
    const double slowest = (to == length ? -largest_growth : 1) / to;
    std::copy_if(found.begin(), found.end(), std::back_inserter(rates),
                 [&](Complex rate) { return rate.real() > slowest && rate.real() * shortest_lag < largest_growth; });
    if (last) return rates;
    to = overlap * from;
  }
}

}  // namespace sincconv::internal
