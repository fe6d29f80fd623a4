#include "lower/translator.hpp"

#include <algorithm>
#include <utility>

#include "algebra/probe.hpp"
#include "lower/given_derivative.hpp"
#include "lower/kernels.hpp"
#include "sincconv/internal/text.hpp"
#include "special/special.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using Kind = Definition::Kind;
using Form = Function::Form;

constexpr double highest_bessel_order = 100;  // they were checked up to it

}  // namespace

Translator::Translator(const Document& document, const Bodies& bodies, Graph& graph, Unknowns* unknowns)
    : document_(document),
      bodies_(bodies),
      graph_(graph),
      unknowns_(unknowns),
      known_(bodies.size(), {no_node, no_node, no_node, no_node, no_node}),
      dependences_(bodies.size(), Dependence::not_known) {}

Complex Translator::constant(const Syntax& syntax, std::string_view what) {
  const std::string_view outer = std::exchange(what_, what);
  const Id id = translate(syntax, Scope::constant);
  what_ = outer;
  return graph_[id].value;
}

double Translator::real_constant(const Syntax& syntax, std::string_view what) {
  const Complex value = constant(syntax, what);
  if (value.imag() != 0) fail(syntax.place, std::string(what) + " must be real", "take its real part with re(...)");
  return value.real();
}

Id Translator::translate(const Syntax& syntax, Scope scope) {
  if (&syntax == present_) return graph_.time();
  Id id = scope == Scope::equation && !bound.empty() ? unknowns_->read(syntax) : no_node;
  if (id != no_node) return id;
  if (syntax.kind == Syntax::Kind::number) {
    id = graph_.constant(syntax.value);
  } else if (syntax.kind != Syntax::Kind::name && syntax.kind != Syntax::Kind::call) {
    id = combine(syntax, scope);
  } else {
    id = syntax.meaning == Meaning::function ? call(syntax, scope) : name(syntax, scope);
  }
  if (graph_.is_constant(id) && !std::isfinite(std::abs(graph_[id].value))) {
    fail(syntax.place, "this has no finite value",
         "look for an overflow, a pole, a time outside its table, or a root or logarithm of a negative number");
  }
  return id;
}

Id Translator::at_present(const Syntax& call, Scope scope) {
  const Syntax* const outer = std::exchange(present_, call.operands.data());
  const Id value = declared(call, scope);
  present_ = outer;
  return value;
}

Id Translator::as_kernel(std::size_t index) {
  const bool is_table = document_.definitions[index].kind == Kind::table;
  return is_table ? table(index, graph_.time(), Scope::lag) : definition(index, Scope::lag);
}

Translator::Dependence Translator::dependence(const Syntax& syntax) {
  Dependence most = syntax.meaning == Meaning::time ? Dependence::time : Dependence::none;
  if (syntax.meaning == Meaning::bound && syntax.index < bound.size() && !graph_.is_constant(bound[syntax.index])) {
    most = Dependence::time;
  } else if (syntax.meaning == Meaning::function) {
    const Form form = functions()[syntax.index].form;
    if (form != Form::plain && form != Form::sqrt && form != Form::mod) most = Dependence::time;
  } else if (syntax.meaning == Meaning::declared) {
    const Kind kind = document_.definitions[syntax.index].kind;
    if (kind == Kind::unknown) return Dependence::unknowns;
    if (kind == Kind::parameter) return Dependence::none;
    Dependence& known = dependences_[syntax.index];
    if (known == Dependence::not_known) {
      std::vector<Id> outer = std::exchange(bound, {});
      known = kind == Kind::table || kind == Kind::transform ? Dependence::time : dependence(*bodies_[syntax.index]);
      bound = std::move(outer);
    }
    // In f(2), the argument stands for t.
    const bool replaced = !syntax.operands.empty() && document_.definitions[syntax.index].arguments.empty();
    if (!replaced || known == Dependence::unknowns) most = known;
  }
  for (const Syntax& operand : syntax.operands) most = std::max(most, dependence(operand));
  return most;
}

