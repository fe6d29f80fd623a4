#include "error/singularities.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {
namespace {

// No mesh reaches all the way into a singularity. These are the shares of the interval, next to a breakpoint at t = 0,
// inside which the tolerance does not hold: for an unbounded output, and for a bounded one.
constexpr double blind_if_unbounded = 1e-40;
constexpr double blind_if_bounded = 1e-250;

/// In absolute terms: 17 digits above the shortest panel.
constexpr double least_blind = 1e-265;

double half_spacing(double time) { return epsilon / 4 * std::abs(time); }

}  // namespace

Singularities::Singularities(const Layout& layout, Scales& scales)
    : layout_(layout), scales_(scales), growth_(layout.outputs) {}

void Singularities::watch(const Placement& placement, bool switching, const SolvedPanel& coarse, const Tails& tails) {
  switching_ = switching;
  placement_ = placement;
  offset_ = placement.offset();
  at_breakpoint_ = offset_ == 0;
  const auto [time, excess] = placement.start;
  const bool holds_a_time = excess <= 0 && excess + placement.length >= 0 && !placement.reaches_next;
  const bool near_origin = time == placement.origin;
  between_times_ = holds_a_time || near_origin ? 1 : std::min(1.0, placement.length / half_spacing(time));
  if (at_breakpoint_ && coarse.panel.rule->is_polynomial()) compare_with_longer(coarse, tails);
}

void Singularities::compare_with_longer(const SolvedPanel& coarse, const Tails& tails) {
  // Towards a finite limit the slope falls. For a logarithm it stays, and for a negative power it rises.
  constexpr double staying = 0.9;
  constexpr double least_slope = 1e-4;  // of the size; less is the error of the panel
  constexpr double least_jump = 1e-3;   // of the known value, likewise
  constexpr double least_power = 2e-3;  // a tenth of the lowest order
  // Without values of the unknowns, those of the outputs rest on memory terms being continuous. They need not be.
  const bool assumed = std::isnan(coarse.start_value(0));
  const double step = std::log(watched_length_ / placement_.length);
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    Growth& growth = growth_[j];
    const std::size_t c = layout_.output(j);
    const double known = coarse.start_value(c);
    const double slope = step > 0 ? (coarse.magnitude(c) - growth.magnitude) / step : 0;
    const bool is_noise = coarse.magnitude(c) < scales_.resolution(c);
    growth.diverging = !is_noise && (assumed || !std::isfinite(known)) && growth.slope > 0 &&
                       slope > staying * growth.slope && slope > least_slope * coarse.magnitude(c);
    const double miss = tails.report(c, coarse, scales_, true).miss;
    const bool miss_stays = step > 0 && std::abs(std::log(growth.miss / miss)) < least_power * step;
    growth.discontinuous = known != 0 && miss > least_jump * std::abs(known) && miss_stays;
    growth.jumps = assumed && miss_stays && miss > least_jump * coarse.magnitude(c);
    growth.miss = miss;
    growth.magnitude = coarse.magnitude(c);
    growth.slope = slope;
  }
  if (step > 1 || watched_length_ == 0) weigh_integrands(coarse);
  watched_length_ = placement_.length;
}

/// Where shrinking leaves an integrand's shape as it was, it is a power, and its area can be read off the panel.
void Singularities::weigh_integrands(const SolvedPanel& coarse) {
  constexpr double same_shape = 0.01;
  constexpr double least_power = 1e-4;  // of the length; an area that shrinks more slowly is the error of the panel
  const double staying = std::pow(placement_.length / watched_length_, least_power);
  last_shapes_.resize(layout_.terms);
  last_areas_.resize(layout_.terms);
  not_integrable_ = false;
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    const std::size_t c = layout_.integrand(k);
    const double area = coarse.magnitude(c) * placement_.length;
    not_integrable_ = (area > staying * std::exchange(last_areas_[k], area) && watched_length_ > 0) || not_integrable_;
    const double shape = coarse.tail(c) / coarse.magnitude(c);
    if (std::abs(std::exchange(last_shapes_[k], shape) - shape) < same_shape * shape) {
      scales_.foresee_area(c, area);
    }
  }
}

