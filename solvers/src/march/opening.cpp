#include "march/opening.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {

double Opening::ratio_after(const Trial& trial, double length, double smooth_ratio) {
  const Try last = std::exchange(last_, {length, trial.error});
  const bool worse = std::isfinite(trial.error) && trial.error > (too_short_ > 0 ? 1 : 3) * best_.error;
  if (trial.error < best_.error) best_ = last_;
  if (first_kind_ && worse && (too_short_ > 0 || trial.drowned)) too_short_ = length;
  if (too_short_ > 0 && leniency_ == 1) {
    constexpr int most_bisections = 3;
    if (++bisections_ <= most_bisections) return std::sqrt(too_short_) * std::sqrt(best_.length) / length;
    leniency_ = 2 * best_.error;
    return best_.length / length;
  }

  double ratio = std::min(smooth_ratio, 0.7);
  if (last.length == 0) return std::max(ratio, least_ratio_);
  // At a singularity the error falls like a low power of the length, which two tries reveal.
  const double power = std::log(last.error / trial.error) / std::log(last.length / length);
  ratio = std::min(ratio, power > 0 && std::isfinite(power) ? std::pow(0.3 / trial.error, 1 / power) : 0);
  return std::max(ratio, std::exchange(least_ratio_, std::max(least_ratio_ * least_ratio_, 1e-12)));
}

}  // namespace sincconv::internal