void Translator::count_call(const Syntax& call) {
  if (++calls_ <= limits::function_calls) return;
  fail(call.place, "functions are called more often than the limit of " + std::to_string(limits::function_calls),
       "name the values that are used again under 'define', without arguments");
}

Id Translator::function_call(const Syntax& syntax, Scope scope) {
  count_call(syntax);
  std::vector<Id> values;
  values.reserve(syntax.operands.size());
  for (const Syntax& argument : syntax.operands) values.push_back(translate(argument, scope));
  std::swap(values, bound);
  const Id value = translate(*bodies_[syntax.index], scope);
  bound = std::move(values);
  return value;
}

bool Translator::is_switched_off(const Syntax& syntax) {
  return syntax.kind == Syntax::Kind::product &&
         std::any_of(syntax.operands.begin(), syntax.operands.end(), [&](const Syntax& factor) {
           return !factor.inverted && factor.meaning == Meaning::declared &&
                  document_.definitions[factor.index].kind == Kind::parameter &&
                  graph_.equals(definition(factor.index, Scope::constant), 0);
         });
}

Id Translator::combine(const Syntax& syntax, Scope scope) {
  if (syntax.kind == Syntax::Kind::power) {
    const Id base = translate(syntax.operands[0], scope);
    return graph_.power(base, translate(syntax.operands[1], scope));
  }
  if (scope == Scope::equation && is_switched_off(syntax)) return graph_.constant(0);
  const bool sum = syntax.kind == Syntax::Kind::sum;
  Id result = graph_.constant(sum ? 0 : 1);
  for (const Syntax& operand : syntax.operands) {
    const Id id = translate(operand, scope);
    if (sum) {
      const Id term = operand.inverted ? graph_.scale(-1, id) : id;
      result = scope == Scope::equation ? unknowns_->add(result, term) : graph_.add(result, term);
    } else if (operand.inverted) {
      if (graph_.equals(id, 0)) fail(operand.place, "division by zero", "check the parameters that this uses");
      result = graph_.divide(result, id);
    } else {
      result = graph_.multiply(result, id);
    }
  }
  return result;
}

void Translator::out_of_scope(const Syntax& syntax, Scope scope) const {
  const std::string word = quote(syntax.name);
  if (scope == Scope::constant) {
    fail(syntax.place, std::string(what_) + " must be a constant, but it uses " + word,
         what_ == "a parameter" ? "an expression that changes with time goes under 'define'"
                                : "use numbers and parameters here; in a call, check the order of the arguments");
  }
  if (scope == Scope::transform) {
    fail(syntax.place, "a Laplace transform cannot use " + word,
         "write it in s; for a function of the lag t, leave out 'laplace:'");
  }
  if (scope == Scope::lag) {
    fail(syntax.place, "a kernel depends on the lag t alone, and cannot use " + word,
         "the kernel comes first and the integrand second: conv(exp(-t), y)");
  }
  fail(syntax.place, "this must be a function of t alone, but it uses " + word,
       "histories, exact solutions and a definition that is called as f(...) cannot use the unknowns");
}

Id Translator::name(const Syntax& syntax, Scope scope) {
  if (syntax.meaning == Meaning::bound) {
    if (scope == Scope::constant && !graph_.is_constant(bound[syntax.index])) out_of_scope(syntax, scope);
    return bound[syntax.index];
  }
  if (scope == Scope::transform && syntax.name == "s" && syntax.kind == Syntax::Kind::name) return graph_.state(0);
  switch (syntax.meaning) {
    case Meaning::constant:
      return graph_.constant(syntax.value);
    case Meaning::imaginary:
      return graph_.constant({0, 1});
    case Meaning::declared:
      return declared(syntax, scope);
    case Meaning::infinity:
      fail(syntax.place, "every number must be finite", quote(syntax.name) + " can only be a limit of an integral");
    case Meaning::frequency:
      fail(syntax.place, "unknown name 's'",
           "s belongs in transforms, k: {laplace: 1/(s + 1)}, and in integrals: "
           "conv(exp(-t), y) is integral(exp(-(t - s))*y(s), s, 0, t)");
    default:
      if (scope == Scope::constant || scope == Scope::transform) out_of_scope(syntax, scope);
      return graph_.time();
  }
}

