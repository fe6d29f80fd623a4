#include "derive/chain_rule.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "derive/expand.hpp"
#include "special/special.hpp"

namespace sincconv::reader {

using namespace formulas;
using Kind = Definition::Kind;
using Form = Function::Form;

namespace {

bool is_clipped(const Draft& draft, const Syntax& syntax) {
  return is_call(syntax, Op::max) || is_call(syntax, Op::min) || is_call(syntax, Op::step) ||
         (draft.names(syntax, Kind::table) && syntax.operands.empty()) ||
         std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return is_clipped(draft, operand); });
}

}  // namespace

std::string ChainRule::name_for(const std::string& quantity) const {
  return "d" + quantity + "/d" + draft_.source.definitions[parameter_].name;
}

void ChainRule::does_not_exist(Place place, const std::string& reason) const {
  fail(place, "the derivative by " + quote(draft_.source.definitions[parameter_].name) + " does not exist: " + reason,
       "take it at a slightly different value");
}

void ChainRule::unsupported(Place place, const std::string& what, const std::string& hint) const {
  fail(place,
       "the derivative by " + quote(draft_.source.definitions[parameter_].name) + " cannot be taken through " + what,
       hint.empty() ? "compare solves at nearby values instead" : hint);
}

double ChainRule::rate(const Syntax& constant) {
  const Term change = of(constant);
  return change ? draft_.value(*change).real() : 0;
}

bool ChainRule::depends(const Syntax& expanded) {
  const std::size_t before = moving_switches_;
  return of(expanded) || moving_switches_ > before;
}

Term ChainRule::of(const Syntax& expanded) {
  switch (expanded.kind) {
    case Syntax::Kind::number:
      return {};
    case Syntax::Kind::product:
      return of_product(expanded);
    case Syntax::Kind::power:
      return of_power(expanded);
    case Syntax::Kind::sum: {
      Term sum;
      for (const Syntax& operand : expanded.operands)
        sum = (operand.inverted ? minus : plus)(std::move(sum), of(operand));
      return sum;
    }
    default:
      break;
  }
  if (by_time_ && expanded.meaning == Meaning::time) return number(1, expanded.place);
  if (expanded.meaning == Meaning::declared) return of_name(expanded);
  if (expanded.meaning != Meaning::function) return {};
  return is_call(expanded, Form::plain) ? of_function(expanded) : of_memory(expanded);
}

// A product with a parameter that is zero is left out of the equations, so only that factor's change counts.
Term ChainRule::of_product(const Syntax& product) {
  const bool off = draft_.is_switched_off(product);
  Term sum;
  for (std::size_t k = 0; k < product.operands.size(); ++k) {
    const Syntax& factor = product.operands[k];
    if (off && !(draft_.names(factor, Kind::parameter) && draft_.value(factor) == 0.0)) continue;
    Term change = of(factor);
    if (!change) continue;
    // The other factors come into play, so they must be sound.
    for (std::size_t other = 0; off && other < product.operands.size(); ++other) of(product.operands[other]);
    Syntax term = product;
    term.inverted = false;
    change->inverted = false;
    if (factor.inverted) {
      term.operands.push_back(std::move(*change));
      term.operands.push_back(factor);
    } else {
      term.operands[k] = std::move(*change);
    }
    sum = (factor.inverted ? minus : plus)(std::move(sum), std::move(term));
  }
  return sum;
}

Term ChainRule::of_power(const Syntax& whole) {
  const Syntax& base = whole.operands[0];
  const Syntax& exponent = whole.operands[1];
  Term sum = of(base);
  // Where the base rests at 0, so does the power, and a closed switch hides an infinite slope.
  const bool may_rest =
      !draft_.is_complex() && !draft_.is_constant(base) && (draft_.has_unknown(base) || is_clipped(draft_, base));
  const auto gated = [&](Syntax slope) { return may_rest ? call("sign", base) * std::move(slope) : slope; };
  if (sum) {
    const double value = draft_.is_constant(exponent) ? draft_.value(exponent).real() : 0;
    Syntax slope = power(base, -1.0 + exponent);
    sum = exponent * (value > 0 && value < 1 ? gated(std::move(slope)) : std::move(slope)) * std::move(*sum);
  }
  Term change = of(exponent);
  if (!change || (draft_.is_constant(base) && draft_.value(base) == 0.0)) return sum;
  return plus(std::move(sum), gated(whole * call("log", base)) * std::move(*change));
}

