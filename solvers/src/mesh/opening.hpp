// The search for the length of the first Radau panel after a breakpoint.
#pragma once

#include "mesh/trial.hpp"

namespace sincconv::internal {

class Opening {
 public:
  /// In an equation of the first kind, noise grows as a panel shrinks, so there is a best length that may not pass.
  explicit Opening(bool first_kind = false) : first_kind_(first_kind) {}

  /// The next length over that of a failed try. `smooth_ratio` is what it would be for a smooth solution.
  double ratio_after(const Trial& trial, double length, double smooth_ratio);

  /// By how much to loosen the tolerance for a panel at this offset, so that the best length and its neighbours pass.
  [[nodiscard]] double leniency(double offset) const {
    constexpr double neighbourhood = 100;  // beyond it, noise no longer sets the length
    return offset < neighbourhood * best_.length ? leniency_ : 1;
  }

 private:
  struct Try {
    double length = 0;
    double error = INFINITY;
  };

  bool first_kind_;
  Try last_;
  Try best_;
  double least_ratio_ = 0.125;  ///< squared at each try, so that any depth is reached in a few
  double too_short_ = 0;
  int bisections_ = 0;
  double leniency_ = 1;
};

}  // namespace sincconv::internal