Id Translator::definition(std::size_t index, Scope scope) {
  const Definition& entry = document_.definitions[index];
  if (entry.kind == Kind::parameter) scope = Scope::constant;
  Id& known = known_[index][static_cast<std::size_t>(scope)];
  if (known != no_node) return known;
  if (entry.kind == Kind::parameter) return known = graph_.constant(constant(*bodies_[index], "a parameter"));
  std::vector<Id> outer = std::exchange(bound, {});
  const Id value = translate(*bodies_[index], entry.kind == Kind::transform ? Scope::transform : scope);
  bound = std::move(outer);
  if (entry.kind != Kind::transform || scope == Scope::transform) return known = value;
  unknowns_->define_transform(index, value);
  return known = graph_.kernel(index, no_node);
}

std::vector<Complex> Translator::parameters() {
  std::vector<Complex> values(bodies_.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (document_.definitions[k].kind == Kind::parameter) values[k] = graph_[definition(k, Scope::constant)].value;
  }
  return values;
}

Id Translator::declared(const Syntax& syntax, Scope scope) {
  const Definition& entry = document_.definitions[syntax.index];
  const bool called = syntax.kind == Syntax::Kind::call;
  if (!entry.arguments.empty()) {
    if (syntax.primes > 0)
      fail(syntax.place, "a function with arguments cannot take a prime", "write its derivative out");
    return function_call(syntax, scope);
  }
  if (entry.kind == Kind::unknown) {
    if (scope != Scope::equation) out_of_scope(syntax, scope);
    return unknowns_->translate(syntax);
  }
  if (entry.kind == Kind::transform &&
      (called || syntax.primes > 0 || (scope != Scope::lag && scope != Scope::transform))) {
    return transform_value(syntax, scope);
  }
  if (!called && (entry.kind == Kind::table || entry.kind == Kind::kernel)) {
    if (scope == Scope::constant || scope == Scope::transform) out_of_scope(syntax, scope);
    // On paper k*y is a convolution, so it must not pass for a product.
    if (entry.of_lag && scope == Scope::equation) {
      fail(syntax.place, quote(entry.name) + " is a kernel",
           "write conv(" + entry.name + ", y) for a convolution, or " + entry.name + "(t) for its value at t");
    }
  }
  if (syntax.primes > 0) return primed_name(syntax, scope);
  if (!called && entry.kind != Kind::table) return definition(syntax.index, scope);
  const Id argument = called ? translate(syntax.operands[0], scope) : graph_.time();
  if (entry.kind == Kind::table) return table(syntax.index, argument, scope);
  if (argument == graph_.time() && !entry.of_lag) return definition(syntax.index, scope);
  return graph_.substitute_time(definition(syntax.index, Scope::time), argument);
}

Id Translator::table(std::size_t index, Id argument, Scope scope) {
  const Id value = graph_.interpolate(document_.definitions[index].continued, argument);
  return scope == Scope::lag && argument == graph_.time() ? graph_.kernel(index, value) : value;
}

Id Translator::transform_value(const Syntax& syntax, Scope scope) {
  const std::string& name = syntax.name;
  if (syntax.primes > 0) {
    fail(syntax.place, "the kernel " + quote(name) + " is known by its transform, and cannot take a prime",
         "the transform of its derivative is s times its own, less its value at 0");
  }
  if (syntax.kind != Syntax::Kind::call || scope == Scope::transform) {
    fail(syntax.place, "the kernel " + quote(name) + " is known only by its transform, so it has no values here",
         scope == Scope::transform
             ? "in a transform, write " + name + " without an argument"
             : "write conv(" + name + ", y) for a convolution, or " + name + "(t) for its value at t");
  }
  const Id argument = translate(syntax.operands[0], scope);
  double reach = interval ? std::max(interval->length(), interval->end) : 0;
  if (graph_[argument].on_time || graph_.is_constant(argument)) {
    const double highest = Bounds(graph_, interval.value_or(Interval{0, 1})).of(argument).high;
    if (std::isfinite(highest)) reach = std::max(reach, highest);
  }
  reach = reach > 0 ? 1.01 * reach : 1;  // its end is a breakpoint, which should lie clear of the interval
  const auto [known, fresh] = inverses_.try_emplace({syntax.index, reach}, no_node);
  if (fresh) {
    const Id transform = definition(syntax.index, Scope::transform);
    known->second = KernelBuilder(document_, graph_, reach, nullptr).inverse(transform, bodies_[syntax.index]->place);
  }
  return graph_.substitute_time(known->second, argument);
}

