// What an integrand reads, and at which times.
#include <algorithm>
#include <cmath>
#include <utility>

#include "lower/cuts.hpp"
#include "lower/given_derivative.hpp"
#include "lower/integrals.hpp"

namespace sincconv::reader {
namespace {

using Form = Function::Form;

bool takes_order(const Syntax& syntax) {
  if (syntax.meaning != Meaning::function) return false;
  const Form form = functions()[syntax.index].form;
  return form == Form::caputo || form == Form::integral;
}

}  // namespace

bool mentions(const Syntax& syntax, std::size_t variable) {
  return (syntax.meaning == Meaning::bound && syntax.index == variable) ||
         std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return mentions(operand, variable); });
}

bool has_order_in(const Syntax& syntax, std::size_t variable) {
  return (takes_order(syntax) && mentions(syntax.operands[1], variable)) ||
         std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return has_order_in(operand, variable); });
}

bool IntegralReader::holds_variable(const Syntax& syntax) {
  if (syntax.meaning == Meaning::bound && syntax.index < translator_.bound.size()) {
    return !times_.only(translator_.bound[syntax.index], TwoTimes::of_t);
  }
  return std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return holds_variable(operand); });
}

bool IntegralReader::holds_present(const Syntax& syntax) {
  if (syntax.meaning == Meaning::time) return true;
  if (syntax.meaning == Meaning::bound && syntax.index < translator_.bound.size()) {
    return !times_.only(translator_.bound[syntax.index], TwoTimes::variable);
  }
  if (syntax.meaning == Meaning::declared && syntax.kind == Syntax::Kind::name) return translator_.varies(syntax);
  const bool function =
      syntax.meaning == Meaning::declared && !memory_.document().definitions[syntax.index].arguments.empty();
  if (function && translator_.body_varies(syntax.index)) return true;
  // In a kernel, t is the lag.
  const bool convolution = syntax.meaning == Meaning::function && functions()[syntax.index].form == Form::convolution;
  return std::any_of(syntax.operands.begin() + (convolution ? 1 : 0), syntax.operands.end(),
                     [&](const Syntax& operand) { return holds_present(operand); });
}

// A derivative or an inner integral is the same term as outside, taken at s.
Id IntegralReader::as_function_of_s(const Syntax& call) {
  if (holds_present(call)) {
    const std::string& s = syntax_.operands[1].name;
    fail(call.place, "inside an integral, " + quote(call.name) + " must depend on " + s + " alone or not at all",
         "write its unknowns as y(" + s + "), and take what depends on " + memory_.document().variable + " outside it");
  }
  std::vector<Id> values = translator_.bound;
  for (Id& value : values) value = times_.at_t(value);
  std::swap(values, translator_.bound);
  IntegralReader* const outer = std::exchange(memory_.open_integral, nullptr);
  const Id value = memory_.translate(call);
  memory_.open_integral = outer;
  std::swap(values, translator_.bound);
  return value;
}

Id IntegralReader::note(Reading reading) {
  reading.argument = times_.with_lags(reading.argument);
  const auto same = std::ranges::find_if(readings_, [&](const Reading& other) {
    return other.kind == Reading::Kind::value && other.argument == reading.argument && other.value == reading.value;
  });
  const auto index = static_cast<std::size_t>(same - readings_.begin());
  if (same == readings_.end()) readings_.push_back(reading);
  return times_.leaf(TwoTimes::reading, index);
}

// The derivative of a given function has its impulses only inside the interval.
void IntegralReader::check_jumps_outside(const Syntax& call, Id when) {
  if (!times_.only(when, TwoTimes::time | TwoTimes::variable | TwoTimes::lag)) return;
  Syntax plain = call;
  plain.primes = 0;
  const Id given =
      times_.replace(translator_.at_present(plain, Scope::equation), TwoTimes::present, graph_.constant(1));
  when = times_.replace(when, TwoTimes::lag, graph_.subtract(graph_.time(), times_.s()));
  Interval read = interval_;
  for (const Limit& end : {from_, to_}) {
    if (end.infinite == 0 && !end.is_known(graph_)) continue;
    const Id s = end.infinite == 0
                     ? end.time
                     : graph_.constant(interval_.start + end.infinite * farthest_search * interval_.length());
    const Interval range = range_over(graph_, times_.replace(when, TwoTimes::variable, s), interval_);
    read = {std::min(read.start, range.start), std::max(read.end, range.end)};
  }
  for (const Interval outside : {Interval{read.start, interval_.start}, Interval{interval_.end, read.end}}) {
    if (outside.length() <= memory_.slack() || !may_jump_within(graph_, given, call.primes, outside)) continue;
    fail(call.place, "this derivative may hold an impulse outside the interval, where the integral reads it",
         "let the interval cover every jump of " + call.name + ", or add their effects as terms of their own");
  }
}

