#include "mesh/stall.hpp"

namespace sincconv::internal {

double Stall::leniency(const Placement& placement) {
  constexpr std::size_t window = 400;  // attempts: more than it takes to pass a jump that was not announced
  constexpr double loosening = 100;    // so that a few windows reach any tolerance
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
    return leniency_;
  }
  offset_ = offset;
  remaining_ = remaining;
  attempts_ = 0;
  return leniency_;
}

}  // namespace sincconv::internal
