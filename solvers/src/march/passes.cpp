#include "march/passes.hpp"

#include <algorithm>
#include <cmath>

#include <utility>

#include "march/verdict.hpp"
#include "march/waypoints.hpp"

namespace sincconv::internal {
namespace {

constexpr double tightest = 1e-15;  // for a panel
constexpr double loosest = 3e-4;    // above it the panels are too crude for their errors to be estimated
constexpr int max_passes = 6;

}  // namespace

Result solve_by_marching(const Context& context) {
  const Options& options = context.options;
  const std::vector<double> waypoints = find_waypoints(context);

  constexpr double first_share = 0.3;  // of the tolerance; most problems then need one pass
  Effort effort{1, std::clamp(first_share * options.tolerance, tightest, loosest), 1, options.max_panels};
  Pass best;
  bool tried = false;
  for (int setbacks = 0;; ++effort.pass) {
    ++context.stats.passes;
    Pass pass = march(context, effort, waypoints);
    // Newton's method stops early beside a size that never comes, in both tracks alike.
    const bool complete = pass.ending == Ending::finished;
    const bool cut_short =
        pass.ending == Ending::cancelled || pass.ending == Ending::budget || pass.ending == Ending::long_run;
    if (!context.system().linear && !cut_short && pass.overrating > (complete ? 30 : 1e4)) {
      effort.foresight = false;
      continue;
    }
    const double error = final_error(pass);
    const bool local = options.error_control == ErrorControl::local;
    if (error <= options.tolerance || local || pass.ending == Ending::cancelled) {
      return conclude(std::move(pass), context);
    }
    if (pass.ending == Ending::long_run) {
      constexpr double harmless = 2000;  // panels
      effort.tolerance = std::max(effort.tolerance * std::sqrt(harmless / pass.forecast), tightest);
      continue;
    }
    const bool first = !std::exchange(tried, true);
    const bool dead_end = pass.ending != Ending::finished && pass.ending != Ending::parted;
    const bool same_place =
        !first && std::abs(pass.scene.time - best.scene.time) <= 1e-3 * (pass.scene.time - context.interval().start);
    // What decays and grows again, or stands under a root, needs its digits while it is small.
    const double dip = pass.deepest_dip;
    const bool neglected = dip < 1e-3 * effort.reliance && effort.reliance > least_scale;
    if (!first && !neglected && std::isfinite(error) && error > final_error(best) / 2) ++setbacks;
    const bool chaotic = pass.ending == Ending::parted && !first && effort.tolerance < 10 * tightest;
    const bool exhausted =
        (dead_end && same_place) || chaotic || (effort.tolerance == tightest && effort.reliance < 1e-6);
    const bool hopeless =
        pass.ending == Ending::budget || (exhausted && !neglected) || setbacks == 2 || effort.pass >= max_passes;

    const bool better = std::isfinite(final_error(best))
                            ? error < final_error(best)
                            : pass.ending != Ending::budget || panels_worth_keeping(best, options) == 0;
    if (first || better) best = std::move(pass);
    if (hopeless) return conclude(std::move(best), context);

    const double tightening = std::clamp(0.1 * options.tolerance / error, neglected ? 1e-2 : 1e-4, 0.1);
    effort.tolerance = std::max(effort.tolerance * tightening, tightest);
    effort.reliance = std::min(1e-3, effort.reliance * effort.reliance * 1e-2);
    // Tightening costs a few times the panels. A pass that needs far more is chasing noise.
    if (best.ending == Ending::finished)
      effort.budget = std::min(options.max_panels, 10'000 + 30 * best.trajectory.panels());
    // A dip that was not followed is deeper than it seems.
    if (neglected) effort.reliance = std::min(effort.reliance, std::pow(dip, 8));
  }
}

}  // namespace sincconv::internal
