#include "mesh/lengths.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace sincconv::internal {
namespace {

constexpr double shortest_first_panel = 1e20 * shortest_panel;  // which leaves room for Sinc nodes

/// The ratio of the distances of a panel's ends from the breakpoint before it.
double spread(const Placement& placement) { return 1 + placement.length / placement.offset(); }

}  // namespace

double rung_below(double length, double whole, bool even) {
  constexpr std::array rungs{0.8408964152537145, std::numbers::sqrt2 / 2, 0.5946035575013605, 0.5};  // 2^(−k/4)
  constexpr double slack = 1e-8;  // so that a rung is its own rung, rounded or not
  int octave = 0;
  const double share = std::frexp(length / whole * (1 + slack), &octave);
  const double below = *std::find_if(rungs.begin(), rungs.end(), [&](double r) { return !(r > share); });
  const double exact = std::ldexp(below * whole, octave);
  if (!even) return exact;
  constexpr int bits = 30;  // which leaves 23 for the number of panels
  const double mantissa = std::frexp(exact, &octave);
  return std::ldexp(std::ceil(std::ldexp(mantissa, bits)), octave - bits);  // rounding up leaves no sliver
}

double ideal_ratio(const Trial& trial, const Placement& placement, double order) {
  constexpr double without_estimate = 0.3;  // about what implicit Runge–Kutta codes take when Newton's method fails
  if (trial.outcome != NewtonOutcome::converged || trial.hides_growth || trial.leaves_branch) return without_estimate;
  constexpr double aim = 0.5;    // of the tolerance, so that most next panels pass
  constexpr double largest = 3;  // a small error may be luck
  constexpr double unmeasurable = 1e-30;
  // On a panel that is long beside its distance from a singularity, the error depends less on the length: the order
  // falls like a low power of the spread.
  constexpr double widest_spread = 64;
  constexpr double low_power = 0.4;
  const double effective =
      order / std::pow(placement.offset() == 0 ? 1 : std::min(spread(placement), widest_spread), low_power);
  return std::min(std::pow(aim / std::max(trial.error, unmeasurable), 1 / effective), largest);
}

// The singularity lies on the next panel's Bernstein ellipse, at the radius at which its last Legendre coefficient
// meets the tolerance.
double length_after_singularity(double length, double tolerance, double order) {
  constexpr double weakness = 10;  // the singular part is seldom as large as the solution
  const double radius = std::pow(weakness * tolerance, -1 / order);
  return length * 2 / ((radius + 1 / radius) / 2 - 1);
}

double Stiffness::length_for(double limit) const {
  return gain > limit ? std::max(length * std::pow(limit / gain, 1 / exponent), shortest_first_panel) : length;
}

// The secant method on logarithms, since the gain is nearly a power of the length.
Stiffness nonstiff_length(const std::function<double(double)>& loop_gain, double longest, double limit,
                          double exponent) {
  constexpr int most_rounds = 8;
  constexpr double aim = 0.9;           // of the limit
  constexpr double close_enough = 0.7;  // likewise
  constexpr double longest_stride = 1e100;
  constexpr double least_exponent = 0.01;  // half the lowest order
  double length = longest;
  double gain = loop_gain(length);
  if (gain <= limit) return {length, gain, exponent};
  for (int round = 0; round < most_rounds && (gain > limit || gain < close_enough * limit); ++round) {
    const double ratio = std::clamp(std::pow(aim * limit / gain, 1 / exponent), 1 / longest_stride, longest_stride);
    const double next = std::clamp(length * ratio, shortest_first_panel, std::max(longest, shortest_first_panel));
    const double next_gain = loop_gain(next);
    const double slope = std::log(next_gain / gain) / std::log(next / length);
    if (!(slope > 0 && std::isfinite(slope))) break;
    exponent = std::max(slope, least_exponent);
    length = next;
    gain = next_gain;
  }
  return {length, gain, exponent};
}

double LengthPredictor::next(const Placement& placement, double ideal, std::optional<double> lean) {
  // Near a singularity the lengths grow with the distance from it, and never faster. A fall is followed only halfway,
  // since it may be the phase of an oscillation.
  constexpr double steepest_fall = 0.25;
  const double change = last_ideal_ > 0 ? ideal / last_ideal_ : spread(placement);
  double trend = change > 1 ? std::min(change, spread(placement)) : std::max(std::sqrt(change), steepest_fall);
  if (lean) {
    // A pole straight ahead or behind changes the length 2.5 times. Others lie near, so less is the best guess on the
    // gallery's problems.
    constexpr double per_lean = 0.6;
    constexpr double of_trend = 0.2;
    trend = std::exp(-per_lean * *lean) * std::pow(std::max(trend, 1.0), of_trend);
  }
  last_ideal_ = ideal;
  return std::min(ideal * trend, widest_ * (placement.offset() + placement.length));
}

}  // namespace sincconv::internal
