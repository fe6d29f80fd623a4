// Rounding errors made on purpose.
//
// Two accurate solutions of one problem can round alike, and their difference then hides what the equations make of
// rounding. So the coarse one errs by a few roundings wherever the fine one could err by one. All those errors are
// here.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>

#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

class Perturbation {
 public:
  /// One that is not active changes nothing.
  explicit Perturbation(bool active = false) : unit_(active ? epsilon : 0) {}

  /// Multiplies every kernel. Eight roundings are about what computing a weight loses.
  [[nodiscard]] double kernel_factor() const { return 1 + 8 * unit_; }

  /// To be added to a past in which terms of this size have cancelled, after so many panels. Without it, both solutions
  /// could arrive at an exact zero, from which nothing grows again. A constant would only be another initial value, so
  /// it changes from panel to panel, and by more than the solutions' own roundings could undo.
  [[nodiscard]] double of_cancellation(double size, std::size_t panels) const {
    return (panels % 2 == 0 ? 1 : 4) * unit_ * size;
  }

  /// Multiplies the integrands between two breakpoints whose rounding has taken this share off their distance.
  [[nodiscard]] double dilation(double share) const { return unit_ == 0 ? 1 : 1 + share; }

  /// before + step, for the running total of a column.
  [[nodiscard]] double sum(std::size_t column, double before, double step) const {
    // The signs follow no pattern that a mode of the system is likely to share.
    const double unit = std::popcount(column) % 2 == 0 ? unit_ : -unit_;
    const double total = before + step;
    // After cancellation a total is a few roundings, and one more could make the two solutions equal by chance.
    constexpr double cancellation = 1e-8;
    constexpr double no_whole_number = 37.3;
    const bool cancelled = std::abs(total) < cancellation * std::abs(before);
    return total + (cancelled ? no_whole_number : 1) * unit * std::max(std::abs(total), std::abs(before));
  }

  /// Underflow is a rounding error too: the fine solution takes 0, and the coarse one stays just above.
  [[nodiscard]] double flushed(double value, double sign) const {
    constexpr double least = 1e-295;  // subnormal numbers are slow, and trouble the readers of results
    return std::abs(value) < least ? (unit_ == 0 ? 0 : std::copysign(least, sign)) : value;
  }

  /// Multiplies the undamped part of the past, once for each panel. Rounding errors that recur make the energy of an
  /// oscillation drift, and a nonlinear one then loses its phase with the square of the time. This drifts faster.
  double next_drift() {
    constexpr std::size_t period = 3;  // panels
    return ++panels_ % period == 0 ? 1 + unit_ : 1;
  }

 private:
  double unit_;
  std::size_t panels_ = 0;
};

}  // namespace sincconv::internal
