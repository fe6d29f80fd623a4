// If k is a sum of exponentials, the matrices k(xᵢ + xⱼ) and k(xᵢ + xⱼ + δ) form a pencil with the eigenvalues
// exp(−rate·δ), wherever the points x lie. So a hundred scattered points serve for any number of periods, and grading
// them serves for several decades of rates. More decades are taken range by range.
#include "kernel/fit/rates.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "kernel/fit/dense.hpp"
#include "sincconv/internal/exponential_sum.hpp"

namespace sincconv::internal {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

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
void widen_clusters(double length, double accuracy, std::vector<Complex>& rates) {
  constexpr double radius = 0.07;
  const int ring_points = 2 * std::max(2, static_cast<int>(std::ceil(std::log(accuracy) / std::log(radius) / 2)));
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

std::vector<Complex> pencil_rates(const KernelProfile& kernel, double shortest_lag, double length, double accuracy) {
  constexpr double slack = 10;  // by which the last range may be wider
  constexpr double largest_growth = 700;
  // The slowest rates of a range lose as many digits as the range has decades.
  const double range = std::clamp(accuracy / epsilon, 1e3, 1e6);
  std::vector<Complex> rates;
  for (double to = length;;) {
    const bool last = to <= slack * range * std::max(shortest_lag, kernel.smooth_span(shortest_lag)) ||
                      kernel.smooth_span(shortest_lag) >= kernel.smooth_span(to / range) / slack;
    const double from = last ? shortest_lag : to / range;
    std::vector<Complex> found = rates_between(kernel, from, to, accuracy);
    widen_clusters(to, accuracy, found);
    // What hardly decays over an inner range is the business of the range outside it.
    const double slowest = (to == length ? -largest_growth : 1) / to;
    std::copy_if(found.begin(), found.end(), std::back_inserter(rates),
                 [&](Complex rate) { return rate.real() > slowest && rate.real() * shortest_lag < largest_growth; });
    if (last) return rates;
    to = from;
  }
}

/// The frequencies of the modes that last for much of the length.
std::vector<double> lasting_frequencies(std::vector<Complex> rates, double length) {
  constexpr double lasting = 10;
  std::sort(rates.begin(), rates.end(), [](Complex a, Complex b) { return std::abs(a.real()) < std::abs(b.real()); });
  std::vector<double> frequencies;
  for (const Complex rate : rates) {
    const double frequency = rate.imag() * length < lasting ? 0 : rate.imag();
    const auto is_near = [&](double other) { return std::abs(other - frequency) * length < lasting; };
    if (std::abs(rate.real()) * length < lasting && std::none_of(frequencies.begin(), frequencies.end(), is_near)) {
      frequencies.push_back(frequency);
    }
  }
  return frequencies;
}

/// For each frequency, the decay rates of a power law, which span any algebraic decay of its amplitude.
std::vector<Complex> ladders(std::span<const double> frequencies, double shortest_lag, double length,
                             double tolerance) {
  constexpr double slowest = 1e-3;  // slower rates cannot be told from 0
  PowerModes modes(0.5, length, tolerance / 10);
  const std::size_t count = modes.reach(shortest_lag);
  std::vector<Complex> rates;
  for (const double frequency : frequencies) {
    for (const double decay : std::span(modes.sum().rates).first(count)) {
      // Decays far faster than the oscillation are left to the ladder of frequency 0.
      if ((decay == 0 || decay * length > slowest) && (frequency == 0 || decay < 30 * frequency))
        rates.emplace_back(decay, frequency);
    }
  }
  return rates;
}

/// About the largest number of radians that the kernel turns through.
double phase_of(const KernelProfile& kernel) {
  constexpr double radians_in_span = 10;
  double spans = 1;
  for (const double lag : kernel.joints()) {
    const double span = kernel.smooth_span(lag);
    if (span > 0) spans = std::max(spans, lag / span);
  }
  return radians_in_span * spans;
}

}  // namespace

// The pencil's rates are the fewest, but rounding blurs them, the more the longer the kernel oscillates. Fixed ladders
// then stand in for those that make up an algebraic decay, and a neighbour for each makes up for the blur of the rest.
std::vector<std::vector<Complex>> candidate_rates(const KernelProfile& kernel, double shortest_lag, double length,
                                                  double tolerance) {
  constexpr double neighbour = 0.17;
  constexpr std::size_t most_ladders = 6;  // more frequencies are a line spectrum, or no spectrum at all
  constexpr double slow = 1e3;             // rates up to this over the length also carry any exponential cut-off
  const double phase = phase_of(kernel);
  const double noise = epsilon * phase / 10;
  const auto sharp = pencil_rates(kernel, shortest_lag, length, std::max(tolerance / 10, noise * phase));
  const auto all = pencil_rates(kernel, shortest_lag, length, std::max(tolerance / 300, noise));
  std::vector<double> frequencies = lasting_frequencies(sharp, length);
  if (frequencies.size() > most_ladders) frequencies.clear();
  const double finest = std::max(
      {shortest_lag, std::min(kernel.smooth_span(shortest_lag), length) / 10, shortest_lag > 0 ? 0 : 1e-18 * length});
  if (finest < kernel.smooth_span(length / 1000) / 100 &&
      std::find(frequencies.begin(), frequencies.end(), 0) == frequencies.end()) {
    frequencies.push_back(0);  // a singularity at lag 0
  }
  std::vector<Complex> lean = ladders(frequencies, finest, length, tolerance);
  std::vector<Complex> rich = lean;
  for (const Complex rate : all) {
    const double scale = std::max(rate.real(), 1 / length);
    const auto is_on = [&](double frequency) { return std::abs(rate.imag() - frequency) < scale / 2; };
    rich.push_back(rate);
    const bool on_ladder = std::any_of(frequencies.begin(), frequencies.end(), is_on);
    if (!on_ladder || (rate.imag() == 0 && rate.real() * length < slow)) lean.push_back(rate);
    if (!on_ladder) rich.push_back(rate + neighbour * scale);
  }
  std::vector<std::vector<Complex>> sets = {sharp, all, lean, rich};
  std::stable_sort(sets.begin(), sets.end(), [](const auto& a, const auto& b) { return a.size() < b.size(); });
  return sets;
}

}  // namespace sincconv::internal
