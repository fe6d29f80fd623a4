// The rules by which the graph builds its nodes. A constant operand of a sum or a product always comes first.
#include <numbers>
#include <utility>

#include "algebra/ball.hpp"
#include "algebra/graph.hpp"

namespace sincconv::reader {

// The time with its root moved by a real constant. The root is kept as two doubles: rounded to one, it would spoil
// sin(t − start + 0.1) on an interval that starts late.
Id Graph::shifted(Id time, Id shift) {
  const Node old = nodes_[time];
  const DoubleDouble root = DoubleDouble(old.value.real(), old.value.imag()) + nodes_[shift].value.real();
  const double low = root.high == 0 ? 0 : old.low + nodes_[shift].low;
  return intern({.op = Op::time, .value = Complex(root.high + 0.0, root.low + 0.0), .low = low + 0.0}, old.a);
}

Id Graph::less_root(Id a, const Operation& time) {
  const Id leading = intern({.value = 0.0 - time.value.real(), .low = 0.0 - time.low});
  return add_constant(intern({.value = 0.0 - time.value.imag()}), add_constant(leading, a));
}

Id Graph::add_constant(Id amount, Id a) {
  constexpr double farthest_root = 1e150;
  const Complex value = nodes_[amount].value;
  if (value == 0.0) return a;
  if (equals(a, 0) && nodes_[a].low == 0) return amount;
  const Node node = nodes_[a];
  if (const auto line = affine(a)) {
    const Id shift = fold({Op::divide}, scale(-1, amount), factor_of(a));
    if (nodes_[shift].value.imag() == 0 && std::abs(nodes_[shift].value) < farthest_root)
      return multiply(factor_of(a), shifted(line->time, shift));
  }
  if (node.op == Op::add && equals(node.a, -value)) return node.b;
  if (node.op == Op::subtract && equals(node.a, -value)) return scale(-1, node.b);

  // value · (1 − f) for those f that are 1 at 0.
  const Complex factor = is_scaled(a) ? nodes_[node.a].value : 1;
  const Node f = is_scaled(a) ? nodes_[node.b] : node;
  if (factor == -value) {
    if (f.op == Op::exp) return multiply(factor_of(a), fold({Op::expm1}, f.a));
    if (f.op == Op::cos) return multiply(scale(2, amount), raise(fold({Op::sin}, scale(0.5, f.a)), 2));
    if (f.op == Op::cosh) return multiply(scale(-2, amount), raise(fold({Op::sinh}, scale(0.5, f.a)), 2));
    if (f.op == Op::erf) return multiply(amount, fold({Op::erfc}, f.a));
    if (f.op == Op::erfc) return multiply(amount, fold({Op::erf}, f.a));
  }
  return factor == -1.0 ? fold({Op::subtract}, amount, node.b) : fold({Op::add}, amount, a);
}

Id Graph::add(Id a, Id b) {
  if (is_constant(b)) std::swap(a, b);
  if (is_constant(a)) return add_constant(a, b);
  if (a == b) return scale(2, a);
  const auto first = affine(a);
  const auto second = affine(b);
  if (first && second && nodes_[first->time].a == nodes_[second->time].a) {
    const Node one = nodes_[first->time];
    const Node other = nodes_[second->time];
    const Complex gap = one.value - other.value;
    const double rounded = gap.real() + gap.imag();
    const DoubleDouble exact = Ball::of(one).value - Ball::of(other).value;
    const Id apart = intern({.value = rounded + 0.0, .low = (exact - rounded).high + 0.0});
    return add_constant(multiply(factor_of(b), apart), multiply(add(factor_of(a), factor_of(b)), first->time));
  }
  const auto negated = [&](Id id) { return is_scaled(id) && equals(nodes_[id].a, -1); };
  if (negated(a) && !negated(b)) std::swap(a, b);
  if (negated(b)) return a == nodes_[b].b ? constant(0) : fold({Op::subtract}, a, nodes_[b].b);
  return fold({Op::add}, std::min(a, b), std::max(a, b));
}

Id Graph::subtract(Id a, Id b) {
  if (a == b && !is_constant(a)) return constant(0);
  return add(a, scale(-1, b));
}

// a − amount, where the amount is constant between jumps. If a is affine in t, this keeps the accuracy of Op::time.
Id Graph::subtract_steady(Id a, Id amount) {
  const auto line = affine(a);
  if (!line || line->slope.imag() != 0 || !nodes_[amount].predictable()) return subtract(a, amount);
  const Node old = nodes_[line->time];
  const Id shift = divide(amount, factor_of(a));
  return multiply(factor_of(a), intern(old, old.a == no_node ? shift : add(old.a, shift)));
}

bool Graph::is_square(Id square, Id root) {
  const Complex factor = is_scaled(root) ? nodes_[nodes_[root].a].value : 1;
  const Node rest = nodes_[is_scaled(root) ? nodes_[root].b : root];
  const auto line = affine(square);
  const auto inner = rest.op == Op::raise && rest.value == 0.5 ? affine(rest.a) : std::nullopt;
  if (!line || !inner) return square == raise(root, 2);
  const Complex mismatch = factor * factor * inner->slope / line->slope - 1.0;
  return line->time == inner->time && std::abs(mismatch) <= time_resolution;
}

Id Graph::multiply(Id a, Id b) {
  if (is_constant(b) || (nodes_[b].steady && !nodes_[a].steady)) std::swap(a, b);
  const Node left = nodes_[a];
  const Node right = nodes_[b];
  if (is_constant(a)) {
    const auto is_one = [](const Node& node) { return node.value == 1.0 && node.low == 0; };
    if (is_constant(b)) return is_one(left) ? b : is_one(right) ? a : fold({Op::multiply}, a, b);
    if (left.value == 0.0) return a;
    if (left.value == 1.0) return b;
    if (is_scaled(b)) return multiply(multiply(a, right.a), right.b);
    return right.op == Op::gate ? intern({Op::gate}, right.a, multiply(a, right.b)) : intern({Op::multiply}, a, b);
  }
  // A switch moves to the outside of its product, so that step(t − 1)*sqrt(t − 1) is 0 before t = 1.
  if (left.steady && !right.steady) {
    if (right.op == Op::gate) return multiply(multiply(a, right.a), right.b);
    return is_scaled(a) ? intern({Op::gate}, left.b, multiply(left.a, b)) : intern({Op::gate}, a, b);
  }
  if (left.op == Op::gate || right.op == Op::gate) {
    const Node& gated = left.op == Op::gate ? left : right;
    const Id other = left.op == Op::gate ? b : a;
    return multiply(gated.a, multiply(gated.b, other));
  }
  // exp(x²)·erfc(x), as tables of transforms print it, would be ∞·0 for large x.
  if (left.op == Op::erfc && right.op != Op::erfc) return multiply(b, a);
  if (right.op == Op::erfc) {
    const bool product = left.op == Op::multiply && nodes_[left.b].op == Op::exp;
    const Node growth = product ? nodes_[left.b] : left;
    if (growth.op == Op::exp && is_square(growth.a, right.a)) {
      return multiply(product ? left.a : constant(1), fold({Op::erfcx}, right.a));
    }
  }
  return a == b ? raise(a, 2) : intern({Op::multiply}, std::min(a, b), std::max(a, b));
}

Id Graph::divide(Id a, Id b) {
  const Node top = nodes_[a];
  if (is_constant(b) && !is_constant(a)) return multiply(fold({Op::divide}, constant(1), b), a);
  if (equals(a, 0) && !is_constant(b)) return a;
  if (top.op == Op::gate) return multiply(top.a, divide(top.b, b));
  if (top.steady && !is_constant(a) && !nodes_[b].steady) return multiply(a, divide(constant(1), b));
  return fold({Op::divide}, a, b);
}

Id Graph::raise(Id a, double exponent) {
  if (exponent == 0) return constant(1);
  return exponent == 1 ? a : fold({Op::raise, 0, exponent}, a);
}

Id Graph::power(Id a, Id b) {
  const Complex base = nodes_[a].value;
  if (equals(a, std::numbers::e)) return call(Op::exp, b);
  if (is_constant(b) && nodes_[b].value.imag() == 0) return raise(a, nodes_[b].value.real());
  if (is_constant(a) && !nodes_[b].steady && base.imag() == 0 && base.real() > 0) {
    return call(Op::exp, multiply(fold({Op::log}, a), b));
  }
  return fold({Op::power}, a, b);
}

Id Graph::mod(Id a, Id period) {
  const Id whole = multiply(period, call(Op::floor, divide(a, period)));
  return nodes_[whole].steady ? subtract_steady(a, whole) : subtract(a, whole);
}

Id Graph::logarithm(Id a) {
  const Node node = nodes_[a];
  const bool near_one = (node.op == Op::add || node.op == Op::subtract) && equals(node.a, 1);
  return fold({Op::log}, a, near_one || affine(a) ? add_constant(constant(-1), a) : no_node);
}

Id Graph::call(const Operation& operation, Id a, Id b) {
  switch (operation.op) {
    case Op::time:
      return subtract_steady(intern(operation), a);
    case Op::add:
      return add(a, b);
    case Op::subtract:
      return subtract(a, b);
    case Op::multiply:
    case Op::gate:
      return multiply(a, b);
    case Op::divide:
      return divide(a, b);
    case Op::power:
      return power(a, b);
    case Op::log:
      return logarithm(a);
    case Op::re:
    case Op::conj:
      return complex_ ? fold(operation, a) : a;
    case Op::im:
      return complex_ ? fold(operation, a) : constant(0);
    default:
      return fold(operation, a, b);
  }
}

}  // namespace sincconv::reader