// A constant, or the name of a new definition that holds the derivative.
Term ChainRule::of_definition(const Syntax& name) {
  if (const auto known = known_.find(name.index); known != known_.end()) return known->second;
  const Kind kind = draft_.document.definitions[name.index].kind;
  const std::size_t before = moving_switches_;
  Term change =
      of(kind == Kind::transform ? expand_transform(draft_, name.index) : expand(draft_, draft_.body(name.index)));
  if (moving_switches_ > before) unsupported(name.place, "the derivative of a function whose jumps move");
  if (change && kind == Kind::parameter) {
    change = number(draft_.value(*change), name.place);
  } else if (change) {
    change = draft_.add(kind == Kind::output ? Kind::define : kind, name_for(name.name), std::move(*change));
  }
  return known_[name.index] = std::move(change);
}

Term ChainRule::of_name(const Syntax& name) {
  const Kind kind = draft_.document.definitions[name.index].kind;
  if (kind == Kind::unknown || (in_condition_ && is_sample(draft_, name))) return of_memory(name);
  if (name.index == parameter_ && !by_time_) return number(1, name.place);
  Term sum = kind == Kind::table || by_time_ ? Term() : of_definition(name);
  if (kind == Kind::parameter) return sum;
  if (sum) {
    Syntax changed = name;
    changed.name = sum->name;
    changed.index = sum->index;
    changed.inverted = false;
    sum = std::move(changed);
  }
  Term shift = !name.operands.empty() ? of(name.operands[0]) : by_time_ ? number(1, name.place) : Term();
  if (!shift) return sum;
  if (kind == Kind::transform) {
    unsupported(name.place, "the argument of a kernel that is known by its transform",
                "put the change into the transform");
  }
  Syntax slope = name;
  ++slope.primes;
  return plus(std::move(sum), std::move(slope) * std::move(*shift));
}

Term ChainRule::of_switch(const Syntax& function) {
  const Syntax& argument = function.operands[0];
  const std::size_t before = moving_switches_;
  if (!of(argument) && (moving_switches_ == before || !draft_.has_state(argument))) return {};
  if (draft_.is_constant(argument)) {
    const double x = draft_.value(argument).real();
    if (x == (is_call(function, Op::floor) ? std::floor(x) : 0)) {
      does_not_exist(function.place, "this jumps at the present value");
    }
  } else if (draft_.has_state(argument)) {
    unsupported(function.place, "this switch, whose time is not known ahead",
                "write it with min or max, or smooth it with tanh");
  } else {
    ++moving_switches_;
  }
  return {};
}

Term ChainRule::of_extremum(const Syntax& function) {
  Syntax best = function.operands[0];
  Term change = of(best);
  for (std::size_t k = 1; k < function.operands.size(); ++k) {
    const Syntax& next = function.operands[k];
    Term other = of(next);
    const Syntax lead = is_call(function, Op::min) ? next - best : best - next;
    if ((change || other) && draft_.is_constant(lead) && draft_.value(lead) == 0.0) {
      does_not_exist(function.place, "this has a kink at the present value");
    }
    const Syntax keeps = call("step", lead);
    change = plus(times(keeps, std::move(change)), times(1.0 - keeps, std::move(other)));
    best = call(function.name, std::move(best), next);
  }
  return change;
}

// t^(β−1)·E(−c·t^α; α, β) has the transform s^−β/(1 + c·s^−α), whose derivatives do not cancel as it is written.
// Nothing if the argument has another form.
Term ChainRule::by_transform(const Syntax& function) {
  const Syntax& z = function.operands[0];
  if (draft_.has_state(z) || draft_.interval().start != 0) return {};
  const Place place = function.place;
  const Syntax& alpha = function.operands[1];
  const Syntax beta = function.operands.size() > 2 ? function.operands[2] : number(1, place);
  const Syntax t = time_variable(place);
  const Syntax factor = expand_at(draft_, z, number(1, place));
  if (!draft_.is_constant(factor) || draft_.value(factor) == 0.0 || draft_.value(beta).real() <= 0) return {};
  for (const double share : {1e-3, 0.0731, 0.377, 0.983}) {
    const Syntax time = number(share * draft_.interval().length(), place);
    const Syntax ratio = expand_at(draft_, z, time) / (factor * power(time, alpha));
    constexpr double rounding = 1e-13;
    const Term change = of(ratio);
    const double scale = std::abs(rate(alpha)) + std::abs(rate(beta));
    if (std::abs(draft_.value(ratio) - 1.0) > rounding ||
        (change && std::abs(draft_.value(*change)) > 100 * rounding * scale))
      return {};
  }
  const Syntax s = frequency(place);
  Syntax kernel =
      draft_.add(Kind::transform, function.name, power(s, -1.0 * beta) / (1.0 - factor * power(s, -1.0 * alpha)));
  kernel.kind = Syntax::Kind::call;
  kernel.operands = {t};
  return of(function.operands.size() > 2 ? power(t, 1.0 - beta) * std::move(kernel) : kernel);
}

