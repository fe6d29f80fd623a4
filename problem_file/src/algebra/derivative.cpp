#include "algebra/derivative.hpp"

#include <numbers>

#include "algebra/worklist.hpp"

namespace sincconv::reader {
namespace {

// The derivative of a holomorphic or real node by its first or second operand.
Id partial(Graph& g, Id id, bool first) {
  const Node node = g[id];
  const Id a = node.a;
  const Id b = node.b;
  const Id one = g.constant(1);
  const double p = node.value.real();
  const auto square = [&](Id x) { return g.raise(x, 2); };
  const auto bessel = [&](double order) { return g.call({node.op, 0, order}, a); };
  constexpr double erf_scale = 2 * std::numbers::inv_sqrtpi;
  switch (node.op) {
    case Op::add:
      return one;
    case Op::subtract:
      return g.constant(first ? 1 : -1);
    case Op::multiply:
    case Op::gate:
      return first ? b : a;
    case Op::divide:
      return g.divide(first ? one : g.scale(-1, id), b);
    case Op::power:
      return first ? g.multiply(b, g.power(a, g.subtract(b, one))) : g.multiply(id, g.call(Op::log, a));
    case Op::raise:
      return g.scale(p, g.raise(a, p - 1));
    case Op::exp:
      return id;
    case Op::expm1:
      return g.call(Op::exp, a);
    case Op::log:
      return first ? g.divide(one, a) : g.constant(0);
    case Op::sin:
      return g.call(Op::cos, a);
    case Op::cos:
      return g.scale(-1, g.call(Op::sin, a));
    case Op::tan:
      return g.add(one, square(id));
    case Op::asin:
    case Op::acos:
      return g.scale(node.op == Op::asin ? 1 : -1, g.raise(g.subtract(one, square(a)), -0.5));
    case Op::atan:
      return g.divide(one, g.add(one, square(a)));
    case Op::sinh:
      return g.call(Op::cosh, a);
    case Op::cosh:
      return g.call(Op::sinh, a);
    case Op::tanh:
      return g.subtract(one, square(id));
    case Op::abs:
      return g.call(Op::sign, a);
    case Op::min:
    case Op::max: {
      const Id takes_first = g.call(Op::step, node.op == Op::min ? g.subtract(b, a) : g.subtract(a, b));
      return first ? takes_first : g.subtract(one, takes_first);
    }
    case Op::gamma:
      return g.multiply(id, g.call(Op::digamma, a));
    case Op::erf:
    case Op::erfc:
      return g.scale(node.op == Op::erf ? erf_scale : -erf_scale, g.call(Op::exp, g.scale(-1, square(a))));
    case Op::erfcx:
      return g.subtract(g.scale(2, g.multiply(a, id)), g.constant(erf_scale));
    case Op::besselj:
      return g.scale(0.5, g.subtract(bessel(p - 1), bessel(p + 1)));
    case Op::besseli:
      return g.scale(0.5, g.add(bessel(p - 1), bessel(p + 1)));
    case Op::mittag_leffler: {
      // Term by term in the series: α E′(α, β) = E(α, α + β − 1) + (1 − β) E(α, α + β).
      const double beta = node.value.imag();
      const Id second = beta == 1 ? g.constant(0) : g.scale(1 - beta, g.mittag_leffler(a, p, p + beta));
      return g.scale(1 / p, g.add(g.mittag_leffler(a, p, p + (beta - 1)), second));
    }
    case Op::inverse_transform: {  // a difference quotient, which is enough for a Jacobian
      constexpr double step = 1e-6;
      const Id rise = g.subtract(g.call(node, g.scale(1 + step, a)), g.call(node, g.scale(1 - step, a)));
      return g.multiply(g.call(Op::sign, a), g.divide(rise, g.scale(2 * step, a)));
    }
    case Op::table_value:
      return g.call({.op = node.op, .index = node.index + 1, .table = node.table}, a, b);
    case Op::re:
    case Op::conj:
      return one;
    case Op::im:
      return g.constant(0);
    default:
      return g.constant(not_a_number);
  }
}

Slope complex_partial(Graph& g, Id id, bool first) {
  const Node node = g[id];
  switch (node.op) {
    case Op::re:
      return {g.constant(0.5), g.constant(0.5)};
    case Op::im:
      return {g.constant({0, -0.5}), g.constant({0, 0.5})};
    case Op::conj:
      return {g.constant(0), g.constant(1)};
    case Op::abs: {
      const Id nonzero = g.call(Op::sign, id);
      const Id half_direction = g.divide(node.a, g.scale(2, id));
      return {g.multiply(nonzero, g.call(Op::conj, half_direction)), g.multiply(nonzero, half_direction)};
    }
    case Op::inverse_transform:
    case Op::table_value: {
      const Id half = g.scale(0.5, partial(g, id, first));
      return {half, half};
    }
    default:
      return {partial(g, id, first), g.constant(0)};
  }
}

// Carries df/dnode down from f to each leaf of the given kind.
template <class Visit>
void accumulate(Graph& g, Id f, Op leaf, Visit visit) {
  const Id zero = g.constant(0);
  const bool wirtinger = g.is_complex() && leaf == Op::state;
  const auto varies = [&](Id id) {
    return id != no_node && !g[id].steady && (leaf == Op::state ? g[id].on_state : g[id].on_time);
  };
  const auto add = [&](Slope a, Slope b) { return Slope{g.add(a.direct, b.direct), g.add(a.conjugate, b.conjugate)}; };
  Worklist<Slope> waiting;
  if (varies(f)) waiting.push(f, {g.constant(1), zero});
  while (!waiting.empty()) {
    const auto [id, above] = waiting.pop(add);
    const Node node = g[id];
    if (node.op == leaf) {
      visit(node, above);
      continue;
    }
    for (const bool first : {true, false}) {
      const Id operand = first ? node.a : node.b;
      if (!varies(operand)) continue;
      const Slope local = wirtinger ? complex_partial(g, id, first) : Slope{partial(g, id, first), zero};
      waiting.push(operand, {g.multiply(above.direct, local.direct),
                             wirtinger ? g.multiply(above.direct, local.conjugate) : zero});
      if (above.conjugate == zero) continue;
      waiting.push(operand, {g.multiply(above.conjugate, g.call(Op::conj, local.conjugate)),
                             g.multiply(above.conjugate, g.call(Op::conj, local.direct))});
    }
  }
}

}  // namespace

std::vector<Partial> gradient(Graph& graph, Id f) {
  std::vector<Partial> partials;
  accumulate(graph, f, Op::state, [&](const Node& state, Slope slope) { partials.push_back({state.index, slope}); });
  return partials;
}

Id time_derivative(Graph& graph, Id f) {
  Id sum = graph.constant(0);
  accumulate(graph, f, Op::time, [&](const Node& /*time*/, Slope slope) { sum = graph.add(sum, slope.direct); });
  return sum;
}

}  // namespace sincconv::reader
