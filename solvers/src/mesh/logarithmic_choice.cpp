#include "mesh/logarithmic_choice.hpp"

#include <algorithm>
#include <cmath>

#include "sincconv/internal/logarithmic_rule.hpp"

namespace sincconv::internal {
namespace {

/// Over fewer octaves a Radau panel does as well, and costs less.
constexpr double fewest_octaves = 2;

/// An unbounded column is judged against its size on each panel, so there they are no wider than Radau's widest.
constexpr double most_if_unbounded = 4;

}  // namespace

void LogarithmicChoice::restart() { ideal_ = 0; }

int LogarithmicChoice::octaves(double offset, double remaining, double planned) {
  const double ahead = std::log2(1 + remaining / offset);
  if (ideal_ == 0) {
    constexpr double worth_a_try = 7;  // octaves ahead, beside which one panel that fails costs little
    if (wait_ > 0 || planned < offset || ahead < worth_a_try) return 0;
    constexpr double usual_gain = 2.3;  // over the octaves of a Radau panel
    ideal_ = usual_gain * std::log2(1 + planned / offset);
  }
  if (remaining <= planned) return 0;
  const double widest = std::floor(std::min(ideal_, unbounded_ ? most_if_unbounded : most_octaves));
  // The last two share what remains. A rule for up to one octave too many serves nearly as well as the right one.
  return static_cast<int>(ahead <= widest ? std::ceil(ahead) : std::min(widest, std::ceil(ahead / 2)));
}

void LogarithmicChoice::note(const Trial& trial, int octaves) {
  if (trial.passed()) unbounded_ = trial.unbounded;
  if (octaves == 0) {
    if (trial.passed()) wait_ = std::max(wait_ - 1, 0);
    ideal_ = 0;
    return;
  }
  // The solution is analytic in a strip around the logarithm's axis. The error tells the Bernstein ellipse that fits
  // into it, and so its width.
  constexpr double aim = 0.5;  // of the tolerance
  constexpr double most_growth = 2;
  const auto half_height = [&](double error) { return std::sinh(-std::log(error * tolerance_) / order_); };
  const double ratio = trial.error * tolerance_ < 1 ? half_height(trial.error) / half_height(aim) : 0;
  ideal_ = octaves * std::min(ratio, most_growth);
  constexpr double easing = 1.3;  // a tail gets smaller and smoother from panel to panel
  if (trial.passed()) ideal_ = std::max<double>(std::round(easing * ideal_), octaves);
  if (ideal_ >= fewest_octaves) return;
  ideal_ = 0;
  wait_ = next_wait_;
  constexpr int longest_wait = 1 << 20;
  next_wait_ = std::min(2 * next_wait_, longest_wait);
}

}  // namespace sincconv::internal
