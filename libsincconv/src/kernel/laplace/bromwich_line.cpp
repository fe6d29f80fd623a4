#include "kernel/laplace/bromwich_line.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace sincconv::internal {
namespace {

constexpr std::size_t max_segments = 4000;

using Orders = std::array<double, max_gauss_points + 3>;

// Both recurrences take two steps at a time, since each step would otherwise wait for the last.

/// Continues spherical Bessel functions from their first two orders, which is stable while the order is below z.
void recur_upwards(double z, std::size_t count, Orders& f) {
  const double inverse = 1 / z;
  double below = f[0];
  double current = f[1];
  double odd = 3;
  for (std::size_t n = 1; n + 1 < count; n += 2, odd += 4) {
    const double first = odd * inverse;
    const double second = (odd + 2) * inverse;
    f[n + 1] = first * current - below;
    current = f[n + 2] = (first * second - 1) * current - second * below;
    below = f[n + 1];
  }
}

/// The spherical Bessel functions jₙ(z), n < count; below z = count by Miller's downward recurrence.
void spherical_bessel(double z, std::size_t count, Orders& j) {
  const auto significant = static_cast<std::size_t>(std::min(12 + 4 * z, 100.0));  // the rest are below rounding
  for (std::size_t n = std::min(count, significant); n < count + 3; ++n) j[n] = 0;
  count = std::min(count, significant);
  const Complex turn = std::polar(1 / z, z);
  j[0] = turn.imag();
  j[1] = j[0] / z - turn.real();
  if (z >= static_cast<double>(count)) return recur_upwards(z, count, j);
  const std::size_t anchor = std::abs(j[0]) > std::abs(j[1]) ? 0 : 1;
  const double known = j[anchor];
  const double inverse = 1 / z;
  double above = 0;
  double current = 1e-290;  // grows by at most 1e8 a step
  std::size_t n = (std::max(count, static_cast<std::size_t>(14 + 1.6 * z)) + 2) / 2 * 2;
  for (auto odd = static_cast<double>(2 * n + 1); n > 0; n -= 2, odd -= 4) {
    const double first = odd * inverse;
    const double second = (odd - 2) * inverse;
    const double between = first * current - above;
    current = (first * second - 1) * current - second * above;
    above = between;
    if (n <= count) j[n - 1] = between;
    if (n <= count + 1) j[n - 2] = current;
  }
  const double factor = known / j[anchor];
  for (double& value : std::span(j).first(count)) value *= factor;
}

/// Σ coefficients[n]·iⁿ·f[n], for a multiple of four terms.
Complex rotating_sum(const std::vector<double>& coefficients, const Orders& f) {
  std::array<double, 4> sums{};
  for (std::size_t n = coefficients.size(); n > 0; n -= 4) {
    for (std::size_t k = 0; k < 4; ++k) sums[k] += coefficients[n - 4 + k] * f[n - 4 + k];
  }
  return {sums[0] - sums[2], sums[1] - sums[3]};
}

/// exp(i·frequency·lag) without the rounding of the product: the ends of neighbouring segments must cancel.
Complex phase(double frequency, double lag) {
  const double angle = frequency * lag;
  const double rest = std::fma(frequency, lag, -angle);
  constexpr double first_order = 1e-9;
  return std::polar(1.0, angle) * (std::abs(rest) < first_order ? Complex(1, rest) : std::polar(1.0, rest));
}

}  // namespace

BromwichLine::BromwichLine(const Transform& transform, double abscissa, double longest, double top, std::size_t nodes)
    : abscissa_(abscissa), longest_(longest), rule_(&gauss_rule(nodes)) {
  extend(transform, top);
}

void BromwichLine::extend(const Transform& transform, double top) {
  const Sampler f = [&](std::span<const double> frequencies, std::span<double> values, std::span<double> noise) {
    constexpr double underflow = 1e-305;
    std::array<Complex, max_gauss_points> s;
    std::array<Complex, max_gauss_points> image;
    const std::size_t count = frequencies.size();
    for (std::size_t i = 0; i < count; ++i) s[i] = {abscissa_, frequencies[i]};
    transform.evaluate({s.data(), count}, {image.data(), count});
    for (std::size_t i = 0; i < count; ++i) {
      values[i] = std::isfinite(image[i].real()) ? -image[i].imag() : image[i].real();
      noise[i] = epsilon / 2 * std::abs(values[i]) + underflow;
    }
  };
  const auto goes_on = [&](double from) { return from < top || segments_.back().width < top / 4; };
  for (double from = reach(); !ended_ && goes_on(from) && std::isfinite(2 * from); from = reach()) {
    const std::size_t kept = segments_.size();
    ended_ = !resolve(f, from, from > 0 ? from : std::ldexp(0.5, std::ilogb(1 / longest_)));
    if (ended_) segments_.resize(kept);
  }
}

