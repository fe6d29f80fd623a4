#include "lower/derivatives.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "algebra/derivative.hpp"
#include "algebra/linear_form.hpp"
#include "algebra/piecewise.hpp"
#include "lower/given_derivative.hpp"
#include "lower/memory.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

// Each costs one more lowering of the document.
constexpr std::size_t most_hidden = 200;

// A round raises the order of what is still singular by the gap between two orders of the equation. Where that gap is
// tiny, the solver gets the rest as an unbounded forcing.
constexpr int most_rounds = 12;

}  // namespace

Derivatives::Derivatives(const Document& document, Graph& graph, Memory& memory, Revisions& revisions)
    : impulses(graph, memory),
      document_(document),
      graph_(graph),
      memory_(memory),
      revisions_(revisions),
      first_hidden_(std::max<std::size_t>(memory.orders.size(), 1)) {
  memory.orders.resize(first_hidden_);  // the solver needs one unknown, which is 0 in a file of outputs alone
  memory.orders.insert(memory.orders.end(), revisions.hidden_orders.begin(), revisions.hidden_orders.end());
  memory.guess.resize(memory.orders.size());
  revisions.singular_parts.resize(memory.orders.size());
  highest_.assign(memory.orders.size(), no_node);
}

Id Derivatives::highest(std::size_t unknown) {
  Id& known = highest_[unknown];
  if (known != no_node) return known;
  return known = graph_.add(graph_.state(unknown), impulses.integral(revisions_.singular_parts[unknown], 0));
}

Id Derivatives::caputo(Id f, double order, const Syntax& syntax) {
  for (; order > 1; --order) f = up_to_first(f, 1, syntax);
  return order == 0 ? f : up_to_first(f, order, syntax);
}

// The values at the start count as jumps from 0.
Id Derivatives::riemann_liouville(Id f, double order, const Syntax& syntax) {
  // Caputo's derivative leaves out the jumps that events make. Here they count, so the definition is taken as it
  // stands.
  if (order != std::floor(order) && memory_.is_set_by_events(f, order)) {
    if (order > 1) {
      fail(syntax.place, "an event makes this jump, and its derivative RL is then not integrable",
           "use D, or an order below 1");
    }
    return caputo(integral(f, 1 - order, syntax), 1, syntax);
  }
  Id sum = caputo(f, order, syntax);
  if (order == std::floor(order)) return sum;
  const Id elapsed = graph_.subtract(graph_.time(), graph_.constant(memory_.interval.start));
  for (int k = 0; k < order; ++k) {
    const Complex value = value_at_start(impulses.split(caputo(f, k, syntax)).first, syntax);
    sum = graph_.add(sum, graph_.scale(value / std::tgamma(k + 1 - order), graph_.raise(elapsed, k - order)));
  }
  return sum;
}

Id Derivatives::integral(Id f, double order, const Syntax& syntax) {
  return order < order_resolution ? f : memory_.term(fractional_kernel(order), f, 0, {.syntax = &syntax});
}

Id Derivatives::up_to_first(Id f, double order, const Syntax& syntax) {
  const auto [regular, singular] = impulses.split(f);
  Id sum = impulses.integral(singular, -order);
  Id given = graph_.constant(0);
  Id slope = given;
  Id rest = given;
  for (const auto& [id, factor] : linear_form(graph_, regular).terms) {
    const Node node = graph_[id];
    if (!node.on_state) {
      given = graph_.add(given, graph_.scale(factor, id));
    } else if (const auto direct = node.op == Op::state ? of_state(node.index, order, syntax) : std::nullopt) {
      sum = graph_.add(sum, graph_.scale(factor, *direct));
    } else if (const auto chained = by_chain_rule(id, syntax)) {
      slope = graph_.add(slope, graph_.scale(factor, *chained));
    } else {
      rest = graph_.add(rest, graph_.scale(factor, id));
    }
  }
  if (graph_[rest].on_state) sum = graph_.add(sum, by_hidden_unknown(rest, order, syntax));
  return graph_.add(sum, integral(graph_.add(slope, of_given(given, syntax)), 1 - order, syntax));
}

Id Derivatives::of_given(Id f, const Syntax& syntax) {
  const auto derivative = given_derivative(graph_, f, memory_.interval, syntax);
  if (derivative) return graph_.add(derivative->slope, impulses.integral(derivative->jumps, 0));
  check_features(find_features(graph_, {&f, 1}, memory_.interval, Variable::time), document_, syntax.place,
                 Variable::time);
  fail(syntax.place, "this function cannot be differentiated: it is not sure to be bounded, with an integrable slope",
       "look for a pole, a logarithm or a root that reaches 0, or a transform; or write the derivative out");
}

// A state is smooth enough if it is an integral of at least this order, or has a kernel with a derivative.
std::optional<Id> Derivatives::of_state(std::size_t state, double order, const Syntax& syntax) {
  if (state < memory_.orders.size() || state - memory_.orders.size() >= memory_.terms.size()) return {};
  const std::size_t k = state - memory_.orders.size();
  const Kernel kernel = memory_.terms[k].kernel;
  const Id integrand = memory_.integrands[k];
  const auto parts = internal::KernelAccess::terms(kernel);
  if (parts.empty() || !memory_.origins[k].functionals.empty()) return {};
  const auto* power = std::get_if<internal::PowerShape>(&parts[0].shape);
  if (parts.size() == 1 && power && power->rate == 0.0 && parts[0].delay == 0) {
    if (power->order < order - order_resolution) return {};
    return graph_.scale(parts[0].factor, integral(integrand, power->order - order, syntax));
  }
  auto slope = graph_.is_complex() ? std::nullopt : memory_.kernels->derivative(parts, syntax.place);
  if (!slope) return {};
  return integral(memory_.convolved(std::move(*slope), integrand, {.syntax = &syntax}), 1 - order, syntax);
}

