// When the conditions of a system's events become true. See SystemEvent.
//
// The fine track decides. Its panel is searched, the solve goes back and ends a panel at the first such time, and the
// events that are due there are handed over with how late each track would have had them.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "collocation/track.hpp"
#include "error/interior.hpp"

namespace sincconv::internal {

/// An event whose condition becomes true at the end of the last accepted panel.
struct Crossing {
  std::size_t event = 0;
  double slope = 0;            ///< of its condition; infinite if that jumps
  double coarse_lateness = 0;  ///< by how much later the coarse track's condition becomes true
  double time_error = 0;       ///< a bound on that of the fine track
};

class EventFinder {
 public:
  EventFinder(const Context& context, double tolerance);

  /// After a panel has passed on both tracks, which may be the same: the time at which a panel must end instead, if
  /// any.
  std::optional<double> search(const Track& coarse, const Track& fine);

  /// Whether some condition varied too fast on that panel to be searched.
  [[nodiscard]] bool is_rough() const { return rough_; }

  /// The panel that was searched last is accepted. Returns the crossings at its end.
  std::vector<Crossing> accept();

  /// The rates of change of the states just before those crossings, and the time over which they are typical.
  [[nodiscard]] std::span<const double> state_slopes() const { return state_slopes_; }
  [[nodiscard]] double time_scale() const { return time_scale_; }

  /// At a breakpoint, and again after each event there: the events whose conditions a jump has made true.
  std::vector<std::size_t> made_true(const Times& times, const Matrix& states, bool at_start);

  /// Whether some condition came so near to becoming true that the tracks' errors could decide it.
  [[nodiscard]] bool in_doubt() const { return in_doubt_; }

 private:
  struct Condition {
    bool armed = false;     ///< whether it is false, and so can become true
    double threshold = 0;   ///< below which it counts as false again; it may start a rounding away from zero
    double terms = 0;       ///< the size of what cancels in it, on the last panel
    double difference = 0;  ///< between the tracks there
  };

  Times evaluate(const Track& track, std::span<const double> positions, Matrix& out);
  double value_at(const Track& track, std::size_t event, double position);
  void sample(const Track& coarse, const Track& fine);
  [[nodiscard]] bool varies_too_fast(std::size_t event) const;
  double first_crossing(const Track& fine, std::size_t event);
  double bisect(const Track& fine, std::size_t event, double below, double above);
  double expect(const Track& coarse, const Track& fine, std::span<const double> shares);
  std::optional<double> check_arrival(const Track& coarse, const Track& fine);

  const Context& context_;
  Interior interior_;
  double tolerance_;
  std::vector<Condition> conditions_;
  std::vector<Condition> tried_;  ///< as the panel that was searched last would leave them
  bool rough_ = false;
  bool doubtful_ = false;  ///< on that panel
  bool in_doubt_ = false;

  double expected_ = INFINITY;  ///< the time of the next crossings
  std::vector<Crossing> crossings_;
  std::vector<double> state_slopes_;
  double time_scale_ = 0;
  int corrections_ = 0;  ///< of that time
  bool arrived_ = false;

  std::vector<double> positions_;  ///< on a panel, at which conditions are sampled
  Matrix samples_;                 ///< one column for each event
  Matrix other_;
};

}  // namespace sincconv::internal
