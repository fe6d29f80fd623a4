#include "error/monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {
namespace {

/// An integrand's finest detail mostly cancels in the integral.
constexpr double surviving_share = 0.1;

/// Across a jump both tracks err alike, and the errors of many jumps add up. So each must be far inside the tolerance.
constexpr double jump_margin = 10;

/// Where an integrand may be unbounded, most of what a panel misses of its integral escapes the global estimate too.
constexpr double area_margin = 100;

/// Whether a column is far from resolved, and nearly all its variation lies between two nodes.
bool has_jump(const SolvedPanel& solved, std::size_t column) {
  constexpr double unresolved = 1e-3;
  constexpr double nearly_all = 0.9;
  if (!(solved.tail(column) > unresolved * solved.magnitude(column))) return false;
  const double* const values = solved.values.column(column);
  double largest = 0;
  double total = 0;
  for (std::size_t i = 1; i < solved.values.rows(); ++i) {
    largest = std::max(largest, std::abs(values[i] - values[i - 1]));
    total += std::abs(values[i] - values[i - 1]);
  }
  return largest > nearly_all * total;
}

}  // namespace

ErrorMonitor::ErrorMonitor(const Context& context, const ScalePolicy& policy)
    : layout_(context.layout),
      scales_(layout_, context.options, policy),
      tails_(layout_),
      singularities_(layout_, scales_),
      report_{std::vector<OutputReport>(layout_.outputs), std::vector<IntegrandReport>(layout_.terms)} {}

void ErrorMonitor::begin(const Placement& placement, bool switching, const SolvedPanel& coarse) {
  placement_ = placement;
  at_breakpoint_ = placement.offset() == 0;
  tails_.forget_noise();
  singularities_.watch(placement, switching, coarse, tails_);
}

void ErrorMonitor::report_outputs(const SolvedPanel& solved) {
  // The Legendre coefficients of t^p add up at t = 0 to about n/(2p) times the last one; this covers p ≥ 0.1.
  const double singular_sum = 5 * static_cast<double>(solved.values.rows());
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    const std::size_t c = layout_.output(j);
    const ColumnReport column = tails_.report(c, solved, scales_, at_breakpoint_);
    const bool start_known = !at_breakpoint_ || std::isfinite(solved.start_value(c));
    report_.outputs[j] = {column, start_known ? std::max(column.tail, column.miss) : singular_sum * column.tail,
                          scales_.of_output(j, solved), scales_.of_output_locally(j, solved, at_breakpoint_),
                          singularities_.visibility(j, solved)};
  }
}

/// A delay, or a kernel that peaks at a later lag, brings an integrand's error back when it is too late to refine.
double ErrorMonitor::later_share(const Intake& intake) const {
  if (intake.has_impulse) return singularities_.is_flickering() ? 0 : 1;
  if (intake.power) return 0;
  constexpr double narrowest_peak = 1e-6;  // of the interval
  const double ratio = std::min(1.0, placement_.length / (narrowest_peak * layout_.system.interval.length()));
  return surviving_share * std::pow(ratio, std::min(1.0, intake.singular_exponent));
}

