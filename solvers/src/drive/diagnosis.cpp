#include "drive/diagnosis.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

#include "drive/evidence.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

/// How many panels have an error within `bound`.
std::size_t panels_within(const Pass& pass, double bound) {
  const auto last = std::find_if(pass.errors.rbegin(), pass.errors.rend(), [&](double e) { return e <= bound; });
  return static_cast<std::size_t>(pass.errors.rend() - last);
}

/// The time at which most of the error arose, if the panels had collapsed there.
std::optional<double> singular_loss(const Pass& pass, const Context& context) {
  if (!std::isfinite(final_error(pass))) return {};
  const Panel& first_bad = pass.trajectory.panel(panels_within(pass, final_error(pass) / 10));
  constexpr double collapsed = 1e-8;  // of the time elapsed
  if (first_bad.length < collapsed * (first_bad.start - Instant{context.interval().start})) return first_bad.start.high;
  return {};
}

std::pair<Status, std::string> explain_failure(const Pass& pass, const Context& context) {
  const std::string time = "t = " + to_text(pass.symptoms.time, 10);
  const std::string tolerance = "The tolerance " + to_text(context.options.tolerance) + " was not met: ";
  const std::string offer = context.system().linear
                                ? ""
                                : " If the system is chaotic, ErrorControl::local gives a trajectory with each panel "
                                  "accurate, but no global estimate.";
  const bool blows_up = pass.symptoms.exploding && grows_without_bound(pass.trajectory, pass.symptoms.time);
  switch (pass.ending) {
    case Ending::cancelled:
      return {Status::cancelled, "Cancelled at " + time + "."};
    case Ending::events_pile_up:
      return {Status::events_pile_up,
              "Events pile up near " + time +
                  ": the time between them shrinks to nothing, so the model does not say what happens later."};
    case Ending::budget:
      if (pass.symptoms.tiny_steps) {
        return {Status::budget_spent, "The budget of " + std::to_string(context.options.max_panels) +
                                          " panels was spent at " + time +
                                          ", in very short steps. An expression may lose its digits there, as 1 - (1 - "
                                          "t)^2 does near 0: rewrite it, or loosen the tolerance."};
      }
      return {Status::budget_spent, "The budget of " + std::to_string(context.options.max_panels) +
                                        " panels was spent at " + time + "; Options::max_panels raises it."};
    case Ending::discontinuous:
      return {Status::no_solution,
              "No solution starts from the initial values at " + time +
                  ": a term is infinite there, as the Riemann-Liouville derivative of an unknown is "
                  "unless it starts from 0. Caputo's derivative takes any initial value."};
    case Ending::finished: {
      if (blows_up && final_error(pass) > 1) break;
      if (const auto where = singular_loss(pass, context)) {
        return {Status::tolerance_not_met,
                tolerance + "the error estimate rises to " + to_text(final_error(pass), 2) + " near t = " +
                    to_text(*where, 10) + ", where the equations are more singular than double precision resolves."};
      }
      constexpr double mere_rounding = 1e-9;  // what the roundings of a long solve can add up to
      const bool amplified = final_error(pass) > mere_rounding;
      return {Status::tolerance_not_met,
              tolerance + "the error estimate stays at " + to_text(final_error(pass), 2) +
                  (amplified ? ", because the equations magnify rounding errors." + offer
                             : ", which is the limit of double precision for this problem.")};
    }
    default:
      break;
  }
  if (pass.symptoms.only_noise) {
    return {Status::tolerance_not_met,
            tolerance + "an equation of the first kind magnifies rounding errors until no digit is left at " + time +
                ". If its kernel is 0 at lag 0, solve its derivative instead."};
  }
  if (pass.symptoms.overflowing) return {Status::blow_up, "The solution outgrows double precision near " + time + "."};
  if (blows_up) return {Status::blow_up, "The solution blows up near " + time + "."};
  if (pass.ending == Ending::not_finite) {
    const bool at_start = pass.symptoms.time == context.interval().start;
    const char* const advice =
        " Check the initial values and any history. An unknown without a derivative starts from 0 unless it is given a "
        "guess.";
    return {Status::domain_error,
            "The equations have no finite value beyond " + time +
                ": a function leaves its domain there, an argument leaves its table, or a number overflows." +
                (at_start ? advice : "")};
  }
  if (pass.ending == Ending::parted) {
    return {Status::tolerance_not_met,
            tolerance + "the equations magnify errors until no digit is left at " + time + "." + offer};
  }
  if (pass.symptoms.at_breakpoint && pass.symptoms.not_integrable) {
    return {
        Status::no_solution,
        "No integrable solution was found at " + time +
            ": an equation of the first kind or a constraint may be inconsistent there, or a term may have a pole."};
  }
  if (pass.ending == Ending::no_root) {
    const bool at_start = pass.symptoms.time == context.interval().start;
    if (at_start && has_no_root_at_start(context)) {
      return {Status::no_solution, "No solution starts at " + time + ": an equation has no root there."};
    }
    if (!at_start && context.layout.is_implicit() && turns_vertical(pass.trajectory, pass.symptoms.time)) {
      return {Status::no_solution, "No solution was found beyond " + time +
                                       ": it turns vertical there, where an equation loses the root that it follows."};
    }
    const std::string advice = context.system().linear ? " The equations may not determine their unknowns there."
                               : at_start              ? " An unknown without a derivative may need a better guess."
                               : context.system().markers > 0
                                   ? " If a switch chatters there, or a root such as y^0.3 reaches 0, smooth it."
                                   : "";
    return {Status::tolerance_not_met,
            tolerance + "Newton's method fails beyond " + time + " on however short a step." + advice};
  }
  return {Status::tolerance_not_met, tolerance + "the solution cannot be resolved at " + time + " by any step."};
}

}  // namespace