// f′(x) is the derivative of f, taken at x. Only at t, or at t less a constant, can it hold the impulse of a jump.
Id Translator::primed_name(const Syntax& syntax, Scope scope) {
  const Definition& entry = document_.definitions[syntax.index];
  const bool called = syntax.kind == Syntax::Kind::call;
  if (!called && (scope == Scope::constant || scope == Scope::transform)) out_of_scope(syntax, scope);
  const Id argument = called ? translate(syntax.operands[0], scope) : graph_.time();
  const bool in_step = scope == Scope::equation && graph_[argument].op == Op::time && graph_[argument].a == no_node;
  const Id at = in_step ? argument : graph_.time();
  const bool with_unknowns = in_step && argument == graph_.time() && !entry.of_lag;
  const Id f = entry.kind == Kind::table
                   ? table(syntax.index, at, Scope::time)
                   : graph_.substitute_time(definition(syntax.index, with_unknowns ? scope : Scope::time), at);
  if (in_step) return unknowns_->differentiate(f, syntax);
  return graph_.substitute_time(slope_without_jumps(graph_, f, syntax.primes, syntax.place), argument);
}

double Translator::parameter_of(const Syntax& call, std::size_t position, double least, double most) {
  const Syntax& argument = call.operands[position];
  const std::string usage = call.name + "(" + std::string(functions()[call.index].arguments) + ")";
  const std::string what = "argument " + std::to_string(position + 1) + " of " + usage;
  const double value = real_constant(argument, what);
  if (value < least || value > most) {
    fail(argument.place,
         what + " is " + internal::to_text(value) + ", but must be from " + internal::to_text(least) + " to " +
             internal::to_text(most),
         "check the order of the arguments");
  }
  return value;
}

Id Translator::call(const Syntax& syntax, Scope scope) {
  const Function& function = functions()[syntax.index];
  const auto argument = [&](std::size_t k) { return translate(syntax.operands[k], scope); };
  if (function.form == Form::sqrt) return graph_.raise(argument(0), 0.5);
  if (function.form == Form::mod) {
    const Id value = argument(0);
    const Id period = argument(1);
    if (graph_.equals(period, 0)) fail(syntax.operands[1].place, "the period is zero", "write mod(x, period)");
    return graph_.mod(value, period);
  }
  if (function.form != Form::plain) {
    if (scope != Scope::equation) out_of_scope(syntax, scope);
    return unknowns_->translate(syntax);
  }
  if (function.op == Op::besselj || function.op == Op::besseli) {
    const double order = parameter_of(syntax, 0, -highest_bessel_order, highest_bessel_order);
    return graph_.call({function.op, 0, order}, argument(1));
  }
  if (function.op == Op::mittag_leffler) {
    const double alpha = parameter_of(syntax, 1, MittagLeffler::least_alpha, MittagLeffler::highest_alpha);
    const double beta = syntax.operands.size() > 2
                            ? parameter_of(syntax, 2, MittagLeffler::least_beta, MittagLeffler::highest_beta)
                            : 1;
    return graph_.mittag_leffler(argument(0), alpha, beta);
  }
  Id result = argument(0);
  if (syntax.operands.size() == 1) return graph_.call(function.op, result);
  for (std::size_t k = 1; k < syntax.operands.size(); ++k) result = graph_.call(function.op, result, argument(k));
  return result;
}

}  // namespace sincconv::reader
