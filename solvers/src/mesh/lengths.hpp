// The formulas for the length of a panel. `order` is the degree of the coarse Radau rule.
#pragma once

#include <functional>
#include <optional>

#include "mesh/trial.hpp"

namespace sincconv::internal {

/// The largest length up to `length` on a ladder of four rungs an octave down from `whole`, so that tables can be used
/// again. If `even`, it has so few digits that sums of lengths are exact, and equal distances are recognised.
double rung_below(double length, double whole, bool even);

/// The length that would have met the tolerance with a margin, over the one that was tried.
double ideal_ratio(const Trial& trial, const Placement& placement, double order);

/// The longest Radau panel that can follow a Sinc panel of this length.
double length_after_singularity(double length, double tolerance, double order);

/// The loop gain of a panel, and the power of its length like which that grows.
struct Stiffness {
  double length;
  double gain;
  double exponent;

  /// The same length, or a shorter one if its gain is above the limit.
  [[nodiscard]] double length_for(double limit) const;
};

/// The longest panel, up to `longest`, whose loop gain is at most `limit`.
/// `exponent` is a first guess.
Stiffness nonstiff_length(const std::function<double(double)>& loop_gain, double longest, double limit,
                          double exponent);

/// Lengths that follow the trend of the last two panels, as the predictive controller of K. Gustafsson does (ACM
/// Transactions on Mathematical Software 20, 1994).
class LengthPredictor {
 public:
  /// No panel ends farther from its breakpoint than 1 + `widest` times where it starts.
  explicit LengthPredictor(double widest) : widest_(widest) {}

  void restart() { last_ideal_ = 0; }

  /// The next length, after an accepted panel whose own would ideally have been `ideal`. Its lean, if it has one,
  /// foretells the change better than the trend does.
  double next(const Placement& placement, double ideal, std::optional<double> lean);

 private:
  double widest_;
  double last_ideal_ = 0;
};

}  // namespace sincconv::internal
