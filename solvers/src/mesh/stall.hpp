// Errors that no shorter panel removes would hold the march for ever. It goes on with a looser tolerance until it is
// clear of them, and the global estimate shows whether they mattered.
#pragma once

#include <cstddef>

#include "mesh/trial.hpp"

namespace sincconv::internal {

class Stall {
 public:
  Stall(double interval_length, std::size_t budget) : interval_length_(interval_length), budget_(budget) {}

  /// Call it once for each attempt. It returns the factor by which to loosen the tolerance.
  double leniency(const Placement& placement);

  /// Call it with the outcome of each.
  void note(const Placement& placement, const Trial& trial);

 private:
  void watch_for_crawl(const Placement& placement);

  double interval_length_;
  std::size_t budget_;
  double offset_ = 0;  ///< from the last breakpoint, at the last real progress
  double remaining_ = 0;
  std::size_t attempts_ = 0;  ///< since then
  double leniency_ = 1;
  double loosened_at_ = 0;

  // A crawl gets on, but far too slowly, and for errors that shorter panels do not lessen.
  Instant window_start_{NAN};
  std::size_t window_attempts_ = 0;
  std::size_t futile_ = 0;    ///< retries among those that gained nothing by being shorter
  double failed_length_ = 0;  ///< of the last attempt, if it failed
  double failed_error_ = 0;
  double crawl_leniency_ = 1;
  double crawl_until_ = 0;  ///< the offset up to which that holds
  double crawl_span_ = 2;   ///< over the offset at which it began; squared each time, for a crawl over many decades
};

}  // namespace sincconv::internal
