#include "lower/memory.hpp"

#include <utility>

#include "lower/general_terms.hpp"
#include "lower/integrals.hpp"
#include "lower/linear_unknowns.hpp"
#include "sincconv/internal/text.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {

using internal::to_text;

Id Memory::term(const Kernel& kernel, Id integrand, Complex initial, const Origin& origin) {
  if (graph_.equals(integrand, 0) || kernel == Kernel()) return graph_.constant(initial);
  if (const auto [regular, singular] = derivatives->impulses.split(integrand); regular != integrand) {
    const Id smooth = term(kernel, regular, initial, origin);
    return graph_.add(smooth, derivatives->impulses.convolve(kernel, singular));
  }
  for (auto [same, end] = by_integrand_.equal_range(integrand); same != end; ++same) {
    const MemoryTerm<Complex>& other = terms[same->second];
    // An event makes an unknown jump, but not an integral that happens to equal it until then.
    const bool apart = !document_.events.empty() && !origin.syntax != !origins[same->second].syntax;
    if (other.kernel == kernel && other.initial == initial && !apart) return graph_.state(orders.size() + same->second);
  }
  if (terms.size() == limits::memory_terms) {
    fail(origin.syntax ? origin.syntax->place : document_.definitions[origin.unknown].place,
         "the problem has more memory terms than the limit of " + std::to_string(limits::memory_terms),
         "gather convolutions with the same kernel into one");
  }
  by_integrand_.emplace(integrand, terms.size());
  terms.push_back({kernel, initial});
  integrands.push_back(integrand);
  origins.push_back(origin);
  return graph_.state(orders.size() + terms.size() - 1);
}

void Memory::drop_unused(std::vector<Id>& equations, std::vector<Id>& outputs) {
  const std::size_t first = orders.size();
  std::vector<char> used(first + terms.size());
  const auto note = [&](std::span<const Id> roots) {
    for (const Id id : graph_.reachable(roots)) {
      if (graph_[id].op == Op::state) used[graph_[id].index] = 1;
    }
  };
  note(equations);
  note(outputs);
  for (std::size_t k = terms.size(); k-- > 0;) {
    if (used[first + k]) note({&integrands[k], 1});
  }

  std::vector<Id> states(used.size(), no_node);
  const auto renumbered = [&](Id id) {
    return graph_.rebuild(id, [&](const Node& node) { return node.op == Op::state ? states[node.index] : no_node; });
  };
  const auto old_terms = std::exchange(terms, {});
  const auto old_integrands = std::exchange(integrands, {});
  auto old_origins = std::exchange(origins, {});
  by_integrand_.clear();
  for (Use& use : uses_) use.derivatives.clear();
  for (std::size_t k = 0; k < old_terms.size(); ++k) {
    if (!used[first + k]) continue;
    for (internal::Functional& functional : old_origins[k].functionals) {
      for (auto* inputs : {&functional.present, &functional.past, &functional.lagged}) {
        for (std::size_t& state : *inputs) state = state < first ? state : graph_[states[state]].index;
      }
    }
    states[first + k] = term(old_terms[k].kernel, renumbered(old_integrands[k]), old_terms[k].initial, old_origins[k]);
  }
  for (Id& id : equations) id = renumbered(id);
  for (Id& id : outputs) id = renumbered(id);
}

// Each derivative is an integral of the next whole one above it, or of the highest if that comes first. Only a whole
// one has an initial value.
Id Memory::derivative(std::size_t unknown, double order) {
  if (order > orders[unknown] - order_resolution) return derivatives->highest(unknown);
  auto& known = uses_[unknown].derivatives;
  const auto found = std::ranges::find(known, order, &std::pair<double, Id>::first);
  if (found != known.end()) return found->second;
  const double above = std::min(std::floor(order) + 1, orders[unknown]);
  const Complex initial = order == std::floor(order) ? uses_[unknown].initial[static_cast<std::size_t>(order)] : 0;
  const Id id = term(fractional_kernel(above - order), derivative(unknown, above), initial, {nullptr, unknown, order});
  return known.emplace_back(order, id).second;
}