void ErrorMonitor::report_integrands(const SolvedPanel& solved) {
  const double visible = singularities_.visibility_if_unbounded();
  for (const auto& [group, first, end] : layout_.runs) {
    const Intake& intake = solved.intakes[group];
    const double later = visible * later_share(intake);
    for (std::size_t k = first; k < end; ++k) {
      const std::size_t c = layout_.integrand(k);
      if (layout_.functional[k]) {  // it is never interpolated, so only what it does to the others counts
        report_.integrands[k] = {tails_.report(c, solved, scales_, at_breakpoint_), 0, 0, scales_.of_memory(k, solved),
                                 0};
        continue;
      }
      double weight = later / scales_.of_integrand(c, solved);
      if (visible < 1 || (at_breakpoint_ && !std::isfinite(solved.start_value(c)))) {
        const double margin = at_breakpoint_ ? area_margin : 1;
        weight = std::max(weight, margin * placement_.length / scales_.of_area(c, solved));
      }
      const double share = !at_breakpoint_ && has_jump(solved, c) ? jump_margin : surviving_share;
      report_.integrands[k] = {tails_.report(c, solved, scales_, at_breakpoint_), weight,
                               visible * intake.weight_sum * share, scales_.of_memory(k, solved),
                               intake.weight_sum * solved.magnitude(c)};
    }
  }
  for (std::size_t k = 0; k < solved.inner_errors.size(); ++k) {
    // A delayed value is going to be as large as its source has been.
    const bool delayed = solved.intakes[layout_.group_of[k]].has_impulse;
    const double ahead =
        std::max(scales_.foreseen(layout_.memory(k)), delayed ? scales_.of_integrand(layout_.integrand(k), solved) : 0);
    const double scale = layout_.functional[k] ? 1 : std::max(report_.integrands[k].memory_scale, ahead);
    report_.other_error = std::max(report_.other_error, visible * surviving_share * solved.inner_errors[k] / scale);
  }
}

void ErrorMonitor::write_report(const SolvedPanel& solved) {
  // A miss that has outlasted shrinking below a rounding is the last panel's error, or a jump right at its end.
  constexpr double below_rounding = 1e-17;
  report_.miss_counts = placement_.length > below_rounding * placement_.offset();
  report_.other_error = 0;
  report_outputs(solved);
  report_integrands(solved);
  for (std::size_t s = 0; s < solved.violations.size(); ++s) {
    report_.other_error = std::max(report_.other_error, solved.violations[s] / scales_.of_state(s, solved));
  }
}

void ErrorMonitor::measure_noise(Track& track, int setbacks) {
  noise_.resize(layout_.columns());
  track.measure_noise(noise_);
  tails_.discount_noise(noise_, track.solved(), scales_, setbacks);
  write_report(track.solved());
}

void ErrorMonitor::require_noise(Track& track) {
  if (!tails_.knows_noise()) measure_noise(track, 0);
}

LocalError ErrorMonitor::assess(Track& track, const Demand& demand) {
  constexpr double comfortable = 0.05;              // of the tolerance: a smaller error does not shorten the next panel
  constexpr double small_enough_for_noise = 1e-11;  // of the column: what a few digits of cancellation leave
  constexpr double negligible_noise = 1e-12;        // of the column
  const Response respond = [&](std::span<const double> offsets) { return track.respond(offsets); };
  const double matters = comfortable * demand.tolerance / demand.margin;
  write_report(track.solved());
  const LocalError error = local_error(report_, matters, respond);

  const double ratio = demand.margin * error.total / demand.tolerance;
  const bool rounded_times = time_rounding_matters_ && resolves_rounding(track.times());
  if (!resolves_rounding(track.times())) time_rounding_matters_ = true;
  const bool suspect = noisy_ || demand.setbacks >= 2 || demand.routine ||
                       (ratio > 1 && (error.own_measure < small_enough_for_noise ||
                                      tails_.has_negligible_column(track.solved(), scales_)));
  if (!rounded_times && (ratio < comfortable || !suspect)) return error;

  measure_noise(track, rounded_times ? Tails::convincing_setbacks : demand.setbacks);
  if (rounded_times) time_rounding_matters_ = tails_.noise_exceeds(negligible_noise, track.solved());
  const LocalError discounted = local_error(report_, matters, respond);
  noisy_ = discounted.noisy || discounted.total < error.total / 2;
  return discounted;
}

void ErrorMonitor::reject(const SolvedPanel& coarse) {
  if (!std::exchange(looked_ahead_, true)) scales_.foresee(coarse, at_breakpoint_);
}

void ErrorMonitor::accept(const SolvedPanel& result, const SolvedPanel& coarse, double tolerance) {
  singularities_.accept(result, tolerance);
  scales_.accept(result);
  tails_.accept(coarse);
  looked_ahead_ = false;
}

}  // namespace sincconv::internal
