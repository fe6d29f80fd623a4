#include "mesh/series_choice.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace sincconv::internal {
namespace {

constexpr double typed = 1e-9;  // as far as orders such as 1/3 and 0.1 are rounded

bool is_whole(double number) { return std::abs(number - std::round(number)) < typed; }

/// Below this power the first nodes near underflow.
constexpr double least_power = 0.02;

std::size_t nodes_for(double tolerance, bool has_logarithm) {
  // The errors fall by about 0.7 digits for each node. Under a root they fall by less, from a higher start.
  const double digits = -std::log10(tolerance);
  const double nodes = has_logarithm ? std::clamp(9 + 2 * digits, 16.0, 36.0) : std::clamp(digits / 0.7, 12.0, 24.0);
  return 4 * static_cast<std::size_t>(std::ceil(nodes / 4));  // fours fill vectors
}

}  // namespace

double common_power(std::span<const double> singular_exponents) {
  std::vector<double> orders;
  for (const double exponent : singular_exponents) {
    if (exponent >= 1) orders.push_back(1);  // it is, or holds, a plain integral
    if (std::isfinite(exponent) && !is_whole(exponent)) orders.push_back(exponent - std::floor(exponent));
  }
  if (orders.empty()) return 0;
  constexpr double least_order = 0.05;  // below it a series needs a panel that is too short
  constexpr int most_steps = 5;         // up to the highest order; more leave too few terms for each
  const auto [lowest, highest] = std::ranges::minmax(orders);
  for (double parts = 1; lowest < 1 && lowest >= least_order && highest * parts <= most_steps * lowest + typed;
       ++parts) {
    if (std::ranges::all_of(orders, [&](double order) { return is_whole(order * parts / lowest); }))
      return lowest / parts;
  }
  return 0;
}

SeriesChoice::SeriesChoice(Series series, double tolerance)
    : power_(series.power),
      tolerance_(tolerance),
      has_logarithm_(std::isfinite(series.logarithm)),
      linear_(series.linear),
      nodes_(nodes_for(tolerance, has_logarithm_)) {
  if (!has_logarithm_ || power_ == 0) return;
  // At about this q, from 3 to 6, the logarithm and the series left errors of one size on relaxations and oscillators.
  const double depth = std::floor(static_cast<double>(nodes_ + 2) / 5.5);
  root_ = std::ceil(depth * power_ / series.logarithm - typed);
  if (power() < least_power) power_ = 0;
}

// A decay with the loop gain g behaves like 1/(1 + g·t^p). Its poles lie at the angle π/q in u, and must stay outside
// the Bernstein ellipse for these nodes and this tolerance.
double SeriesChoice::stiffness() const {
  if (power_ == 0) return 0;
  // Most decays are smoother than that, but a derivative has double poles and a logarithm besides.
  const double margin = has_logarithm_ ? 200 : 0.2;
  const double axis = std::cosh(std::log(tolerance_ / margin) / static_cast<double>(nodes_));
  // Nonlinear equations often have poles at half that angle. That is allowed for where a failure costs most.
  const double angle = std::numbers::pi / root_ / (has_logarithm_ && !linear_ ? 2 : 1);
  const double radius = (axis * axis - 1) / (2 * (axis - std::cos(angle)));
  return std::pow(radius, -root_);
}

std::size_t SeriesChoice::fine_nodes() const {
  constexpr std::size_t five_digits = 8;
  constexpr std::size_t one_digit = 4;  // more would gain little on a logarithm
  return nodes_ + (has_logarithm_ ? one_digit : five_digits);
}

bool SeriesChoice::begin(bool at_start) {
  failures_ = 0;
  // After a later breakpoint, the past adds a series in t itself.
  return power_ > 0 && (at_start || has_logarithm_ || is_whole(1 / power_));
}

double SeriesChoice::after_failure(const Trial& trial, double length) {
  // A series converges with a high power of t^p. Any other singularity gives a low one, and misses the start.
  // Under a root, the measured power is lower.
  const double order = 0.75 * static_cast<double>(nodes_) / std::pow(root_, 0.75);
  constexpr int most_failures = 3;
  const bool converging = failures_ == 0 || trial.error < last_error_ * std::pow(last_shrinking_, order / 3);
  if (++failures_ > most_failures || !converging) {
    power_ = 0;
    return 0;
  }
  constexpr double aim = 0.4;  // of the tolerance
  last_error_ = trial.error;
  last_shrinking_ = std::clamp(std::pow(aim / trial.error, 1 / order), 0.3, 0.8);
  return length * std::pow(last_shrinking_, 1 / power_);
}

}  // namespace sincconv::internal
