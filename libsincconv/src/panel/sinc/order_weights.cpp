// The derivative of a Sinc rule's power weights by the order.
#include "panel/sinc/order_weights.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "panel/sinc/row_rule.hpp"
#include "sincconv/internal/log_power.hpp"

namespace sincconv::internal {

// Each row is integrated relative to x^order, so that no product underflows.
void sinc_log_power_weights(const SincNodes& nodes, double order, Matrix& out) {
  const std::size_t n = nodes.size();
  const SincNodes rule = row_rule(nodes, order, 0);
  const double shift = log_power_offset(1 + order);
  std::vector<double> integrals(n);
  for (std::size_t i = 0; i < n; ++i) integrals[i] = std::log(nodes.left()[i]) + shift;
  std::vector<double> weights;
  weights.reserve((rule.size() + 1) * n);
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const double weight = order * rule.weights()[q] * std::pow(rule.right()[q], order - 1);
    const double logarithm = std::log(rule.right()[q]) + 1 / order;
    for (const double integral : integrals) weights.push_back(weight * (integral + logarithm));
  }
  out.reshape(n, n);
  integrate_rows(nodes, rule, nodes.left(), nodes.right(), std::move(weights), integrals, out.all());
  const double factorial = std::tgamma(order + 1);
  for (std::size_t i = 0; i < n; ++i) {
    const double scale = std::pow(nodes.left()[i], order) / factorial;
    for (std::size_t j = 0; j < n; ++j) out(i, j) *= scale;
  }
}

}  // namespace sincconv::internal
