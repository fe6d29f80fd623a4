#include "mesh/stall.hpp"

#include <algorithm>
#include <cmath>

#include "sincconv/internal/radau_rule.hpp"

namespace sincconv::internal {

namespace {

constexpr double loosening = 100;  // so that a few windows reach any tolerance

}  // namespace

void Stall::note(const Placement& placement, const Trial& trial) {
  // The error of a smooth solution falls with the tenth power of the length or faster.
  const double ratio = placement.length / failed_length_;
  const bool fell_as_it_should = trial.error < failed_error_ * ratio * ratio;
  const bool vanished = trial.error < failed_error_ * std::pow(ratio, 2 * max_radau_nodes);  // it was discounted
  if (ratio < 1 && (!fell_as_it_should || vanished)) ++futile_;
  failed_length_ = trial.passed() || !std::isfinite(trial.error) ? 0 : placement.length;
  failed_error_ = trial.error;
}

void Stall::watch_for_crawl(const Placement& placement) {
  constexpr std::size_t window = 2000;  // attempts, which take some tens of milliseconds
  constexpr double hopeless = 10;       // times the budget
  constexpr std::size_t often = 10;     // one in so many attempts
  if (placement.offset() == 0 || placement.offset() > crawl_until_) crawl_leniency_ = 1;
  if (++window_attempts_ % window != 1) return;
  const double forecast = window * (Instant{placement.next} - placement.start) / (placement.start - window_start_);
  if (forecast > hopeless * static_cast<double>(budget_) && often * futile_ > window) {
    crawl_leniency_ *= loosening;
    constexpr double widest_span = 1e30;
    crawl_span_ = std::min(crawl_span_ * crawl_span_, widest_span);
    crawl_until_ = crawl_span_ * placement.offset();
  }
  window_start_ = placement.start;
  futile_ = 0;
}

double Stall::leniency(const Placement& placement) {
  watch_for_crawl(placement);
  constexpr std::size_t window = 400;  // attempts: more than it takes to pass a jump that was not announced
  constexpr double deep = 1e-30;       // of the interval: so near a breakpoint, only geometric progress leads anywhere
  const double offset = placement.offset();
  const double remaining = Instant{placement.next} - placement.start;
  constexpr double usual_progress = 1e-4;  // of the offset; any slower, and no budget would last
  const double least_progress = offset < deep * interval_length_ ? 1 : usual_progress;
  if (offset == 0 || offset > (1 + least_progress) * offset_ || remaining < remaining_ / 2) {
    if (offset == 0 || offset > (1 + loosening * least_progress) * loosened_at_) leniency_ = 1;
  } else if (++attempts_ == window) {
    leniency_ *= loosening;
    loosened_at_ = offset;
  } else {
    return std::max(leniency_, crawl_leniency_);
  }
  offset_ = offset;
  remaining_ = remaining;
  attempts_ = 0;
  return std::max(leniency_, crawl_leniency_);
}

}  // namespace sincconv::internal