bool BromwichLine::resolve(const Sampler& f, double from, double width) {
  if (segments_.size() >= max_segments) {
    throw KernelError(
        "the kernel's transform cannot be inverted: it keeps oscillating at high frequencies, so the kernel has jumps "
        "or kinks. Write it as a sum of terms with one delay factor exp(-tau*s) each, or as a function of the lag");
  }
  Interpolant fit(*rule_);
  for (std::size_t j = 0; j < rule_->size(); ++j) fit.x[j] = from + width * rule_->positions[j];
  if (fit.sample(f) != nullptr) return false;
  const double floor = epsilon / 16 * magnitude_ / width;
  // A power of s takes a few roundings, and magnifies that of its exponent by log s.
  const double plausible = 3 * epsilon * (3 + std::abs(std::ilogb(abscissa_ + from + width)));
  if (fit.converges(f, floor, plausible)) {
    const double noise = largest_magnitude(fit.noise());
    noisy_ = noisy_ || (noise > unusable_noise * fit.scale() + floor + least_trusted_value && width >= from / 4);
    magnitude_ = std::max(magnitude_, fit.scale() * std::min(width, 1 / longest_));
    const double error = std::max(noise, std::min(fit.tail(), floor));
    segments_.push_back({from, width, error, {fit.values().begin(), fit.values().end()}, fit.series()});
    auto& series = segments_.back().coefficients;
    series.resize((series.size() + 3) / 4 * 4);
    add_moments();
    return true;
  }
  if (noisy_) return false;
  constexpr double narrowest = 1.0 / 64;
  blocked_ = width * longest_ < narrowest;
  return !blocked_ && resolve(f, from, width / 2) && resolve(f, from + width / 2, width / 2);
}

void BromwichLine::add_moments() {
  Segment& last = segments_.back();
  for (std::size_t j = 0; j < rule_->size() && !last.coefficients.empty(); ++j) {
    const double x = (last.from + last.width * rule_->positions[j]) / last.end();
    double term = last.width * rule_->weights[j] * last.values[j] * x;
    for (double& moment : last.moments) moment += std::exchange(term, term * (x * x));
  }
  last.noise_so_far = last.noise * last.width;
  if (segments_.size() == 1) return;
  const Segment& before = segments_.rbegin()[1];
  const double ratio = before.end() / last.end();
  double power = ratio;
  for (std::size_t p = 0; p < last.moments.size(); ++p, power *= ratio * ratio)
    last.moments[p] += power * before.moments[p];
  last.noise_so_far = std::max(last.noise_so_far, ratio * before.noise_so_far);
}

double BromwichLine::reach() const { return segments_.empty() ? 0 : segments_.back().from + segments_.back().width; }

std::size_t BromwichLine::first_of_tail(double lag) const {
  std::size_t first = segments_.size();
  while (first > 0 && segments_[first - 1].width * lag >= tail_phase) --first;
  return first;
}

double BromwichLine::last_detail(double lag) const {
  // An octave in one or two segments is the plain decay of the transform, which every line finds by itself.
  const auto detail = std::find_if(segments_.rbegin(), segments_.rend(), [&](const Segment& segment) {
    return segment.width * lag < tail_phase && segment.width < segment.from / 4;
  });
  return detail == segments_.rend() ? 0 : detail->from + detail->width;
}