// Whether a switch on the unknowns, or a jump of a given function, takes part.
bool Derivatives::jumps(Id f, const Syntax& syntax) {
  return std::ranges::any_of(graph_.reachable({&f, 1}), [&](Id id) {
    const Node node = graph_[id];
    if (!node.on_state) return false;
    if (node.op == Op::table_value || node.op == Op::inverse_transform) return !is_continuous(graph_, id);
    if (is_switch(node.op) && node.op != Op::table_row) return true;
    return std::ranges::any_of(std::array{node.a, node.b}, [&](Id operand) {
      if (operand == no_node || graph_[operand].on_state) return false;
      const auto derivative = given_derivative(graph_, operand, memory_.interval, syntax);
      return !derivative || !derivative->jumps.heights.empty();
    });
  });
}

std::optional<Id> Derivatives::by_chain_rule(Id f, const Syntax& syntax) {
  if (jumps(f, syntax)) return {};
  Id sum = time_derivative(graph_, f);
  for (const auto& [state, slope] : gradient(graph_, f)) {
    const auto rate = of_state(state, 1, syntax);
    if (!rate) return {};
    sum = graph_.add(sum, graph_.multiply(slope.direct, *rate));
    if (!graph_.equals(slope.conjugate, 0)) {
      sum = graph_.add(sum, graph_.multiply(slope.conjugate, graph_.call(Op::conj, *rate)));
    }
  }
  return sum;
}

Complex Derivatives::value_at_start(Id f, const Syntax& syntax) {
  const std::size_t unknowns = memory_.orders.size();
  const Id given = graph_.rebuild(f, [&](const Node& node) {
    if (node.op != Op::state) return no_node;
    if (node.index >= unknowns + memory_.terms.size()) return graph_.constant(not_a_number);
    if (node.index >= unknowns) return graph_.constant(memory_.terms[node.index - unknowns].initial);
    if (memory_.orders[node.index] > 0) {
      fail(syntax.place, "this needs a higher derivative of an unknown than the equations determine",
           "make the expression an unknown, with an equation and initial values of its own");
    }
    if (std::ranges::count(document_.initial, node.index, &Assignment::column) == 0) {
      const std::string& name = document_.definitions[node.index].name;
      fail(syntax.place, "this derivative needs the initial value of " + name,
           "add \"" + name + ": VALUE\" to 'initial'");
    }
    return graph_.constant(memory_.guess[node.index]);
  });
  const Complex value = value_before_start(graph_, given, memory_.interval);
  if (!std::isfinite(std::abs(value))) {
    fail(syntax.place, "what is differentiated here has no finite value at the start", "check the initial values");
  }
  return value;
}

Id Derivatives::by_hidden_unknown(Id f, double order, const Syntax& syntax) {
  const Complex initial = value_at_start(f, syntax);
  if (!memory_.holds_unknown(f) && jumps(f, syntax)) {
    fail(syntax.place, "this expression in the unknowns may jump, so it cannot be differentiated",
         "differentiate its smooth factors alone, and state the jump's effect under 'events'");
  }
  const auto k = static_cast<std::size_t>(std::ranges::find(hidden_, f) - hidden_.begin());
  std::vector<double>& orders = revisions_.hidden_orders;
  if (k == most_hidden) {
    fail(syntax.place, "more than " + std::to_string(most_hidden) + " nonlinear expressions are differentiated",
         "make each an unknown, with an equation of its own");
  }
  if (k == orders.size() || order > orders[k] + order_resolution) {
    orders.resize(std::max(orders.size(), k + 1));
    orders[k] = order;
    revisions_.singular_parts.clear();
    throw LowerAgain();
  }
  const Id top = highest(first_hidden_ + k);
  if (k == hidden_.size()) {
    hidden_.push_back(f);
    hidden_equations_.push_back(
        graph_.subtract(memory_.term(fractional_kernel(orders[k]), top, initial, {.syntax = &syntax}), f));
  }
  return integral(top, orders[k] - order, syntax);
}

void Derivatives::revise(const std::vector<SingularPart>& more) {
  const bool found = std::ranges::any_of(more, [](const SingularPart& part) { return !part.heights.empty(); });
  if (!found || revisions_.rounds++ >= most_rounds) return;
  for (std::size_t k = 0; k < more.size(); ++k) revisions_.singular_parts[k].add(1, more[k]);
  throw LowerAgain();
}

void Derivatives::take_up_impulses(Id equation) {
  const std::vector<SingularPart> more = impulses.balance({equation});
  for (std::size_t k = 0; k < more.size(); ++k) {
    if (!more[k].heights.empty() && memory_.orders[k] < 1) return;
  }
  revise(more);
}

void Derivatives::finish(std::vector<Id>& equations, std::vector<Id>& outputs) {
  if (hidden_.size() < revisions_.hidden_orders.size()) {  // a jump has since taken one's place
    fail(document_.start.place, "a nonlinear expression is differentiated across a jump of its unknowns",
         "make the expression an unknown, with an equation of its own");
  }
  if (equations.empty()) equations.push_back(graph_.state(0));
  equations.insert(equations.end(), hidden_equations_.begin(), hidden_equations_.end());
  if (!impulses.any()) return;
  revise(impulses.balance(equations));
  const std::vector<std::string> names = column_names(document_);
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    outputs[k] = impulses.written_out(outputs[k], k < names.size() ? "the column " + quote(names[k]) : "a column");
  }
  for (Id& equation : equations) {
    equation = impulses.written_out(equation, "its equation, where no highest derivative takes it up linearly");
  }
}

}  // namespace sincconv::reader
