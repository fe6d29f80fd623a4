// The first look at a problem: its interval, the highest derivative of each unknown, and the initial values that
// those call for.
#include "lower/integrals.hpp"
#include "lower/linear_unknowns.hpp"
#include "lower/memory.hpp"
#include "sincconv/internal/text.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using internal::to_text;

bool is_derivative(const Syntax& syntax) {
  if (syntax.meaning != Meaning::function) return false;
  const Function::Form form = functions()[syntax.index].form;
  return form == Function::Form::caputo || form == Function::Form::riemann_liouville;
}

}  // namespace

Memory::Memory(const Document& document, const Bodies& bodies, Graph& graph, const KnownShapes* earlier,
               Revisions& revisions)
    : orders(document.unknowns),
      guess(document.unknowns),
      times(graph),
      document_(document),
      bodies_(bodies),
      graph_(graph),
      translator_(document, bodies, graph, this),
      uses_(document.unknowns) {
  translator_.parameters();  // their faults come first, whether or not they are used
  read_interval();
  translator_.interval = interval;
  kernels.emplace(document, graph, interval.length(), earlier);
  std::vector<char> visited(bodies.size());
  for (const Syntax& equation : document.equations) find_orders(equation, visited, false);
  read_initial_values();
  derivatives.emplace(document, graph, *this, revisions);
}

void Memory::read_interval() {
  constexpr int digits = 15;
  interval = {translator_.real_constant(document_.start, "the interval"),
              translator_.real_constant(document_.end, "the interval")};
  if (!(interval.start < interval.end) || !std::isfinite(interval.length())) {
    fail(document_.start.place,
         "the interval runs from " + to_text(interval.start, digits) + " to " + to_text(interval.end, digits) +
             ", but must have a positive, finite length",
         "write [start, end] with the start first; time runs forwards");
  }
}

double Memory::order_of(const Syntax& syntax) {
  double order = translator_.real_constant(syntax, "the order");
  if (std::abs(order - std::round(order)) < order_resolution) order = std::round(order);
  if (order < 0 || order > limits::order) {
    fail(syntax.place,
         "the order is " + to_text(order) + ", but must be positive and at most " + std::to_string(limits::order),
         order < 0 ? "I(expr, a) integrates and D(y, a) differentiates, both with a > 0" : "write a system instead");
  }
  return order;
}

// An order that varies is below 1, and is taken of the first derivative.
double Memory::highest_order(const Syntax& syntax) { return translator_.varies(syntax) ? 1 : order_of(syntax); }

// Of an unknown with its primes, or of a call of D or RL.
Memory::Derivative Memory::derivative_in(const Syntax& syntax) {
  if (!is_derivative(syntax)) return {syntax.index, static_cast<double>(syntax.primes)};
  const Syntax& operand = syntax.operands[0];
  return {operand.index, operand.primes + highest_order(syntax.operands[1])};
}

// Of an integral, or of the body of a function with arguments.
void Memory::find_orders_within(const Syntax& syntax, std::vector<char>& visited, bool switched_off) {
  std::vector<Id>& bound = translator_.bound;
  const auto value = [&](const Syntax& operand) {
    return translator_.varies(operand) ? graph_.time() : graph_.constant(translator_.constant(operand, "this"));
  };
  if (!is_integral(syntax)) {
    translator_.count_call(syntax);
    std::vector<Id> values(syntax.operands.size());
    std::ranges::transform(syntax.operands, values.begin(), value);
    std::swap(values, bound);
    find_orders(*bodies_[syntax.index], visited, switched_off);
    bound = std::move(values);
    return;
  }
  // A distributed order is highest at one of its limits.
  const bool of_order = has_order_in(syntax.operands[0], bound.size());
  for (std::size_t k = of_order ? 2 : 3; k < 4; ++k) {
    bound.push_back(of_order ? value(syntax.operands[k]) : graph_.time());
    find_orders(syntax.operands[0], visited, switched_off);
    bound.pop_back();
  }
}