// ∫ Pₙ(x) exp(izx) dx is 2iⁿjₙ(z) over [−1, 1], and iⁿ(jₙ(z) − i·yₙ(z)) from −1 to infinity.
Sample BromwichLine::invert(double lag) const {
  const std::size_t tail = first_of_tail(lag);
  if (tail == segments_.size()) return {lag, std::numeric_limits<double>::quiet_NaN()};
  // Segments shrink towards a singularity and grow again, so the same widths recur.
  std::array<Orders, 16> known;
  std::array<double, 16> known_widths{};
  double sum = 0;
  double noise = 0;
  constexpr double series_phase = 2;  // up to which the sine's series neither cancels nor needs more terms
  const auto is_low = [&](const Segment& segment) { return segment.end() * lag <= series_phase; };
  const auto low = static_cast<std::size_t>(std::ranges::partition_point(segments_, is_low) - segments_.begin());
  if (low > 0) {
    const Segment& last = segments_[low - 1];
    const double x = last.end() * lag;
    for (std::size_t p = last.moments.size(); p-- > 0;) {
      sum = last.moments[p] - sum * (x * x / static_cast<double>((2 * p + 2) * (2 * p + 3)));
    }
    sum *= x;
    noise = last.noise_so_far * x;
  }
  for (std::size_t i = low; i <= tail; ++i) {
    const auto& [from, width, error, values, coefficients, moments, noise_so_far] = segments_[i];
    noise = std::max(noise, error * std::min(width, 4 / lag) * std::min(1.0, (from + width) * lag));
    if (coefficients.empty()) continue;
    const double z = width / 2 * lag;
    const std::size_t slot =
        static_cast<std::size_t>(std::ilogb(width) - std::numeric_limits<double>::min_exponent) % known.size();
    if (known_widths[slot] != width) {
      known_widths[slot] = width;
      spherical_bessel(z, rule_->size(), known[slot]);
    }
    Complex integral = rotating_sum(coefficients, known[slot]);
    if (i == tail) {
      const double y0 = known[slot][1] - known[slot][0] / z;
      Orders y{y0, y0 / z - known[slot][0]};
      recur_upwards(z, coefficients.size(), y);
      integral = (integral - Complex(0, 1) * rotating_sum(coefficients, y)) / 2.0;
    }
    sum += width * (phase(from + width / 2, lag) * integral).imag();
  }
  const double factor = 2 / std::numbers::pi * std::exp(abscissa_ * lag);
  return {lag, factor * sum, 2 * factor * noise};
}

// Poisson's formula, F(σ + a) = (2/π) ∫ ω f(ω)/(a² + ω²) dω, holds if F is analytic to the right of the line. Its third
// divided difference in a² converges fast and is blind to a constant in F.
bool BromwichLine::reproduces(const Sampler& on_real_axis, double largest_s) const {
  constexpr std::array<double, 4> squares = {1, 2.25, 4.84, 9};
  constexpr double clearance = 2000;  // the integrand has fallen by 1e-18 at this multiple of a
  constexpr double margin = 100;
  for (double a = 1.0731 / longest_; a * clearance < reach() && a < largest_s; a *= 5) {
    double integral = 0;
    double noise = 0;
    for (const Segment& segment : segments_) {
      if (segment.from > clearance * a) break;
      if (segment.from + segment.width < epsilon * a) continue;
      for (std::size_t j = 0; j < rule_->size(); ++j) {
        const double x = (segment.from + segment.width * rule_->positions[j]) / a;
        double denominator = 1;
        for (const double square : squares) denominator *= square + x * x;
        const double weight = 2 / std::numbers::pi * segment.width / a * rule_->weights[j] * x / denominator;
        integral += weight * segment.values[j];
        noise += weight * (segment.noise + epsilon * std::abs(segment.values[j]));
      }
    }
    std::array<double, squares.size()> weights{};
    for (std::size_t i = 0; i < squares.size(); ++i) {
      weights[i] = 1;
      for (std::size_t j = 0; j < squares.size(); ++j) weights[i] /= i == j ? 1 : squares[i] - squares[j];
      const double value = sample_at(on_real_axis, abscissa_ + a * std::sqrt(squares[i])).value;
      integral += weights[i] * value;
      noise += std::abs(weights[i] * value) * epsilon * (1 + abscissa_ / a);
    }
    if (!(std::abs(integral) > margin * noise)) continue;
    for (std::size_t i = 0; i < squares.size(); ++i) {
      noise += std::abs(weights[i]) * measured_noise(on_real_axis, abscissa_ + a * std::sqrt(squares[i]), a);
    }
    if (std::abs(integral) > margin * noise) return false;
  }
  return true;
}

}  // namespace sincconv::internal
