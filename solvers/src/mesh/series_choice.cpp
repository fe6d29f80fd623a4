#include "mesh/series_choice.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace sincconv::internal {
namespace {

bool is_whole(double number) {
  constexpr double typed = 1e-9;  // as far as orders such as 1/3 and 0.1 are rounded
  return std::abs(number - std::round(number)) < typed;
}

/// The errors of these series fall by about this many digits for each node.
constexpr double digits_per_node = 0.7;

}  // namespace

double common_power(std::span<const double> singular_exponents) {
  std::vector<double> orders;
  for (const double exponent : singular_exponents) {
    if (exponent >= 1) orders.push_back(1);  // it is, or holds, a plain integral
    if (std::isfinite(exponent) && !is_whole(exponent)) orders.push_back(exponent - std::floor(exponent));
  }
  if (orders.empty()) return 0;
  constexpr double least_order = 0.05;  // below it the first nodes near underflow
  constexpr int most_steps = 5;         // up to the highest order; more leave too few terms for each
  const auto [lowest, highest] = std::ranges::minmax(orders);
  for (double parts = 1; lowest < 1 && lowest >= least_order && highest * parts <= most_steps * lowest; ++parts) {
    if (std::ranges::all_of(orders, [&](double order) { return is_whole(order * parts / lowest); }))
      return lowest / parts;
  }
  return 0;
}

SeriesChoice::SeriesChoice(double power, double tolerance) : power_(power) {
  // Nodes come in fours, which fill vectors.
  constexpr double least = 12;
  constexpr double most = 24;
  nodes_ =
      static_cast<std::size_t>(std::clamp(4 * std::ceil(-std::log10(tolerance) / digits_per_node / 4), least, most));
}

std::size_t SeriesChoice::fine_nodes() const {
  constexpr std::size_t five_digits = 8;
  return nodes_ + five_digits;
}

bool SeriesChoice::begin(bool at_start) {
  failures_ = 0;
  // After a later breakpoint, the past adds a series in t itself.
  return power_ > 0 && (at_start || is_whole(1 / power_));
}

double SeriesChoice::after_failure(const Trial& trial, double length) {
  // A series converges with a high power of t^p. Any other singularity gives a low one, and misses the start.
  const double order = 0.75 * static_cast<double>(nodes_);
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
