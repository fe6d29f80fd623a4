#include "kernel/profile/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {
namespace {

// Cancellation sets in within twenty decades or not at all. Beyond them the rungs spread out.
constexpr double dense_ratio = 0.2471;
constexpr double dense_depth = 1e-20;
constexpr double spreading = 0.3;

// A function may be cut short below `deep` if what is left of its integral is negligible beside that over `shallow`.
constexpr double deep = 1e-40;
constexpr double shallow = 1e-10;
constexpr double negligible_mass = 1e-22;

/// The simplest fraction within `error` of x, by its continued fraction, or else x.
double simple_fraction(double x, double error) {
  constexpr double largest_denominator = 1000;
  double numerator = std::floor(x);
  double denominator = 1;
  double old_numerator = 1;
  double old_denominator = 0;
  for (double rest = x - numerator; denominator <= largest_denominator;) {
    if (std::abs(numerator / denominator - x) <= error) return numerator / denominator;
    const double term = std::floor(1 / rest);
    rest = 1 / rest - term;
    old_numerator = std::exchange(numerator, term * numerator + old_numerator);
    old_denominator = std::exchange(denominator, term * denominator + old_denominator);
  }
  return x;
}

void find_power(Approach approach, Ladder& ladder) {
  constexpr double steepest = 40;
  constexpr double largest_drift = 1e-5;
  const auto& rungs = ladder.rungs;
  const auto trusted = [](const Sample& rung) {
    return std::abs(rung.value) > least_trusted_value && rung.noise <= unusable_noise * std::abs(rung.value);
  };
  const auto last = std::find_if(rungs.rbegin(), rungs.rend(), trusted);
  if (rungs.rend() - last < 3) return;
  const double power = power_between(approach, last[0], last[1]);
  const double drift = std::abs(power - power_between(approach, last[1], last[2]));
  const bool vanishes = last != rungs.rbegin();
  if (!(power < steepest) || std::isnan(drift) || (vanishes && (power < 0 || drift > largest_drift))) return;
  // Noise can end the ladder early, while a drift that dies out geometrically is still to be seen.
  const bool dying =
      rungs.rend() - last > 3 && drift < 0.1 &&
      3 * drift < std::abs(power_between(approach, last[1], last[2]) - power_between(approach, last[2], last[3]));
  ladder.steady = drift <= largest_drift || dying;
  const double noise = 4 * (epsilon + last->noise / std::abs(last->value));
  const double span = std::log(approach.distance(last[1].x) / approach.distance(last[0].x));
  ladder.power = ladder.steady ? simple_fraction(power, 2 * drift + noise / span + epsilon * std::abs(power)) : power;
}

}  // namespace

double power_between(Approach approach, const Sample& a, const Sample& b) {
  const double ratio = a.value / b.value;
  if (!(ratio > 0) || std::isinf(ratio)) return std::numeric_limits<double>::quiet_NaN();
  return std::log(ratio) / std::log(approach.distance(a.x) / approach.distance(b.x));
}

Ladder descend(const Sampler& f, Approach approach, double extent, double least, bool measure) {
  constexpr double clean = 1e-10;
  constexpr double wider = 30;
  Ladder ladder;
  Sample above;
  bool was_clean = false;
  std::size_t sinking = 0;
  double shallow_mass = 0;
  for (double depth = dense_ratio;; depth *= depth > dense_depth ? dense_ratio : std::pow(depth, spreading)) {
    const double distance = std::max(extent * depth, least);
    Sample rung = sample_at(f, approach.at(distance));
    ladder.failed = !std::isfinite(rung.value);
    if (ladder.failed) break;
    // Far down, a sudden zero comes from an underflow or an overflow inside the expression.
    if (depth < dense_depth && std::abs(rung.value) <= least_trusted_value && above.value != 0) break;
    const double size = std::max(std::abs(rung.value), std::abs(above.value) / 16);  // a rung may be near a root
    if (measure && size > least_trusted_value) {
      const double noise = measured_noise(f, rung.x, distance);
      // Noise is the same over a wider cluster. An oscillation that only looks like noise is not.
      const bool real = noise <= clean * size || measured_noise(f, rung.x, wider * distance) < wider * noise;
      if (real) rung.noise = std::max(rung.noise, noise);
    }
    const bool drowned = was_clean && rung.noise > unusable_noise * size && size > least_trusted_value;
    if (drowned && measure) break;
    // A sampler that knows its noise may only be in a valley, with a fast part of the function still to come.
    sinking = drowned && rung.noise >= above.noise ? sinking + 1 : 0;
    was_clean = was_clean || rung.noise < clean * size;
    ladder.rungs.push_back(rung);
    above = rung;
    const double mass = std::abs(rung.value) * distance;
    if (depth < shallow) shallow_mass = std::max(shallow_mass, mass);
    if (distance == least) break;
    if (!(depth < deep && mass <= negligible_mass * shallow_mass)) continue;
    // An equation of the first kind sees a singular kernel at any depth, where only a power can be extrapolated.
    Ladder so_far = ladder;
    find_power(approach, so_far);
    if (!measure || so_far.steady || so_far.power >= 0) break;
  }
  ladder.rungs.resize(ladder.rungs.size() - sinking);
  find_power(approach, ladder);
  return ladder;
}

}  // namespace sincconv::internal
