#include "algebra/parts.hpp"

#include <cmath>
#include <map>

#include "algebra/linear_form.hpp"

namespace sincconv::reader {
namespace {

ComplexParts product(Graph& graph, ComplexParts a, ComplexParts b) {
  return {graph.subtract(graph.multiply(a.real, b.real), graph.multiply(a.imaginary, b.imaginary)),
          graph.add(graph.multiply(a.real, b.imaginary), graph.multiply(a.imaginary, b.real))};
}

std::optional<ComplexParts> from_operands(Graph& graph, const Node& node, ComplexParts a, ComplexParts b) {
  const auto both = [&](Op of_real, Op of_imaginary) {
    return graph.multiply(graph.call(of_real, a.real), graph.call(of_imaginary, a.imaginary));
  };
  switch (node.op) {
    case Op::constant:
      return ComplexParts{graph.constant(node.value.real()), graph.constant(node.value.imag())};
    case Op::add:
    case Op::subtract:
      return ComplexParts{graph.call(node.op, a.real, b.real), graph.call(node.op, a.imaginary, b.imaginary)};
    case Op::multiply:
    case Op::gate:
      return product(graph, a, b);
    case Op::divide:
      if (!graph.equals(b.imaginary, 0)) return {};
      return ComplexParts{graph.divide(a.real, b.real), graph.divide(a.imaginary, b.real)};
    case Op::raise: {
      constexpr double most_products = 8;
      const double p = node.value.real();
      if (p < 1 || p > most_products || p != std::floor(p)) return {};
      ComplexParts power = a;
      for (int k = 1; k < static_cast<int>(p); ++k) power = product(graph, power, a);
      return power;
    }
    case Op::exp:
      return ComplexParts{both(Op::exp, Op::cos), both(Op::exp, Op::sin)};
    case Op::expm1: {
      const Id fall = graph.add(graph.call(Op::cos, a.imaginary), graph.constant(-1));
      return ComplexParts{graph.add(both(Op::expm1, Op::cos), fall), both(Op::exp, Op::sin)};
    }
    case Op::sin:
      return ComplexParts{both(Op::sin, Op::cosh), both(Op::cos, Op::sinh)};
    case Op::cos:
      return ComplexParts{both(Op::cos, Op::cosh), graph.scale(-1, both(Op::sin, Op::sinh))};
    default:
      return {};
  }
}

}  // namespace

std::optional<ComplexParts> split_parts(Graph& graph, Id f) {
  if (graph[f].on_state) return {};
  const Id zero = graph.constant(0);
  std::map<Id, ComplexParts> known;
  const auto parts_of = [&](Id id) {
    return id != no_node && graph[id].imaginary ? known.at(id) : ComplexParts{id, zero};
  };
  for (const Id id : graph.reachable({&f, 1})) {
    const Node node = graph[id];
    if (!node.imaginary) continue;
    const auto parts = from_operands(graph, node, parts_of(node.a), parts_of(node.b));
    if (!parts) return {};
    known[id] = *parts;
  }
  return parts_of(f);
}

Id join_parts(Graph& graph, ComplexParts parts) { return graph.add(parts.real, graph.scale({0, 1}, parts.imaginary)); }

Id with_real_forcing(Graph& graph, Id sum) {
  if (!graph[sum].imaginary || !graph[sum].on_time) return sum;
  const LinearForm form = linear_form(graph, sum);
  Id forcing = graph.constant(form.constant);
  Id rest = graph.constant(0);
  for (const auto& [id, factor] : form.terms) {
    Id& side = graph[id].on_state ? rest : forcing;
    side = graph.add(side, graph.scale(factor, id));
  }
  const auto parts = graph[forcing].on_time && graph[forcing].imaginary ? split_parts(graph, forcing) : std::nullopt;
  return parts ? graph.add(rest, join_parts(graph, *parts)) : sum;
}

}  // namespace sincconv::reader