double final_error(const Pass& pass) {
  return pass.ending == Ending::finished && !pass.errors.empty() ? pass.errors.back() : INFINITY;
}

std::size_t panels_worth_keeping(const Pass& pass, const Options& options) {
  constexpr double worth_keeping = 1e-6;  // six digits still serve a plot or a diagnosis
  return panels_within(pass, std::max(options.tolerance, worth_keeping));
}

Result conclude(Pass pass, const Context& context) {
  const Options& options = context.options;
  Result result;
  result.interval = {context.interval().start, pass.stop.value_or(context.interval().end)};
  if (final_error(pass) <= options.tolerance) {
    result.status = Status::converged;
    result.message = "The tolerance was met.";
  } else if (pass.ending == Ending::finished && options.error_control == ErrorControl::local) {
    result.status = Status::local_control;
    result.message = "Each panel met the tolerance; the global error was not estimated.";
  } else {
    std::tie(result.status, result.message) = explain_failure(pass, context);
    const std::size_t all = pass.trajectory.panels();
    if (!pass.errors.empty()) {
      pass.errors.resize(panels_worth_keeping(pass, options));
      pass.trajectory.truncate(pass.errors.size());
    }
    const std::size_t kept = pass.trajectory.panels();
    if (pass.ending != Ending::finished || kept < all) {
      result.interval.end = kept == 0                                    ? result.interval.start
                            : kept == all && pass.symptoms.at_breakpoint ? pass.symptoms.time
                                                                         : pass.trajectory.end();
      if (kept > 0) result.message += " The result ends at t = " + to_text(result.interval.end, 10) + ".";
    }
  }
  if (!pass.errors.empty()) result.error_estimate = pass.errors.back();
  result.events = std::move(pass.events);
  std::erase_if(result.events, [&](const EventTime& event) { return event.time > result.interval.end; });
  result.trajectory = std::move(pass.trajectory);
  return result;
}

}  // namespace sincconv::internal