bool Memory::holds_unknown(Id f) const {
  return std::ranges::any_of(graph_.reachable({&f, 1}),
                             [&](Id id) { return graph_[id].op == Op::state && graph_[id].index < orders.size(); });
}

bool Memory::is_set_by_events(Id f, double order) const {
  return std::ranges::any_of(graph_.reachable({&f, 1}), [&](Id id) {
    const std::size_t k = graph_[id].index - orders.size();
    if (graph_[id].op != Op::state || k >= origins.size() || origins[k].syntax) return false;
    const auto sets = [&](const Assignment& change) {
      return change.column == origins[k].unknown && change.primes >= origins[k].order &&
             change.primes < origins[k].order + order;
    };
    return std::ranges::any_of(document_.events,
                               [&](const EventEntry& event) { return std::ranges::any_of(event.set, sets); });
  });
}

Id Memory::add(Id a, Id b) {
  if (graph_.is_constant(a)) std::swap(a, b);
  Node node = graph_[a];
  const double sign = node.op == Op::multiply && graph_.equals(node.a, -1) ? -1 : 1;
  if (sign < 0) node = graph_[node.b];
  if (node.op == Op::state && node.index >= orders.size() && node.index < orders.size() + terms.size() &&
      !graph_.equals(b, 0)) {
    const std::size_t k = node.index - orders.size();
    if (graph_.equals(b, -sign * terms[k].initial)) {
      Origin origin = origins[k];
      origin.from_initial = true;
      return graph_.scale(sign, term(Kernel(terms[k].kernel), integrands[k], 0, origin));
    }
  }
  return graph_.add(a, b);
}

Id Memory::checked_derivative(const Syntax& syntax) {
  const auto [unknown, order] = derivative_in(syntax);
  const std::string& name = document_.definitions[unknown].name;
  if (order > orders[unknown] + order_resolution) {
    fail(syntax.place,
         "the equations determine " + name + " only up to its derivative of order " + to_text(orders[unknown]) +
             ", not " + to_text(order),
         "make this derivative an unknown, with an equation of its own");
  }
  if (orders[unknown] == 0 && syntax.meaning == Meaning::function) {
    fail(syntax.operands[1].place, "the order is 0, but must be positive", "write " + name + " itself");
  }
  return derivative(unknown, order);
}

// RL(y, a) = D(y, a) + Σ y⁽ᵏ⁾(start) (t − start)^(k − a)/Γ(k − a + 1), over the whole k < a.
Id Memory::riemann_liouville(const Syntax& syntax) {
  Id sum = checked_derivative(syntax);
  const auto [unknown, order] = derivative_in(syntax);
  if (order == std::floor(order)) return sum;
  if (!document_.events.empty() && is_set_by_events(derivative(unknown, 0), order)) {
    if (order > orders[unknown] - order_resolution) {
      fail(syntax.place, "an event sets this unknown, but under RL as its highest derivative it cannot jump",
           "use D, whose memory takes the jump in");
    }
    return derivatives->riemann_liouville(derivative(unknown, 0), order, syntax);
  }
  const Id elapsed = graph_.subtract(graph_.time(), graph_.constant(interval.start));
  for (std::size_t k = 0; static_cast<double>(k) < order; ++k) {
    const double power = static_cast<double>(k) - order;
    sum =
        graph_.add(sum, graph_.scale(uses_[unknown].initial[k] / std::tgamma(power + 1), graph_.raise(elapsed, power)));
  }
  return sum;
}

void Memory::define_transform(std::size_t definition, Id transform) {
  kernels->define_transform(definition, transform, bodies_[definition]->place);
}

