#include "drive/passes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "drive/diagnosis.hpp"
#include "drive/marcher.hpp"
#include "mesh/waypoints.hpp"

namespace sincconv::internal {
namespace {

constexpr double tightest = 1e-15;  // for a panel
constexpr double loosest = 3e-4;    // above it the panels are too crude for their errors to be estimated
constexpr int max_passes = 6;       // enough to go from the loosest to the tightest

/// Newton's method stops early beside a size that was foreseen and never comes, in both tracks alike.
bool relied_on_false_sizes(const Pass& pass) {
  constexpr double harmless = 30;  // within the margin of the fine track's iteration
  constexpr double not_yet = 1e4;  // a pass that failed may not have got to the large values
  const bool cut_short =
      pass.ending == Ending::cancelled || pass.ending == Ending::budget || pass.ending == Ending::long_run;
  return !cut_short && pass.overrating > (pass.ending == Ending::finished ? harmless : not_yet);
}

/// What decays and grows again, or stands under a root, needs its digits while it is small.
bool neglected_a_dip(const Pass& pass, const Effort& effort) {
  constexpr double deep = 1e-3;
  return pass.deepest_dip < deep * effort.reliance && effort.reliance > least_scale;
}

/// Whether more effort would end as `pass` did. `best` is the best pass before it, if any.
bool is_exhausted(const Pass& pass, const Pass* best, const Effort& effort, Interval interval) {
  constexpr double same_place = 1e-3;  // of the time elapsed
  constexpr double all_digits = 1e-6;  // a reliance below which no column leans on its size elsewhere
  if (effort.tolerance == tightest && effort.reliance < all_digits) return true;
  if (best == nullptr || pass.ending == Ending::finished) return false;
  if (pass.ending == Ending::parted) return effort.tolerance < 10 * tightest;
  const double time = pass.symptoms.time;
  return std::abs(time - best->symptoms.time) <= same_place * (time - interval.start);
}

/// The effort for the next pass, after one that ended with this error.
void tighten(Effort& effort, double tolerance, double error, bool neglected, double dip) {
  // Aim at a tenth of the tolerance, by one to four digits at a time. An error from a dip says little of the panels.
  effort.tolerance =
      std::max(effort.tolerance * std::clamp(0.1 * tolerance / error, neglected ? 1e-2 : 1e-4, 0.1), tightest);
  // The reliance falls faster each time: 1e-3, 1e-8, 1e-18.
  effort.reliance = std::min(1e-3, effort.reliance * effort.reliance * 1e-2);
  constexpr double unseen_depth = 8;               // a dip that was not followed is deeper than it seems
  constexpr std::size_t to_follow_a_dip = 10'000;  // panels, down to underflow
  constexpr std::size_t for_surprises = 400;
  effort.spare = neglected ? to_follow_a_dip : std::max(effort.spare, for_surprises);
  if (neglected) effort.reliance = std::min(effort.reliance, std::pow(dip, unseen_depth));
}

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
    if (!context.system().linear && relied_on_false_sizes(pass)) {
      effort.foresight = false;
      continue;
    }
    constexpr double settles_doubt = 1e-13;  // below it, only rounding is left to decide whether an event happens
    if (pass.event_in_doubt && pass.ending != Ending::cancelled && effort.tolerance > settles_doubt) {
      constexpr double four_digits = 1e-4;  // which is as far as any pass tightens at once
      effort.tolerance = std::max(four_digits * effort.tolerance, settles_doubt);
      continue;
    }
    const double error = final_error(pass);
    const bool local = options.error_control == ErrorControl::local;
    if (error <= options.tolerance || local || pass.ending == Ending::cancelled) {
      return conclude(std::move(pass), context);
    }
    if (pass.ending == Ending::long_run) {
      constexpr double harmless = 2000;  // panels; the errors of more add up like a random walk
      effort.tolerance = std::max(effort.tolerance * std::sqrt(harmless / pass.forecast), tightest);
      continue;
    }
    const bool first = !std::exchange(tried, true);
    const double dip = pass.deepest_dip;
    constexpr double near_miss = 30;  // times the tolerance; plain tightening mends that at far less cost
    const bool neglected = neglected_a_dip(pass, effort) && !(first && error < near_miss * options.tolerance);
    if (!first && !neglected && std::isfinite(error) && error > final_error(best) / 2) ++setbacks;
    const bool exhausted = !neglected && is_exhausted(pass, first ? nullptr : &best, effort, context.interval());
    const bool hopeless = pass.ending == Ending::budget || exhausted || setbacks == 2 || effort.pass >= max_passes;

    const bool better = std::isfinite(final_error(best))
                            ? error < final_error(best)
                            : pass.ending != Ending::budget || panels_worth_keeping(best, options) == 0;
    if (first || better) best = std::move(pass);
    if (hopeless) return conclude(std::move(best), context);

    tighten(effort, options.tolerance, error, neglected, dip);
    effort.earlier = best.ending == Ending::finished ? &best.trajectory : nullptr;
  }
}

}  // namespace sincconv::internal
