// The times at which panels must end: breakpoints, waypoints, and their images under delays and kinks of kernels.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "sincconv/internal/memory_operator.hpp"

namespace sincconv::internal {

/// An image is smoother than its source, and at some point it no longer matters. So all but the first few are soft: a
/// panel may run across one, and only if that fails does it become a breakpoint, with images of its own.
class Schedule {
 public:
  Schedule(Interval interval, std::span<const double> breakpoints, std::span<const double> waypoints,
           BreakpointImages images);

  /// The next time at which a panel must end.
  [[nodiscard]] double next() const { return std::min(firm_.begin()->first, event_); }

  /// The next at which the solution may be singular, or the end of the interval.
  [[nodiscard]] double next_breakpoint() const;

  /// Makes a breakpoint of the time of the next event, in place of the one that was expected before.
  void expect_event(double time) { event_ = time; }

  /// A panel was accepted up to `time`. Returns whether a breakpoint is there.
  bool reach(double time, bool at_next);

  /// A panel up to `rejected` failed, and one up to `retry` would follow. Returns whether soft stops took the blame.
  bool blame(double rejected, double retry);

  /// How many stops were given or have been found to matter.
  [[nodiscard]] std::size_t count() const { return count_; }

  /// Whether the stops are many, and no kernel has a feature that repeats them.
  [[nodiscard]] bool is_record() const;

 private:
  struct Stop {
    bool breakpoint = true;  ///< if not, it is a waypoint
    int generation = 0;
  };

  void add(std::map<double, Stop>& stops, double time, Stop stop, double slack);
  void add_images(double time, Stop source);
  void add_mutual_images(double time, Stop source);
  void harden();

  Interval interval_;
  BreakpointImages lags_;
  int firm_generations_ = 0;
  std::map<double, Stop> firm_;
  std::map<double, Stop> soft_;
  std::vector<std::pair<double, Stop>> reached_;  ///< kept only for mutual images
  double event_ = INFINITY;
  std::size_t count_ = 0;
  std::size_t caution_ = 0;   ///< how many more soft stops are taken as firm without trying
  std::size_t patience_ = 1;  ///< how many will be after the next failure
};

}  // namespace sincconv::internal