Id Memory::convolution(const Syntax& syntax) {
  const Syntax& written = syntax.operands[0];
  for (std::size_t k = 0; k < translator_.bound.size(); ++k) {
    if (graph_.is_constant(translator_.bound[k]) || !mentions(written, k)) continue;
    fail(written.place, "the kernel of conv cannot use an argument or a variable of integration",
         "write it as integral(..., s, 0, " + document_.variable + ")");
  }
  if (translator_.holds_unknowns(written)) return convolution_of_unknowns(*this, syntax);
  const bool named = written.meaning == Meaning::declared && !document_.definitions[written.index].table;
  KernelBuilder::Terms parts =
      kernels->function(translator_.translate(written, Scope::lag), (named ? *bodies_[written.index] : written).place);
  return convolved(std::move(parts), translator_.translate(syntax.operands[1], Scope::equation), {&syntax});
}

Id Memory::convolved(KernelBuilder::Terms parts, Id integrand, const Origin& origin) {
  Complex at_once = 0;
  std::erase_if(parts, [&](const internal::KernelTerm& part) {
    const bool impulse = part.delay == 0 && std::holds_alternative<internal::ImpulseShape>(part.shape);
    if (impulse) at_once += part.factor;
    return impulse;
  });
  return graph_.add(term(internal::KernelAccess::make(std::move(parts)), integrand, 0, origin),
                    graph_.scale(at_once, integrand));
}

Id Memory::with_varying_order(const Syntax& call) {
  const Function::Form form = functions()[call.index].form;
  const Syntax& operand = call.operands[0];
  if (form == Function::Form::riemann_liouville) {
    fail(call.operands[1].place, "the order of RL must be a constant", "D(y, a) takes an order that varies");
  }
  const Id order = translator_.translate(call.operands[1], Scope::equation);
  const Id value = translator_.translate(operand, Scope::equation);
  return varying_order(*this, call, form == Function::Form::caputo ? derivatives->caputo(value, 1, call) : value,
                       order);
}

Id Memory::read(const Syntax& call) { return open_integral != nullptr ? open_integral->read(call) : no_node; }

Id Memory::differentiate(Id f, const Syntax& name) { return derivatives->caputo(f, name.primes, name); }

Id Memory::translate(const Syntax& syntax) {
  if (syntax.meaning != Meaning::function) {
    const Id value = checked_derivative(syntax);
    if (syntax.kind != Syntax::Kind::call) return value;
    return value_at(value, translator_.translate(syntax.operands[0], Scope::equation), syntax);
  }
  const Function::Form form = functions()[syntax.index].form;
  if (form == Function::Form::convolution) return convolution(syntax);
  if (form == Function::Form::definite_integral) return IntegralReader(*this, syntax).run();
  if (translator_.varies(syntax.operands[1])) return with_varying_order(syntax);
  const Syntax& operand = syntax.operands[0];
  if (form == Function::Form::integral) {
    const double order = order_of(syntax.operands[1]);
    const Id integrand = translator_.translate(operand, Scope::equation);
    return order == 0 ? integrand : term(fractional_kernel(order), integrand, 0, {&syntax});
  }
  if (differentiates_expression(syntax, document_)) {
    const double order = order_of(syntax.operands[1]);
    const Id f = translator_.translate(operand, Scope::equation);
    return form == Function::Form::caputo ? derivatives->caputo(f, order, syntax)
                                          : derivatives->riemann_liouville(f, order, syntax);
  }
  const Id value = form == Function::Form::caputo ? checked_derivative(syntax) : riemann_liouville(syntax);
  if (operand.kind == Syntax::Kind::call &&
      translator_.translate(operand.operands[0], Scope::equation) != graph_.time()) {
    fail(operand.place, syntax.name + " cannot take a delayed value",
         "make the derivative an unknown w, with the equation w = " + syntax.name + "(" + operand.name +
             ", order), and delay w");
  }
  return value;
}

}  // namespace sincconv::reader