void Memory::find_orders(const Syntax& syntax, std::vector<char>& visited, bool switched_off) {
  switched_off = switched_off || translator_.is_switched_off(syntax);
  const bool declared = syntax.meaning == Meaning::declared;
  const auto note = [&](Derivative derivative) {
    Use& use = uses_[derivative.unknown];
    use.seen = use.seen || !switched_off;
    use.adjustable = use.adjustable || switched_off || (!declared && syntax.operands[1].kind != Syntax::Kind::number);
    if (!switched_off && derivative.order > orders[derivative.unknown]) {
      orders[derivative.unknown] = derivative.order;
      use.highest = syntax.place;
    }
  };
  if (differentiates_expression(syntax, document_)) {
    for (const auto& [unknown, primes] : linear_unknowns(declared ? syntax : syntax.operands[0], document_, bodies_)) {
      note({unknown, primes + (declared ? 0 : highest_order(syntax.operands[1]))});
    }
  } else if (is_derivative(syntax) || (declared && syntax.index < document_.unknowns)) {
    note(derivative_in(syntax));
  }
  if (is_integral(syntax) || (declared && !document_.definitions[syntax.index].arguments.empty())) {
    find_orders_within(syntax, visited, switched_off);
    if (!declared) return;
  } else if (declared) {
    // A definition is visited once as it is, and at most once before that inside a term that is switched off.
    const Definition::Kind kind = document_.definitions[syntax.index].kind;
    const char visit = switched_off ? 1 : 2;
    if ((kind == Definition::Kind::define || kind == Definition::Kind::output || kind == Definition::Kind::kernel) &&
        visited[syntax.index] < visit) {
      visited[syntax.index] = visit;
      std::vector<Id> outer = std::exchange(translator_.bound, {});
      find_orders(*bodies_[syntax.index], visited, switched_off);
      translator_.bound = std::move(outer);
    }
  }
  for (const Syntax& operand : syntax.operands) find_orders(operand, visited, switched_off);
}

void Memory::leave_to_conditions(const std::vector<std::vector<char>>& given) {
  const Place place = document_.conditions.front().place;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < document_.unknowns; ++k) {
    for (std::size_t primes = 0; primes < given[k].size(); ++primes) {
      if (given[k][primes]) continue;
      missing.push_back({k, static_cast<int>(primes), place, {.place = place}});
      names.push_back(primed(document_.definitions[k].name, missing.back().primes));
    }
  }
  if (missing.size() != document_.conditions.size()) {
    fail(place,
         "the problem has " + count_of(document_.conditions.size(), "condition") + " for " +
             count_of(missing.size(), "missing initial value") + (names.empty() ? "" : ": " + join(names)),
         "each condition takes the place of one entry of 'initial'; a first guess for that value goes under 'guess'");
  }
  for (const Assignment& entry : document_.guess) {
    const auto found = std::ranges::find_if(
        missing, [&](const Assignment& other) { return other.column == entry.column && other.primes == entry.primes; });
    if (found == missing.end()) fail(entry.place, "the conditions do not decide this", "they decide " + join(names));
    *found = entry;
    uses_[entry.column].initial[static_cast<std::size_t>(entry.primes)] = translator_.constant(entry.value, "a guess");
  }
}

void Memory::read_initial_values() {
  std::vector<std::vector<char>> given(document_.unknowns);
  for (std::size_t k = 0; k < document_.unknowns; ++k) {
    const Definition& unknown = document_.definitions[k];
    if (!uses_[k].seen) {
      fail(unknown.place, "no equation depends on the unknown " + quote(unknown.name), "use it in one, or remove it");
    }
    uses_[k].initial.resize(static_cast<std::size_t>(std::ceil(orders[k])));
    given[k].resize(uses_[k].initial.size());
  }
  for (const Assignment& entry : document_.initial) {
    const std::size_t k = entry.column;
    const auto primes = static_cast<std::size_t>(entry.primes);
    const double time = entry.time ? translator_.real_constant(*entry.time, "the time") : interval.start;
    if (std::abs(time - interval.start) > slack()) {
      fail(entry.time->place,
           "initial values hold at the start, " + to_text(interval.start) + ", not at " + to_text(time),
           "move the interval's start; values at later times go under 'conditions'");
    }
    const Complex value = translator_.constant(entry.value, "an initial value");
    if (primes < given[k].size()) {
      uses_[k].initial[primes] = value;
      given[k][primes] = 1;
    } else if (primes == 0) {
      guess[k] = value;
    } else if (!uses_[k].adjustable) {
      const std::string& name = document_.definitions[k].name;
      fail(entry.place, "the initial value of " + primed(name, entry.primes) + " cannot be chosen",
           "remove it: the highest derivative of " + name + " has order " + to_text(orders[k]) +
               ", and only those below that order take initial values");
    }
  }
  if (!document_.conditions.empty()) return leave_to_conditions(given);
  for (std::size_t k = 0; k < document_.unknowns; ++k) {
    const auto gap = std::find(given[k].begin(), given[k].end(), 0);
    if (gap == given[k].end()) continue;
    const std::string& name = document_.definitions[k].name;
    const std::string key = primed(name, static_cast<int>(gap - given[k].begin()));
    fail(document_.initial_place.value_or(uses_[k].highest),
         "the initial value of " + key + " is missing: " + name + " has a derivative of order " + to_text(orders[k]),
         document_.initial_place ? "add \"" + key + ": VALUE\" to 'initial'" : "add \"initial: {" + key + ": VALUE}\"");
  }
}

}  // namespace sincconv::reader
