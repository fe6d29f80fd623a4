#include "mesh/schedule.hpp"

#include <algorithm>
#include <utility>

namespace sincconv::internal {
namespace {

/// Images beyond this many are left to adaptivity.
constexpr std::size_t max_waiting = 200'000;

void sort_unique(std::vector<double>& lags) {
  std::erase_if(lags, [](double lag) { return !(lag > 0); });
  std::sort(lags.begin(), lags.end());
  lags.erase(std::unique(lags.begin(), lags.end()), lags.end());
}

}  // namespace

Schedule::Schedule(Interval interval, std::span<const double> breakpoints, std::span<const double> waypoints,
                   BreakpointImages images)
    : interval_(interval), lags_(std::move(images)) {
  sort_unique(lags_.sharp);
  sort_unique(lags_.rows);
  firm_.emplace(interval_.end, Stop{});
  for (const double time : breakpoints) add(firm_, time, {}, rounding(time));
  for (const double time : waypoints) add(firm_, time, {false}, rounding(time));
  count_ = firm_.size();
  constexpr std::size_t few = 256;  // images of images, which then cost less than finding them by failures
  firm_generations_ = count_ * lags_.sharp.size() * lags_.sharp.size() < few ? 2 : 1;
  // Each history ends at an image of the start. Under many delays, the images of those are too many to be stops.
  const bool many_delays = lags_.sharp.size() * lags_.sharp.size() >= few && lags_.narrow.empty() && lags_.rows.empty();
  for (std::size_t k = 0; many_delays && k < lags_.sharp.size(); ++k) {
    const double time = interval_.start + lags_.sharp[k];
    const double slack = rounding(time, lags_.sharp[k]);
    const auto stop = firm_.lower_bound(time - slack);
    if (stop != firm_.end() && stop->first <= time + slack) stop->second.generation = 1;
  }
  add_images(interval_.start, {});
}

void Schedule::add(std::map<double, Stop>& stops, double time, Stop stop, double slack) {
  if (!(time > interval_.start + slack && time < interval_.end)) return;
  for (auto* known : {&firm_, &stops}) {
    const auto near = known->lower_bound(time - slack);
    if (near == known->end() || near->first > time + slack) continue;
    near->second = {near->second.breakpoint || stop.breakpoint, std::min(near->second.generation, stop.generation)};
    return;
  }
  stops.emplace(time, stop);
}

/// What happens at two times meets again at their sum.
void Schedule::add_mutual_images(double time, Stop source) {
  constexpr std::size_t most_sources = 64;  // their pairs are 2,000 stops, each of which costs as much as all before it
  constexpr int generations = 2;            // each is smoother and lower than the last
  if (time == interval_.start || source.generation >= generations || reached_.size() == most_sources) return;
  reached_.emplace_back(time, source);
  for (const auto& [other, stop] : reached_) {
    const double lag = other - interval_.start;
    const Stop image{source.breakpoint && stop.breakpoint, source.generation + stop.generation + 1};
    if (image.generation <= generations && lag > 2 * rounding(time + lag, lag))
      add(firm_, time + lag, image, rounding(time + lag, lag));
  }
}

void Schedule::add_images(double time, Stop source) {
  if (lags_.mutual) add_mutual_images(time, source);
  const Stop image{source.breakpoint, source.generation + 1};
  const bool firm = image.generation <= firm_generations_;
  if (!firm && (!source.breakpoint || soft_.size() > max_waiting)) return;
  for (const double lag : lags_.sharp) {
    const double slack = rounding(time + lag, lag);
    if (lag > 2 * slack) add(firm ? firm_ : soft_, time + lag, image, slack);
  }
  if (source.generation == 0 && (time == interval_.start || count_ * lags_.narrow.size() < max_waiting)) {
    for (const double lag : lags_.narrow) add(firm_, time + lag, {false, 1}, rounding(time + lag, lag));
  }
  if (source.generation > 0 || !source.breakpoint || lags_.rows.size() * count_ > max_waiting) {
    if (time != interval_.start) return;
  }
  for (const double lag : lags_.rows) {
    if (lag > 2 * rounding(time)) add(soft_, time + lag, {true, firm_generations_}, rounding(time + lag, lag));
  }
}

bool Schedule::is_record() const {
  constexpr std::size_t many = 16;  // Sinc panels cost as much as making two graded rules
  return count_ >= many && lags_.sharp.empty() && lags_.narrow.empty() && lags_.rows.empty();
}

double Schedule::next_breakpoint() const {
  constexpr int farthest = 1000;  // any time before the next breakpoint serves as well
  auto stop = firm_.begin();
  for (int skipped = 0; !stop->second.breakpoint && skipped < farthest; ++skipped) ++stop;
  return std::min(stop->first, event_);
}

bool Schedule::reach(double time, bool at_next) {
  const auto crossed = soft_.upper_bound(time + rounding(time));
  if (crossed != soft_.begin()) patience_ = 1;
  soft_.erase(soft_.begin(), crossed);
  if (at_next && time == event_ && time < interval_.end) {
    event_ = INFINITY;
    const bool at_stop = firm_.size() > 1 && firm_.begin()->first == time;
    if (at_stop) firm_.erase(firm_.begin());
    add_images(time, {});
    return true;
  }
  if (!at_next || firm_.size() == 1) return false;
  const Stop stop = firm_.begin()->second;
  firm_.erase(firm_.begin());
  if (stop.generation > 0) ++count_;
  add_images(time, stop);
  if (caution_ > 0) harden();
  return stop.breakpoint;
}

void Schedule::harden() {
  if (soft_.empty() || soft_.begin()->first > next()) return;
  const auto [time, stop] = *soft_.begin();
  soft_.erase(soft_.begin());
  add(firm_, time, stop, rounding(time));
  --caution_;
}

bool Schedule::blame(double rejected, double retry) {
  constexpr std::size_t most_patience = 32;  // so that a failed try costs at most 3% more
  if (soft_.empty() || soft_.begin()->first >= rejected - rounding(rejected)) return false;
  // A panel that still spans many soft stops is just too long.
  constexpr std::size_t many = 3;
  if (soft_.size() >= many && std::next(soft_.begin(), many - 1)->first < retry) return false;
  caution_ = patience_;
  patience_ = std::min(2 * patience_, most_patience);
  harden();
  return true;
}

}  // namespace sincconv::internal
