#include "march/passes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "march/marcher.hpp"
#include "march/waypoints.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

constexpr double tightest = 1e-15;  // for a panel
constexpr double loosest = 3e-4;    // above it the panels are too crude for their errors to be estimated
constexpr int max_passes = 6;

double final_error(const Pass& pass) {
  return pass.ending == Ending::finished && !pass.errors.empty() ? pass.errors.back() : INFINITY;
}

/// How many panels have an error within `bound`.
std::size_t panels_within(const Pass& pass, double bound) {
  const auto last = std::find_if(pass.errors.rbegin(), pass.errors.rend(), [&](double e) { return e <= bound; });
  return static_cast<std::size_t>(pass.errors.rend() - last);
}

std::pair<Status, std::string> explain_failure(const Pass& pass, const Context& context) {
  const std::string time = "t = " + to_text(pass.scene.time, 10);
  const std::string tolerance = "The tolerance " + to_text(context.options.tolerance) + " was not met: ";
  const std::string offer =
      " If the system is chaotic, `--error-control local` (ErrorControl::local) gives a trajectory with each panel "
      "accurate, but no global estimate.";
  switch (pass.ending) {
    case Ending::cancelled:
      return {Status::cancelled, "Cancelled at " + time + "."};
    case Ending::budget:
      return {Status::budget_spent, "The budget of " + std::to_string(context.options.max_panels) +
                                        " panels was spent at " + time + "; `--max-panels` raises it."};
    case Ending::jump:
      return {Status::no_solution,
              "No solution starts from the initial values at " + time +
                  ": a term is infinite there, as the Riemann-Liouville derivative of an unknown is "
                  "unless it starts from 0. Caputo's derivative takes any initial value."};
    case Ending::finished: {
      const bool amplified = final_error(pass) > 1e-9;
      return {Status::tolerance_not_met,
              tolerance + "the error estimate stays at " + to_text(final_error(pass), 2) +
                  (amplified ? ", because the equations magnify rounding errors." + offer
                             : ", which is the limit of double precision for this problem.")};
    }
    default:
      break;
  }
  if (pass.scene.overflowing) return {Status::blow_up, "The solution outgrows double precision near " + time + "."};
  if (pass.scene.exploding) return {Status::blow_up, "The solution blows up near " + time + "."};
  if (pass.ending == Ending::not_finite) {
    const bool at_start = pass.scene.time == context.interval().start;
    const char* const advice = " An unknown without a derivative starts from 0 unless it is given a guess.";
    return {Status::domain_error, "The equations have no finite value beyond " + time +
                                      ": a function leaves its domain there, or a number overflows." +
                                      (at_start ? advice : "")};
  }
  if (pass.ending == Ending::parted) {
    return {Status::tolerance_not_met,
            tolerance + "the equations magnify errors until no digit is left at " + time + "." + offer};
  }
  if (pass.ending == Ending::no_root) {
    return {Status::no_solution, "No solution was found beyond " + time +
                                     ": Newton's method fails on however short a step, so the equations may have no "
                                     "solution there, or no unique one."};
  }
  if (pass.scene.at_breakpoint) {
    return {
        Status::no_solution,
        "No integrable solution was found at " + time +
            ": an equation of the first kind or a constraint may be inconsistent there, or a term may have a pole."};
  }
  return {Status::tolerance_not_met, tolerance + "the solution cannot be resolved at " + time + " by any step."};
}

Result conclude(Pass pass, const Context& context) {
  const Options& options = context.options;
  Result result;
  result.interval = context.interval();
  if (final_error(pass) <= options.tolerance) {
    result.status = Status::converged;
    result.message = "The tolerance was met.";
  } else if (pass.ending == Ending::finished && options.error_control == ErrorControl::local) {
    result.status = Status::local_control;
    result.message = "Each panel met the tolerance; the global error was not estimated.";
  } else {
    std::tie(result.status, result.message) = explain_failure(pass, context);
    // What is kept of a failed solve still has digits that can be trusted.
    constexpr double worth_keeping = 1e-6;
    const std::size_t all = pass.trajectory.panels();
    if (!pass.errors.empty()) {
      pass.errors.resize(panels_within(pass, std::max(options.tolerance, worth_keeping)));
      pass.trajectory.truncate(pass.errors.size());
    }
    const std::size_t kept = pass.trajectory.panels();
    if (pass.ending != Ending::finished || kept < all) {
      result.interval.end = kept == 0                                 ? result.interval.start
                            : kept == all && pass.scene.at_breakpoint ? pass.scene.time
                                                                      : pass.trajectory.end();
      if (kept > 0) result.message += " The result ends at t = " + to_text(result.interval.end, 10) + ".";
    }
  }
  if (!pass.errors.empty()) result.error_estimate = pass.errors.back();
  result.trajectory = std::move(pass.trajectory);
  return result;
}

}  // namespace

Result solve_by_marching(const Context& context) {
  const Options& options = context.options;
  const std::vector<double> waypoints = find_waypoints(context);

  constexpr double first_share = 0.3;  // of the tolerance; most problems then need one pass
  Effort effort{1, std::clamp(first_share * options.tolerance, tightest, loosest), 1};
  Pass best;
  for (int setbacks = 0;; ++effort.pass) {
    ++context.stats.passes;
    Pass pass = march(context, effort, waypoints);
    const double error = final_error(pass);
    const bool local = options.error_control == ErrorControl::local;
    if (error <= options.tolerance || local || pass.ending == Ending::cancelled) {
      return conclude(std::move(pass), context);
    }
    const bool first = effort.pass == 1;
    const bool dead_end = pass.ending != Ending::finished && pass.ending != Ending::parted;
    const bool same_place =
        !first && std::abs(pass.scene.time - best.scene.time) <= 1e-3 * (pass.scene.time - context.interval().start);
    // What decays and grows again, or stands under a root, needs its digits while it is small.
    const double dip = pass.deepest_dip;
    const bool neglected = dip < 1e-3 * effort.reliance && effort.reliance > least_scale;
    if (!first && !neglected && std::isfinite(error) && error > final_error(best) / 2) ++setbacks;
    const bool exhausted = (dead_end && same_place) || (effort.tolerance == tightest && effort.reliance < 1e-6);
    const bool hopeless =
        pass.ending == Ending::budget || (exhausted && !neglected) || setbacks == 2 || effort.pass == max_passes;
    const double bound = std::max(options.tolerance, 1e-6);
    const bool better = std::isfinite(final_error(best))
                            ? error < final_error(best)
                            : pass.ending != Ending::budget || panels_within(best, bound) == 0;
    if (first || better) best = std::move(pass);
    if (hopeless) return conclude(std::move(best), context);

    const double tightening = std::clamp(0.1 * options.tolerance / error, neglected ? 1e-2 : 1e-4, 0.1);
    effort.tolerance = std::max(effort.tolerance * tightening, tightest);
    effort.reliance = std::min(1e-3, effort.reliance * effort.reliance * 1e-2);
    // A dip that was not followed is deeper than it seems.
    if (neglected) effort.reliance = std::min(effort.reliance, dip * dip * dip);
  }
}

}  // namespace sincconv::internal
