#include <algorithm>
#include <cmath>
#include <numbers>

#include "sincconv/internal/exponential_sum.hpp"

namespace sincconv::internal {
namespace {

using std::numbers::pi;

// The integrand is analytic in a strip of half-width π/2, so the trapezoid rule errs by a multiple of exp(−π²/step).
// The margin covers that multiple.
constexpr double step_margin = 4.4;

constexpr double rounding_margin = 1e-14;  // a hundred times the rounding error of an exponent of 1

// Beyond this a rate would overflow when multiplied by a length.
constexpr double largest_rate = 1e305;

}  // namespace

PowerModes::PowerModes(double order, double length, double tolerance)
    : order_(order),
      length_(length),
      tolerance_(tolerance),
      step_(pi * pi / (step_margin - std::log(tolerance))),
      cutoff_(3.5 - std::log(tolerance)),
      scale_(step_ * std::sin(pi * std::min(order, 1 - order)) / pi * std::pow(length, order - 1)) {
  const auto log_rate = [&](int k) { return k * step_ - std::exp(-k * step_); };
  while (log_rate(next_ - 1) > std::log(tolerance)) --next_;
  double gathered = 0;
  for (int k = next_ - 1;; --k) {  // ends because the terms fall doubly exponentially
    const double term = (1 + std::exp(-k * step_)) * std::exp((1 - order) * log_rate(k));
    gathered += term;
    if (term <= 1e-18 * gathered) break;
  }
  constexpr std::size_t usual_count = 128;
  sum_.rates.reserve(usual_count);
  sum_.weights.reserve(usual_count);
  sum_.rates.push_back(0);
  sum_.weights.push_back(scale_ * gathered);
}

std::size_t PowerModes::reach(double lag) {
  const double fastest = std::min(cutoff_ / lag, largest_rate / std::max(1.0, 1 / length_) / std::max(1.0, length_));
  while (sum_.rates.back() < fastest) {
    const double x = next_++ * step_;
    const double slow = std::exp(-x);
    // Far out, x itself has a rounding error of many units, and the spacing must stay even.
    const double rest = std::fma(next_ - 1, step_, -x) - slow;
    // Where that error is far below the tolerance, the plain formulas are twice as fast.
    const bool plain = std::abs(x) * rounding_margin < tolerance_;
    const double rate = plain ? std::exp(x + rest) : std::exp(x) * std::exp(rest);
    const double power = plain ? std::exp((1 - order_) * (x + rest)) : rate / std::pow(rate, order_);
    sum_.rates.push_back(rate / length_);
    sum_.weights.push_back(scale_ * (1 + slow) * power);
  }
  return static_cast<std::size_t>(std::lower_bound(sum_.rates.begin(), sum_.rates.end(), fastest) - sum_.rates.begin());
}

}  // namespace sincconv::internal
