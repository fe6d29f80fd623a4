#include "mesh/opening.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {

double Opening::ratio_after(const Trial& trial, double length, double smooth_ratio) {
  const Try last = std::exchange(last_, {length, trial.error});
  constexpr double clearly = 3;  // the first sign of noise must be more than chance
  const bool worse = std::isfinite(trial.error) && trial.error > (too_short_ > 0 ? 1 : clearly) * best_.error;
  if (trial.error < best_.error) best_ = last_;
  if (first_kind_ && worse && (too_short_ > 0 || trial.noisy)) too_short_ = length;
  if (too_short_ > 0 && leniency_ == 1) {
    constexpr int most_bisections = 3;  // the least error lies in a wide valley
    if (++bisections_ <= most_bisections) return std::sqrt(too_short_) * std::sqrt(best_.length) / length;
    leniency_ = 2 * best_.error;
    return best_.length / length;
  }

  constexpr double two_rungs = 0.7;
  constexpr double aim = 0.3;               // of the tolerance
  constexpr double longest_stride = 1e-12;  // the fitted power holds no farther
  double ratio = std::min(smooth_ratio, two_rungs);
  if (last.length == 0) return std::max(ratio, least_ratio_);
  // At a singularity the error falls like a low power of the length, which two tries reveal.
  const double power = std::log(last.error / trial.error) / std::log(last.length / length);
  ratio = std::min(ratio, power > 0 && std::isfinite(power) ? std::pow(aim / trial.error, 1 / power) : 0);
  return std::max(ratio, std::exchange(least_ratio_, std::max(least_ratio_ * least_ratio_, longest_stride)));
}

}  // namespace sincconv::internal
