#include "algebra/wide_range.hpp"

#include <algorithm>
#include <optional>

#include "special/special.hpp"

namespace sincconv::reader {
namespace {

using Wide = std::complex<long double>;

/// Exponents below this stay in the mantissa, where a product of a few is still finite.
constexpr double large = 100;

/// mantissa·exp(exponent). The exponent is complex, so that equal ones cancel exactly, with their phases.
struct Scaled {
  Complex mantissa;
  Wide exponent = 0;

  [[nodiscard]] Complex value() const {
    if (exponent == 0.0L || mantissa == 0.0) return mantissa;
    constexpr long double vanishing = -2000;
    return exponent.real() < vanishing ? 0 : Complex(Wide(mantissa) * std::exp(exponent));
  }
};

Scaled sum(Scaled a, Scaled b) {
  if (a.mantissa == 0.0 || (b.mantissa != 0.0 && b.exponent.real() > a.exponent.real())) std::swap(a, b);
  return {a.mantissa + Scaled{b.mantissa, b.exponent - a.exponent}.value(), a.exponent};
}

/// The function at z, if it is very large or very small there.
std::optional<Scaled> far_out(const Operation& operation, Complex z) {
  const double side = std::copysign(1.0, z.real());
  const bool far = std::abs(z.real()) > large;
  const double order = operation.value.real();
  if (operation.op == Op::exp && far) return Scaled{1, z};
  if (operation.op == Op::expm1 && z.real() > large) return Scaled{1, z};
  if (operation.op == Op::cosh && far) return Scaled{0.5, side * z};
  if (operation.op == Op::sinh && far) return Scaled{side / 2, side * z};
  if (operation.op == Op::besseli && z.real() > large) return Scaled{special::scaled_besseli(order, z), z};
  if (operation.op == Op::gamma && z.real() > 0 && std::abs(z) > large / 3) return Scaled{1, special::log_gamma(z)};
  if (operation.op == Op::erfc && z.real() > 0 && std::norm(z) > large) {
    return Scaled{special::erfcx(z), -Wide(z) * Wide(z)};
  }
  return {};
}

Scaled apply_to(const Node& node, const Scaled& a, const Scaled* b) {
  const auto plainly = [&](Complex x, Complex y) {
    Complex value = 0;
    apply(node, &x, b != nullptr ? &y : nullptr, &value, 1);
    return value;
  };
  if (b != nullptr) {
    if (node.op == Op::add) return sum(a, *b);
    if (node.op == Op::subtract) return sum(a, {-b->mantissa, b->exponent});
    if (node.op == Op::multiply) return {a.mantissa * b->mantissa, a.exponent + b->exponent};
    if (node.op == Op::divide) return {a.mantissa / b->mantissa, a.exponent - b->exponent};
    return {plainly(a.value(), b->value())};
  }
  const long double power = node.value.real();
  if (node.op == Op::raise && power == std::floor(power)) return {plainly(a.mantissa, 0), power * a.exponent};
  const Complex z = a.value();
  if (const auto scaled = far_out(node, z)) return *scaled;
  return {plainly(z, 0)};
}

}  // namespace

WideRangeFunction::WideRangeFunction(const Graph& graph, Id f) : resources_(graph.resources()) {
  const std::vector<Id> ids = graph.reachable({&f, 1});
  for (const Id id : ids) {
    Node& node = nodes_.emplace_back(graph[id]);
    for (Id* operand : {&node.a, &node.b}) {
      if (*operand != no_node) *operand = static_cast<Id>(std::ranges::lower_bound(ids, *operand) - ids.begin());
    }
  }
}

bool WideRangeFunction::is_needed() const {
  return std::ranges::any_of(nodes_, [](const Node& node) { return far_out(node, 2 * large).has_value(); });
}

void WideRangeFunction::operator()(std::span<const Complex> s, std::span<Complex> values) const {
  std::vector<Scaled> scaled(nodes_.size());
  for (std::size_t i = 0; i < s.size(); ++i) {
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const Node& node = nodes_[k];
      if (node.a == no_node) {
        scaled[k] = {node.op == Op::constant ? node.value : s[i]};
      } else {
        scaled[k] = apply_to(node, scaled[node.a], node.b != no_node ? &scaled[node.b] : nullptr);
      }
    }
    values[i] = scaled.back().value();
  }
}

}  // namespace sincconv::reader
