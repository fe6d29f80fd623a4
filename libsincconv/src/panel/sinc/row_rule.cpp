#include "panel/sinc/row_rule.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

using std::numbers::pi;

double rule_step(const SincNodes& nodes, double order) {
  // Quadrature converges twice as fast in the step as interpolation does. Part of that is spent on the kernel, and all
  // of it where the integrand has a layer next to a singular end.
  constexpr double smooth_end_ratio = 1.3;
  constexpr double singular_end_ratio = 0.5;
  constexpr double coarsest_unknown = 0.125;  // integrates the end-point singularities themselves to rounding
  const Resolution& known = nodes.resolution();
  double step = nodes.map() == Map::de ? nodes.step() : nodes.step() / pi;  // equal spacing at the centre
  step *= known.right_exponent >= 1 ? smooth_end_ratio : singular_end_ratio;
  if (known.right_exponent == 0) step = std::min(step, coarsest_unknown);
  // (1 − τ)^order is a layer of width 1/order.
  return order > 2 ? step / std::log2(order) : step;
}

}  // namespace

SincNodes row_rule(const SincNodes& nodes, double order, int refinement) {
  const Resolution& known = nodes.resolution();
  const double step = std::ldexp(rule_step(nodes, order), -refinement);
  const double depth = -std::log(known.tolerance);
  // Below the distance of the last node to the end, the interpolant is smooth whatever the function is.
  const double singular = std::min(depth / order, depth - std::log(nodes.right().back()));
  const double lag_depth = known.right_exponent > 0 ? depth / (std::min(order, 2.0) + known.right_exponent) : singular;
  const auto count = [&](double reach) { return static_cast<int>(std::ceil(std::asinh(reach / pi) / step)); };
  return {Map::de, step, count(depth + std::log(std::max(order, 1.0))), count(lag_depth)};
}

void integrate_rows(const SincNodes& nodes, const SincNodes& rule, std::span<const double> left,
                    std::span<const double> right, std::vector<double> weights, std::span<const double> integrals,
                    std::span<double> out) {
  const std::size_t rows = left.size();
  const std::size_t last = rule.size() * rows;
  weights.insert(weights.end(), integrals.begin(), integrals.end());
  std::vector<double> from_start(last + rows);
  std::vector<double> to_end(last + rows);
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const double position = rule.left()[q];
    const double lag = rule.right()[q];
    for (std::size_t i = 0; i < rows; ++i) from_start[q * rows + i] = left[i] * position;
    for (std::size_t i = 0; i < rows; ++i) to_end[q * rows + i] = right[i] + left[i] * lag;
    for (std::size_t i = 0; i < rows; ++i) weights[last + i] -= weights[q * rows + i];
  }
  std::copy(left.begin(), left.end(), &from_start[last]);
  std::copy(right.begin(), right.end(), &to_end[last]);
  nodes.basis_sums(rows, from_start, to_end, weights, out);
}

void SincNodes::power_weights(double order, std::span<double> out) const {
  power_weights_at(order, left_, right_, out);
}

void SincNodes::power_weights_at(double order, std::span<const double> left, std::span<const double> right,
                                 std::span<double> out) const {
  require(order > 0 && std::isfinite(order), "the kernel's order", order, "positive and finite");
  const std::size_t rows = left.size();
  if (rows == 0) return;
  const SincNodes rule = row_rule(*this, order, 0);
  // Each row is integrated relative to the kernel's own integral, so that no product underflows.
  std::vector<double> weights;
  weights.reserve((rule.size() + 1) * rows);
  for (std::size_t q = 0; q < rule.size(); ++q) {
    weights.insert(weights.end(), rows, order * rule.weights()[q] * std::pow(rule.right()[q], order - 1));
  }
  std::vector<double> integrals(rows, 1.0);
  integrate_rows(*this, rule, left, right, std::move(weights), integrals, out);
  const double scale = 1 / std::tgamma(order + 1);
  for (std::size_t i = 0; i < rows; ++i) integrals[i] = scale * std::pow(left[i], order);
  for (std::size_t j = 0; j < size(); ++j) {
    for (std::size_t i = 0; i < rows; ++i) out[i + j * rows] *= integrals[i];
  }
}

}  // namespace sincconv::internal