Id IntegralReader::read(const Syntax& call) {
  if (call.kind != Syntax::Kind::call) return no_node;
  if (call.meaning == Meaning::function) {
    const Form form = functions()[call.index].form;
    if (form == Form::plain || form == Form::sqrt || form == Form::mod) return no_node;
  } else if (!memory_.document().definitions[call.index].arguments.empty()) {
    return no_node;
  }
  if (!holds_variable(call)) return no_node;
  const auto argument = [&](std::size_t k) { return translator_.translate(call.operands[k], Scope::equation); };
  if (takes_order(call) && holds_variable(call.operands[1])) {
    if (holds_variable(call.operands[0])) {
      fail(call.place, "the variable of integration cannot be both an order and a time", "use one integral for each");
    }
    const bool derivative = functions()[call.index].form == Form::caputo;
    return note({derivative ? Reading::Kind::derivative : Reading::Kind::integral, &call, argument(1)});
  }
  if (call.meaning == Meaning::function) return note({Reading::Kind::value, &call, times_.s(), as_function_of_s(call)});
  const Definition& entry = memory_.document().definitions[call.index];
  if (call.primes == 0 && (entry.of_lag || entry.kind == Definition::Kind::table)) {
    return note({Reading::Kind::kernel, &call, argument(0)});
  }
  const Id value = translator_.at_present(call, Scope::equation);
  const Id when = argument(0);
  if (call.primes > 0 && entry.kind != Definition::Kind::unknown) check_jumps_outside(call, when);
  return graph_[value].on_state ? note({Reading::Kind::value, &call, when, value})
                                : graph_.substitute_time(value, when);
}

// In ∫ k(s) y(t − s) ds or ∫ y(t + s) ds, the time at which the unknowns are read becomes the variable.
void IntegralReader::change_variable() {
  const auto is_value = [](const Reading& reading) { return reading.kind != Reading::Kind::kernel; };
  const auto first = std::ranges::find_if(readings_, is_value);
  if (first == readings_.end()) return;
  const bool of_order = first->kind != Reading::Kind::value;
  if (!of_order && std::ranges::any_of(readings_, [&](const Reading& reading) {
        return is_value(reading) && times_.only(reading.argument, TwoTimes::variable);
      })) {
    return;
  }
  const auto without_lag = [&](Id f) {
    return times_.replace(f, TwoTimes::lag, graph_.subtract(graph_.time(), times_.s()));
  };
  const Id argument = without_lag(first->argument);
  const std::optional<double> slope = times_.slope(argument);
  if (!slope) return;
  const Id offset = times_.replace(argument, TwoTimes::variable, graph_.constant(0));
  const Id old = graph_.scale(1 / *slope, graph_.subtract(times_.s(), offset));
  const auto changed = [&](Id f) { return times_.with_lags(times_.replace(without_lag(f), TwoTimes::variable, old)); };
  const Id pivot = first->argument;
  for (Reading& reading : readings_)
    reading.argument = reading.argument == pivot ? times_.s() : changed(reading.argument);
  integrand_ = graph_.scale(1 / std::abs(*slope), changed(integrand_));
  for (Limit* limit : {&from_, &to_}) {
    limit->infinite *= *slope > 0 ? 1 : -1;
    if (limit->infinite == 0) limit->time = graph_.add(graph_.scale(*slope, limit->time), offset);
  }
  if (*slope < 0) std::swap(from_, to_);
}

Id IntegralReader::kernel_at(std::size_t reading, Id argument) {
  return graph_.substitute_time(translator_.at_present(*readings_[reading].syntax, Scope::time), argument);
}

Id IntegralReader::with_kernel_values(Id f) {
  return times_.replace(f, TwoTimes::kernel,
                        [&](std::size_t reading) { return kernel_at(reading, times_.leaf(TwoTimes::lag)); });
}

Id IntegralReader::resolve(const Reading& reading) {
  const auto index = static_cast<std::size_t>(&reading - readings_.data());
  const Id lag = times_.leaf(TwoTimes::lag);
  const Id argument = times_.with_lags(times_.replace(reading.argument, TwoTimes::reading,
                                                      [&](std::size_t inner) { return resolve(readings_[inner]); }));
  const Syntax& call = *reading.syntax;
  if (reading.kind == Reading::Kind::kernel) {
    return argument == lag ? times_.leaf(TwoTimes::kernel, index) : kernel_at(index, with_kernel_values(argument));
  }
  if (argument == times_.s()) return times_.at_s(reading.value);
  if (times_.only(argument, TwoTimes::of_s)) {
    const Id when = times_.at_t(argument);
    const std::string& s = syntax_.operands[1].name;
    if (!graph_[when].on_state &&
        time_above(graph_, graph_.subtract(when, graph_.time()), memory_.slack(), interval_)) {
      fail(call.place, "this reads " + quote(call.name) + " later than " + s,
           "make that time the variable of integration, and move the limits to match");
    }
    return times_.at_s(memory_.value_at(reading.value, when, call));
  }
  if (argument == graph_.add(graph_.constant(interval_.start), lag))
    return times_.at_lag(reading.value, interval_.start);
  const std::string& t = memory_.document().variable;
  const std::string& s = syntax_.operands[1].name;
  fail(call.place, "inside this integral, " + quote(call.name) + " cannot be read at such a time",
       "unknowns can be read at " + t + ", at " + s + " or earlier, and at " + t + " - " + s +
           (interval_.start == 0 ? "" : " plus the start of the interval"));
}

}  // namespace sincconv::reader
