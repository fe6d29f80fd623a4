// Makes events happen on both tracks, and keeps the record of them.
//
// The tracks share their panels, so both have an event when the fine one does. The coarse one would have had it a
// little earlier or later, and is changed by what that would have led to. So the difference of the tracks holds the
// timing error.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "collocation/track.hpp"
#include "mesh/event_finder.hpp"
#include "mesh/trial.hpp"

namespace sincconv::internal {

class Events {
 public:
  /// Under local control, `coarse` and `fine` are the same track.
  Events(const Context& context, double tolerance, Track& coarse, Track& fine);

  /// Adds to the trial of a panel that has passed where it must end instead.
  void search(Trial& trial);

  /// That panel is accepted. Returns a bound on the error of the time of an event at its end, or 0.
  double accept();

  /// Whether any is known to happen at this time.
  [[nodiscard]] bool any_due(double time) const;

  /// After both tracks have restarted at a breakpoint. Returns whether their values are consistent after the events
  /// there.
  bool happen(double time, double next, bool consistent);

  /// Set once an event stops the solve, or it cannot go on.
  [[nodiscard]] std::optional<Ending> ending() const { return ending_; }

  /// How long the first panel after the last breakpoint may be. The next event is likely to come as soon as the last
  /// did.
  [[nodiscard]] double longest_panel() const { return longest_panel_; }

  [[nodiscard]] const std::vector<EventTime>& record() const { return record_; }
  [[nodiscard]] bool in_doubt() const { return finder_.in_doubt(); }

 private:
  [[nodiscard]] bool is_timed_for(std::size_t event, double time) const;
  bool fire(const Crossing& crossing, double time, double next, bool consistent);
  std::vector<double> jumps_of(std::size_t event, const Track& track, const Times& times, double lateness);

  const Context& context_;
  Track& coarse_;
  Track& fine_;
  EventFinder finder_;
  bool any_conditional_;
  std::vector<Crossing> due_;
  std::vector<std::size_t> next_times_;  ///< for each event, its first time that has not come
  std::vector<double> last_times_;       ///< for each, when it last happened
  std::vector<EventTime> record_;
  double longest_panel_ = INFINITY;
  std::optional<Ending> ending_;
};

}  // namespace sincconv::internal
