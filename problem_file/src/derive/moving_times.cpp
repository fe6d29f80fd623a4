#include "derive/moving_times.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "derive/expand.hpp"

namespace sincconv::reader {
namespace {

using namespace formulas;
using Kind = Definition::Kind;

// Far above the error of a time that was found by bisection, and far below any distance that was meant.
constexpr double same_time = 1e-12;

bool holds_table(const Draft& draft, const Syntax& syntax) {
  return draft.names(syntax, Kind::table) ||
         std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return holds_table(draft, operand); });
}

std::optional<Crossing> inner_crossing(Draft& draft, ChainRule& rule, const Syntax& expanded, double time) {
  if (is_timed_switch(draft, expanded)) return crossing_at(draft, rule, expanded, time);
  std::optional<Crossing> found;
  for (const Syntax& operand : expanded.operands) {
    const auto crossing = inner_crossing(draft, rule, operand, time);
    if (crossing && found && !found->when.is(crossing->when))
      rule.does_not_exist(operand.place, "another switch passes this one");
    if (crossing) found = crossing;
  }
  return found;
}

// How far the argument is from the nearest value at which the switch jumps.
double distance(Draft& draft, const Syntax& call, double time) {
  const double x = draft.value_at(call.operands[0], time);
  return std::abs(is_call(call, Op::floor) ? x - std::round(x) : x);
}

// Where the argument g passes a level, the time moves at the rate −(∂g/∂p)/(∂g/∂t).
double rate_of(Draft& draft, ChainRule& rule, const Syntax& call, double time) {
  const Syntax& argument = call.operands[0];
  const Term change = rule.of(argument);
  if (const auto inner = inner_crossing(draft, rule, argument, time)) return inner->when.rate;
  if (!change) return 0;
  const double slope = draft.slope_at(argument, time);
  if (distance(draft, call, time) > same_time * std::abs(slope) * (std::abs(time) + draft.interval().length())) {
    if (holds_table(draft, *change)) rule.unsupported(call.place, "a switch on a table that jumps");
    return 0;
  }
  const double rate = -draft.value_at(*change, time) / slope;
  if (!std::isfinite(rate)) rule.does_not_exist(call.place, "this switch is only just reached");
  return rate;
}

}  // namespace

void add_moving_time(ChainRule& rule, const MovingTime& found, Place place, Interval interval,
                     std::vector<MovingTime>& times) {
  if (found.rate == 0 || found.time <= interval.start || found.time >= interval.end) return;
  if (std::ranges::any_of(times, [&](const MovingTime& other) { return other.is(found); })) return;
  if (times.size() == most_moving_times) {
    rule.unsupported(place, "more than " + std::to_string(most_moving_times) + " jumps that move",
                     "shorten the interval");
  }
  times.push_back(found);
}

bool may_jump(const Draft& draft, const Syntax& expanded) {
  return is_timed_switch(draft, expanded) || draft.names(expanded, Kind::table) ||
         std::ranges::any_of(expanded.operands, [&](const Syntax& operand) { return may_jump(draft, operand); });
}

bool MovingTime::coincides(double other) const {
  return std::abs(time - other) <= same_time * std::max(std::abs(time), std::abs(other));
}

bool MovingTime::is(const MovingTime& other) const {
  return coincides(other.time) && MovingTime{rate}.coincides(other.rate);
}

bool is_timed_switch(const Draft& draft, const Syntax& expanded) {
  return (is_call(expanded, Op::step) || is_call(expanded, Op::sign) || is_call(expanded, Op::floor)) &&
         !draft.has_state(expanded) && !draft.is_constant(expanded);
}

std::optional<Crossing> crossing_at(Draft& draft, ChainRule& rule, const Syntax& timed_switch, double time) {
  for (const Draft::Jump& jump : draft.jumps_of(timed_switch)) {
    if (!MovingTime{time}.coincides(jump.time)) continue;
    return Crossing{{jump.time, rate_of(draft, rule, timed_switch, jump.time)}, jump.before, jump.after};
  }
  return {};
}

std::optional<MovingTime> delay_of(Draft& draft, ChainRule& rule, const Syntax& delayed) {
  const Syntax& argument = delayed.operands[0];
  const auto line = draft.line(argument);
  if (!line || line->slope != 1.0) return {};
  const auto rate_at = [&](double t) { return rule.rate(expand_at(draft, argument, number(t, argument.place))); };
  if (rate_at(0) != rate_at(1)) return {};
  return MovingTime{draft.root(*line), -rate_at(0)};
}

Syntax history_at(Draft& draft, const Syntax& delayed, const Syntax& time) {
  for (const Assignment& entry : draft.source.history) {
    if (entry.column == delayed.index && entry.primes == delayed.primes) return expand_at(draft, entry.value, time);
  }
  return number(0, delayed.place);
}

Term seam_of(Draft& draft, const Syntax& delayed) {
  const Syntax* initial = draft.initial(delayed.index, delayed.primes);
  if (initial == nullptr) return {};
  const Syntax before = history_at(draft, delayed, number(draft.interval().start, delayed.place));
  const Complex value = draft.value(*initial);
  if (std::abs(value - draft.value(before)) <= time_resolution * std::abs(value)) return {};
  return expand(draft, *initial) - before;
}

void find_moving_times(Draft& draft, ChainRule& rule, const Syntax& expanded, Interval interval,
                       std::vector<MovingTime>& times) {
  const Draft::Window window(draft, interval);
  if (is_timed_switch(draft, expanded) && rule.depends(expanded.operands[0])) {
    const Term change = rule.of(expanded.operands[0]);
    if (change && distance(draft, expanded, interval.start) == 0 && draft.value_at(*change, interval.start) != 0) {
      rule.does_not_exist(expanded.place, "this switches at the very start");
    }
    for (const Draft::Jump& jump : draft.jumps_of(expanded)) {
      add_moving_time(rule, {jump.time, rate_of(draft, rule, expanded, jump.time)}, expanded.place, interval, times);
    }
  }
  if (const auto delay = is_delayed(draft, expanded) ? delay_of(draft, rule, expanded) : std::nullopt) {
    const MovingTime seam{interval.start + delay->time, delay->rate};
    const Interval early{interval.start, std::min(seam.time, interval.end)};
    if (early.length() > 0)
      find_moving_times(draft, rule, history_at(draft, expanded, expanded.operands[0]), early, times);
    if (seam.rate != 0 && seam_of(draft, expanded)) add_moving_time(rule, seam, expanded.place, interval, times);
  }
  for (std::size_t k = is_call(expanded, Function::Form::convolution) ? 1 : 0; k < expanded.operands.size(); ++k) {
    find_moving_times(draft, rule, expanded.operands[k], interval, times);
  }
}

}  // namespace sincconv::reader
