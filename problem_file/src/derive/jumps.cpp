#include "derive/jumps.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "derive/expand.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

using namespace formulas;
using Kind = Definition::Kind;
using Form = Function::Form;

bool holds_transform(const Draft& draft, const Syntax& syntax) {
  return draft.names(syntax, Kind::transform) ||
         std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return holds_transform(draft, operand); });
}

}  // namespace

Syntax power_kernel(double order, Syntax lag) { return (1 / std::tgamma(order)) * power(std::move(lag), order - 1); }

void Jumps::solve_for_unknowns(const std::vector<Syntax>& expanded_equations) {
  if (std::ranges::none_of(expanded_equations, [&](const Syntax& residual) { return of(residual).has_value(); }))
    return;
  for (std::size_t k = 0; k < draft_.source.unknowns; ++k) {
    const Definition& unknown = draft_.source.definitions[k];
    unknowns_.push_back(
        draft_.add_unknown("the jump in " + unknown.name + " at " + internal::to_text(when_.time), unknown.place));
  }
  for (const Syntax& residual : expanded_equations) {
    Term jump = of(residual);
    if (!jump || !draft_.has_state(*jump))
      rule_.unsupported(residual.place, "a switch in an equation of the first kind");
    draft_.document.equations.push_back(equation(std::move(jump), residual.place));
  }
}

Syntax Jumps::delta(Place place) const {
  return call("D", call("step", -when_.time + time_variable(place)), number(1, place));
}

Term Jumps::impulse(const Syntax& expanded) {
  Term jump = of(expanded);
  // A kink that is written with a step leaves the rounding of its time.
  const double slack = time_resolution * std::abs(when_.time);
  if (!jump || (draft_.is_constant(*jump) && std::abs(draft_.value(*jump)) <= slack)) return {};
  return -when_.rate * delta(expanded.place) * std::move(*jump);
}

Term Jumps::response(const Syntax& expanded, const Syntax& kernel) {
  Term jump = of(expanded);
  if (!jump) return {};
  // A transform may hold impulses, which the lowering carries on or refuses.
  if (holds_transform(draft_, kernel))
    return -when_.rate * call("conv", kernel, delta(kernel.place)) * std::move(*jump);
  const Syntax lag = -when_.time + time_variable(kernel.place);
  return -when_.rate * call("step", lag) * (expand_at(draft_, kernel, lag) * std::move(*jump));
}

Term Jumps::of(const Syntax& expanded) {
  if (is_timed_switch(draft_, expanded)) {
    const auto crossing = crossing_at(draft_, rule_, expanded, when_.time);
    return crossing && crossing->when.is(when_) ? number(crossing->after - crossing->before, expanded.place) : Term();
  }
  if (is_delayed(draft_, expanded)) return of_delayed(expanded);
  if (const auto derivative = as_derivative(draft_, expanded)) {
    const bool highest = derivative->order.reaches(draft_.highest_order(derivative->unknown));
    if (highest) return unknowns_.empty() ? Term() : unknowns_[derivative->unknown];
    Term sum;
    for (const Dose& dose : doses_.all) {
      if (dose.unknown == derivative->unknown && dose.primes == derivative->order && dose.when.is(when_))
        sum = plus(std::move(sum), dose.amount);
    }
    return sum;
  }
  if (expanded.kind == Syntax::Kind::product) return of_product(expanded);
  if (expanded.kind == Syntax::Kind::sum) {
    Term sum;
    for (const Syntax& operand : expanded.operands)
      sum = (operand.inverted ? minus : plus)(std::move(sum), of(operand));
    return sum;
  }
  if (is_call(expanded, Form::integral))
    return draft_.value(expanded.operands[1]) == 0.0 ? of(expanded.operands[0]) : Term();
  // The derivative of an expression takes its jumps along as impulses.
  if (is_call(expanded, Form::convolution) || is_call(expanded, Form::caputo) ||
      is_call(expanded, Form::riemann_liouville)) {
    return {};
  }
  if (std::ranges::none_of(expanded.operands, [&](const Syntax& operand) { return of(operand).has_value(); }))
    return {};
  return beside(expanded, true) - beside(expanded, false);
}

