#include "drive/events.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace sincconv::internal {

Events::Events(const Context& context, double tolerance, Track& coarse, Track& fine)
    : context_(context),
      coarse_(coarse),
      fine_(fine),
      finder_(context, tolerance),
      any_conditional_(std::ranges::any_of(context.system().events, &SystemEvent::conditional)),
      last_times_(context.system().events.size(), -HUGE_VAL) {
  const double start = context.interval().start;
  for (const SystemEvent& event : context.system().events) {
    const auto first = std::ranges::lower_bound(event.times, start - rounding(start));
    next_times_.push_back(static_cast<std::size_t>(first - event.times.begin()));
  }
}

void Events::search(Trial& trial) {
  if (!any_conditional_) return;
  trial.event = finder_.search(coarse_, fine_);
  constexpr double quarter = 0.25;  // which at least halves the turns that the samples can tell
  if (finder_.is_rough() && quarter < trial.cut.share) trial.cut = {quarter, Cut::roughness};
}

double Events::accept() {
  if (!any_conditional_) return 0;
  due_ = finder_.accept();
  double error = 0;
  for (const Crossing& crossing : due_) error = std::max(error, crossing.time_error);
  return error;
}

bool Events::is_timed_for(std::size_t event, double time) const {
  const std::vector<double>& times = context_.system().events[event].times;
  return next_times_[event] < times.size() && times[next_times_[event]] <= time + 2 * rounding(time);
}

bool Events::any_due(double time) const {
  for (std::size_t e = 0; e < next_times_.size(); ++e) {
    if (is_timed_for(e, time)) return true;
  }
  return !due_.empty();
}

bool Events::happen(double time, double next, bool consistent) {
  const double zero = 0;
  const Times times{time, {&zero, 1}, time + (next - time) / 2};
  longest_panel_ = INFINITY;
  const auto add_those_made_true = [&](bool at_start) {
    if (!any_conditional_) return;
    for (const std::size_t event : finder_.made_true(times, fine_.last(), at_start)) due_.push_back({event});
  };
  add_those_made_true(time == context_.interval().start);
  for (std::size_t e = 0; e < next_times_.size(); ++e) {
    for (; is_timed_for(e, time); ++next_times_[e]) due_.push_back({e});
  }
  std::ranges::stable_sort(due_, std::less(), &Crossing::event);
  // Those that a jump sets off come after them.
  for (std::size_t k = 0; k < due_.size() && ending_.value_or(Ending::finished) == Ending::finished; ++k) {
    consistent = fire(Crossing(due_[k]), time, next, consistent);
    add_those_made_true(false);
  }
  due_.clear();
  return consistent;
}

/// From the track's states as they would be so much later.
std::vector<double> Events::jumps_of(std::size_t event, const Track& track, const Times& times, double lateness) {
  std::vector<double> states(track.last().data(), track.last().data() + context_.layout.states);
  for (std::size_t s = 0; lateness != 0 && s < states.size(); ++s) states[s] += lateness * finder_.state_slopes()[s];
  std::vector<double> jumps(context_.system().events[event].terms.size());
  context_.evaluator.jumps(event, {times.origin, {&lateness, 1}, times.side}, states.data(), jumps.data());
  return jumps;
}

bool Events::fire(const Crossing& crossing, double time, double next, bool consistent) {
  const SystemEvent& event = context_.system().events[crossing.event];
  const double gap = time - std::exchange(last_times_[crossing.event], time);
  if (event.conditional) {
    constexpr double piled_up = 1e-9;  // of the time elapsed: a billion more events would not double it
    if (gap <= piled_up * (time - context_.interval().start)) {
      ending_ = Ending::events_pile_up;
      return consistent;
    }
    constexpr double with_room = 1.5;  // so that one panel shows the next event if the gaps stay as they are
    longest_panel_ = std::min(longest_panel_, with_room * gap);
  }
  if (!event.hidden) record_.push_back({time, crossing.event});
  if (event.stop) ending_ = Ending::finished;
  if (event.terms.empty()) return consistent;

  // What lateness leads to is linear only while it is short. A longer one is in the estimate in any case.
  constexpr double brief = 16;  // times shorter than a panel, or than the time between events
  const double duration = std::min(finder_.time_scale(), gap) / brief;
  const double lateness = &coarse_ == &fine_ ? 0 : std::clamp(crossing.coarse_lateness, -duration, duration);
  const Times times{time, {}, time + (next - time) / 2};
  const std::vector<double> jumps = jumps_of(crossing.event, fine_, times, 0);
  if (!std::ranges::all_of(jumps, [](double jump) { return std::isfinite(jump); })) {
    ending_ = Ending::not_finite;
    return consistent;
  }
  if (&coarse_ != &fine_) {
    const std::vector<double> own = jumps_of(crossing.event, coarse_, times, lateness);
    const bool finite = std::ranges::all_of(own, [](double jump) { return std::isfinite(jump); });
    consistent = coarse_.jump(time, next, event.terms, finite ? own : jumps, {lateness, duration});
  }
  return fine_.jump(time, next, event.terms, jumps, {}) && consistent;
}

}  // namespace sincconv::internal
