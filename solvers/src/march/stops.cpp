#include "march/stops.hpp"

#include <algorithm>

#include "panel.hpp"
#include "sincconv/internal/kernel_terms.hpp"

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

Stops::Stops(const Layout& layout, std::span<const double> waypoints) : interval_(layout.system.interval) {
  for (const Layout::Group& group : layout.groups) {
    for (const KernelTerm& term : KernelAccess::terms(group.kernel)) {
      lags_.push_back(term.delay);
      if (const auto* function = std::get_if<std::shared_ptr<const LagFunction>>(&term.shape)) {
        for (const double lag : (*function)->breakpoints) lags_.push_back(term.delay + lag);
        for (const double lag : (*function)->waypoints) narrow_lags_.push_back(term.delay + lag);
      } else if (const auto* table = std::get_if<std::shared_ptr<const Table>>(&term.shape)) {
        for (const double lag : (*table)->times()) table_lags_.push_back(term.delay + lag);
      }
    }
  }
  sort_unique(lags_);
  sort_unique(table_lags_);
  firm_.emplace(interval_.end, Stop{});
  for (const double time : layout.system.breakpoints) add(firm_, time, {}, rounding(time));
  for (const double time : waypoints) add(firm_, time, {false}, rounding(time));
  count_ = firm_.size();
  constexpr std::size_t few = 256;
  firm_generations_ = count_ * lags_.size() * lags_.size() < few ? 2 : 1;
  add_images(interval_.start, {});
}

void Stops::add(std::map<double, Stop>& stops, double time, Stop stop, double slack) {
  if (!(time > interval_.start + slack && time < interval_.end)) return;
  for (auto* known : {&firm_, &stops}) {
    const auto near = known->lower_bound(time - slack);
    if (near == known->end() || near->first > time + slack) continue;
    near->second = {near->second.breakpoint || stop.breakpoint, std::min(near->second.generation, stop.generation)};
    return;
  }
  stops.emplace(time, stop);
}

void Stops::add_images(double time, Stop source) {
  const Stop image{source.breakpoint, source.generation + 1};
  const bool firm = image.generation <= firm_generations_;
  if (!firm && (!source.breakpoint || soft_.size() > max_waiting)) return;
  for (const double lag : lags_) {
    const double slack = rounding(time + lag, lag);
    if (lag > 2 * slack) add(firm ? firm_ : soft_, time + lag, image, slack);
  }
  if (source.generation == 0 && (time == interval_.start || count_ * narrow_lags_.size() < max_waiting)) {
    for (const double lag : narrow_lags_) add(firm_, time + lag, {false, 1}, rounding(time + lag, lag));
  }
  if (source.generation > 0 || !source.breakpoint || table_lags_.size() * count_ > max_waiting) {
    if (time != interval_.start) return;
  }
  for (const double lag : table_lags_) {
    if (lag > 2 * rounding(time)) add(soft_, time + lag, {true, firm_generations_}, rounding(time + lag, lag));
  }
}

double Stops::next_breakpoint() const {
  constexpr int farthest = 1000;  // any time before the next breakpoint serves as well
  auto stop = firm_.begin();
  for (int skipped = 0; !stop->second.breakpoint && skipped < farthest; ++skipped) ++stop;
  return stop->first;
}

bool Stops::reach(double time, bool at_next) {
  const auto crossed = soft_.upper_bound(time + rounding(time));
  if (crossed != soft_.begin()) patience_ = 1;
  soft_.erase(soft_.begin(), crossed);
  if (!at_next || firm_.size() == 1) return false;
  const Stop stop = firm_.begin()->second;
  firm_.erase(firm_.begin());
  if (stop.generation > 0) ++count_;
  add_images(time, stop);
  if (caution_ > 0) harden();
  return stop.breakpoint;
}

void Stops::harden() {
  if (soft_.empty() || soft_.begin()->first > next()) return;
  const auto [time, stop] = *soft_.begin();
  soft_.erase(soft_.begin());
  add(firm_, time, stop, rounding(time));
  --caution_;
}

bool Stops::blame(double rejected, double retry) {
  constexpr std::size_t most_patience = 32;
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
