// Errors that no shorter panel removes would hold the march for ever. It goes on with a looser tolerance until it is
// clear of them, and the global estimate shows whether they mattered.
#pragma once

#include <cstddef>

#include "collocation/placement.hpp"

namespace sincconv::internal {

class Stall {
 public:
  explicit Stall(double interval_length) : interval_length_(interval_length) {}

  /// Call it once for each attempt. It returns the factor by which to loosen the tolerance.
  double leniency(const Placement& placement);

 private:
  double interval_length_;
  double offset_ = 0;  ///< from the last breakpoint, at the last real progress
  double remaining_ = 0;
  std::size_t attempts_ = 0;  ///< since then
  double leniency_ = 1;
  double loosened_at_ = 0;
};

}  // namespace sincconv::internal