double Singularities::visible_share(double blind) const {
  const double length = std::max(blind * layout_.system.interval.length(), half_spacing(placement_.origin));
  return std::min(between_times_, (offset_ + placement_.length) / std::max(length, least_blind));
}

bool Singularities::is_flickering() const {
  constexpr double roundings = 30;  // of the time, for a marker that takes a few of its own
  return switching_ && placement_.length < roundings * rounding(placement_.start.high);
}

bool Singularities::is_blind() const {
  return placement_.origin == 0 && placement_.length < blind_if_bounded * layout_.system.interval.length();
}

double Singularities::visibility_if_unbounded() const { return visible_share(blind_if_unbounded); }

double Singularities::visibility(std::size_t output, const SolvedPanel& solved) const {
  return is_flickering() ? 0 : final_visibility(output, solved);
}

double Singularities::final_visibility(std::size_t output, const SolvedPanel& solved) const {
  const std::vector<bool>& continuous = layout_.system.continuous;
  if (switching_ && (continuous.empty() || !continuous[output])) return 0;
  const bool unbounded = scales_.is_unbounded(output) || infinite_at_start(output);
  // The value at a breakpoint or at the end must come from this panel, unless it is known, infinite or beyond reach.
  const bool reachable = !at_breakpoint_ || !is_blind();
  if (!unbounded && reachable && !std::isfinite(solved.start_value(layout_.output(output)))) return 1;
  const bool last = placement_.reaches_next && placement_.next == layout_.system.interval.end;
  if (last && !grows_towards_end(output, solved)) return 1;
  return visible_share(unbounded ? blind_if_unbounded : blind_if_bounded);
}

/// Whether an output has kept growing while the panels shrank to nothing before a breakpoint.
bool Singularities::grows_towards_end(std::size_t output, const SolvedPanel& solved) const {
  // A logarithm doubles between a short panel and one below the spacing of doubles.
  constexpr double least_growth = 1.9;
  return placement_.reaches_next && between_times_ < 1 &&
         solved.magnitude(layout_.output(output)) > least_growth * growth_[output].before_shrinking;
}

void Singularities::accept(const SolvedPanel& solved, double tolerance) {
  constexpr double short_panel = 1e-8;    // of the interval: half the digits of a time
  constexpr double tails_in_error = 100;  // at a singular start
  constexpr double collapsed = 1e-4;      // of the time elapsed
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    Growth& growth = growth_[j];
    const std::size_t c = layout_.output(j);
    const double size = solved.magnitude(c);
    if (placement_.length > short_panel * layout_.system.interval.length()) {
      growth.before_shrinking = std::max(size, scales_.mean(c));
    }
    if (placement_.length > collapsed * scales_.elapsed()) growth.before_collapse = std::max(size, scales_.peak(c));
    const bool unresolved = solved.tail(c) > tolerance * size;
    growth.diverging = at_breakpoint_ && growth.diverging && unresolved;
    if (growth.diverging || (grows_towards_end(j, solved) && unresolved)) scales_.mark_unbounded(j);
    growth.beyond_reach = at_breakpoint_ && is_blind() && !growth.diverging && !std::isfinite(solved.start_value(c)) &&
                          tails_in_error * solved.tail(c) > tolerance * size;
    growth.slope = 0;
  }
  watched_length_ = 0;
  not_integrable_ = false;
}

bool Singularities::is_discontinuous() const { return std::ranges::any_of(growth_, &Growth::discontinuous); }

bool Singularities::is_surging(const SolvedPanel& solved) const {
  constexpr double near_peak = 0.9;
  constexpr double far_above_mean = 5;
  constexpr double slow_growth = 1.3;  // what a logarithm gains while the panels collapse
  for (std::size_t j = 0; j < layout_.outputs; ++j) {
    const std::size_t c = layout_.output(j);
    const double now = std::abs(solved.start_value(c));
    const bool grown = now > far_above_mean * scales_.mean(c) || now > slow_growth * growth_[j].before_collapse;
    if (now > near_peak * scales_.peak(c) && grown) return true;
  }
  return false;
}

}  // namespace sincconv::internal