// The factors jump one after another.
Term Jumps::of_product(const Syntax& product) {
  if (draft_.is_switched_off(product)) return {};
  Term sum;
  for (std::size_t k = 0; k < product.operands.size(); ++k) {
    const Syntax& factor = product.operands[k];
    Term term = of(factor);
    if (term && factor.inverted) term = power(beside(factor, true), -1) - power(beside(factor, false), -1);
    for (std::size_t other = 0; term && other < product.operands.size(); ++other) {
      if (other == k) continue;
      Syntax value = beside(product.operands[other], other < k);
      term =
          product.operands[other].inverted ? std::move(*term) / std::move(value) : std::move(*term) * std::move(value);
    }
    sum = plus(std::move(sum), std::move(term));
  }
  return sum;
}

Term Jumps::of_delayed(const Syntax& delayed) {
  const auto delay = delay_of(draft_, rule_, delayed);
  if (!delay || of(sampled(delayed))) rule_.unsupported(delayed.place, "a moving jump in this delayed value");
  const MovingTime seam{draft_.interval().start + delay->time, delay->rate};
  if (seam.is(when_)) return seam_of(draft_, delayed);
  return when_.time < seam.time ? of(history_at(draft_, delayed, delayed.operands[0])) : Term();
}

// A lower derivative is an integral of a higher one. Cut off at `time`, that integral keeps its value from then on.
Syntax Jumps::held(const Syntax& syntax, std::size_t unknown, const Order& order, double time, bool after) {
  const Order highest = draft_.highest_order(unknown);
  const Syntax* initial = draft_.initial(unknown, order.floor());
  const bool whole = order.is_whole();
  if (order.reaches(highest) || (whole && initial == nullptr)) {
    rule_.unsupported(syntax.place, "a moving jump that depends on the size of this",
                      "write the equation with this derivative alone on one side");
  }
  if (doses_.incomplete)
    rule_.unsupported(syntax.place, "a moving jump that depends on the size of this, in a problem with events");
  const Order above = std::min(Order(order.floor() + 1), highest);
  const Syntax left = time - time_variable(syntax.place);
  Syntax integrand = call("step", left) * power_kernel(draft_.value(above) - draft_.value(order), left) *
                     derivative_of(draft_, reference(draft_.source, unknown, syntax.place), above);
  Syntax integral = call("I", std::move(integrand), number(1, syntax.place));
  for (const Dose& dose : doses_.all) {
    if (dose.unknown != unknown || dose.primes != order) continue;
    const bool now = dose.when.coincides(time);
    if (now && !dose.when.is(when_)) rule_.does_not_exist(dose.amount.place, "a switch passes this event");
    if (now ? after : dose.when.time < time) integral = std::move(integral) + dose.amount;
  }
  return whole ? expand(draft_, *initial) + std::move(integral) : integral;
}

Syntax Jumps::beside(const Syntax& expanded, bool after) {
  const Place place = expanded.place;
  if (const auto crossing =
          is_timed_switch(draft_, expanded) ? crossing_at(draft_, rule_, expanded, when_.time) : std::nullopt) {
    if (!crossing->when.is(when_)) rule_.does_not_exist(place, "another switch passes this one");
    return number(after ? crossing->after : crossing->before, place);
  }
  if (const auto delay = is_delayed(draft_, expanded) ? delay_of(draft_, rule_, expanded) : std::nullopt) {
    const double then = when_.time - delay->time;
    const bool at_seam = when_.coincides(draft_.interval().start + delay->time);
    if (!at_seam && then > draft_.interval().start) return held(expanded, expanded.index, expanded.primes, then, after);
    Syntax past = beside(history_at(draft_, expanded, expanded.operands[0]), after);
    const Term seam = at_seam && after ? seam_of(draft_, expanded) : Term();
    return seam ? std::move(past) + *seam : past;
  }
  if (const auto derivative = as_derivative(draft_, expanded)) {
    return held(expanded, derivative->unknown, derivative->order, when_.time, after);
  }
  Syntax result = expanded;
  result.inverted = false;
  if (expanded.operands.empty()) return expand_at(draft_, result, number(when_.time, place));
  result.operands.clear();
  if (draft_.has_state(result)) rule_.unsupported(place, "a moving jump that depends on the size of this memory term");
  for (const Syntax& operand : expanded.operands) {
    result.operands.push_back(beside(operand, after));
    result.operands.back().inverted = operand.inverted;
  }
  return result;
}

}  // namespace sincconv::reader