// The functions that have constants among their arguments.
Term ChainRule::of_special(const Syntax& function) {
  const bool bessel = !is_call(function, Op::mittag_leffler);
  const std::size_t variable = bessel ? 1 : 0;
  for (std::size_t k = 0; k < function.operands.size(); ++k) {
    if (k == variable || rate(function.operands[k]) == 0) continue;
    if (Term change = bessel ? Term() : by_transform(function)) return change;
    unsupported(function.operands[k].place, "this argument of " + function.name,
                bessel ? "" : "it can if the first argument is a constant times t^a");
  }
  Term change = of(function.operands[variable]);
  if (!change) return {};
  const auto with_last = [&](double value) {
    Syntax other = function;
    other.operands.resize(bessel ? 2 : 3);
    other.operands[bessel ? 0 : 2] = number(value, function.place);
    return other;
  };
  if (bessel) {
    const double order = draft_.value(function.operands[0]).real();
    const double sign = is_call(function, Op::besselj) ? -1 : 1;
    return 0.5 * (with_last(order - 1) + sign * with_last(order + 1)) * std::move(*change);
  }
  // Term by term in the series: α E′(α, β) = E(α, α + β − 1) + (1 − β) E(α, α + β).
  const double alpha = draft_.value(function.operands[1]).real();
  const double beta = function.operands.size() > 2 ? draft_.value(function.operands[2]).real() : 1;
  return (1 / alpha) * (with_last(alpha + (beta - 1)) + (1 - beta) * with_last(alpha + beta)) * std::move(*change);
}

Syntax ChainRule::slope_of(const Syntax& function) {
  constexpr double erf_scale = 2 * std::numbers::inv_sqrtpi;
  const Syntax& x = function.operands[0];
  const Op op = functions()[function.index].op;
  switch (op) {
    case Op::exp:
      return function;
    case Op::log:
      return power(x, -1);
    case Op::sin:
      return call("cos", x);
    case Op::cos:
      return -1.0 * call("sin", x);
    case Op::tan:
      return 1.0 + power(function, 2);
    case Op::asin:
    case Op::acos:
      return (op == Op::asin ? 1.0 : -1.0) * power(1.0 - power(x, 2), -0.5);
    case Op::atan:
      return power(1.0 + power(x, 2), -1);
    case Op::sinh:
      return call("cosh", x);
    case Op::cosh:
      return call("sinh", x);
    case Op::tanh:
      return 1.0 - power(function, 2);
    case Op::erf:
    case Op::erfc:
      return (op == Op::erf ? erf_scale : -erf_scale) * call("exp", -1.0 * power(x, 2));
    case Op::erfcx:
      return -erf_scale + 2.0 * x * function;
    case Op::gamma:
      if (!draft_.is_constant(x)) break;
      return function *
             number(draft_.is_complex() ? special::digamma(draft_.value(x)) : special::digamma(draft_.value(x).real()),
                    x.place);
    default:
      break;
  }
  unsupported(function.place, quote(function.name) + " of this argument");
}

Term ChainRule::of_function(const Syntax& function) {
  const Op op = functions()[function.index].op;
  if (is_switch(op)) return of_switch(function);
  if (op == Op::min || op == Op::max) return of_extremum(function);
  if (op == Op::besselj || op == Op::besseli || op == Op::mittag_leffler) return of_special(function);
  const Syntax& x = function.operands[0];
  Term change = of(x);
  if (!change) return {};
  if (op == Op::re || op == Op::im || op == Op::conj) return call(function.name, std::move(*change));
  if (op != Op::abs) return slope_of(function) * std::move(*change);
  if (draft_.is_constant(x) && draft_.value(x) == 0.0) {
    does_not_exist(function.place, "this has a kink at the present value");
  }
  if (!draft_.is_complex()) return call("sign", x) * std::move(*change);
  return call("sign", function) * (call("re", call("conj", x) * std::move(*change)) / function);
}

}  // namespace sincconv::reader
