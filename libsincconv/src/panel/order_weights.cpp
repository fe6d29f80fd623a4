// The derivative of a rule's power weights by the order.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "panel/nodes_of.hpp"
#include "panel/sinc/row_rule.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/panel.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

namespace {

// Each row is integrated relative to x^order, so that no product underflows.
void sinc_log_power_weights(const SincNodes& nodes, double order, Matrix& out) {
  const std::size_t n = nodes.size();
  const SincNodes rule = row_rule(nodes, order, 0);
  const double shift = log_power(order, 1) * std::tgamma(order);
  std::vector<double> integrals(n);
  for (std::size_t i = 0; i < n; ++i) integrals[i] = std::log(nodes.left()[i]) + shift - 1 / order;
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

}  // namespace

// The kernel's integral is taken exactly, and the tanh-sinh rule gets what vanishes at lag 0.
void log_power_weights(const Rule& rule, double order, Matrix& out) {
  if (const SincNodes* nodes = nodes_of(rule)) return sinc_log_power_weights(*nodes, order, out);
  // The rule then integrates to rounding, or well within what the nodes can interpolate.
  const std::size_t n = rule.size();
  const double step = std::min(1.0 / 8, (rule.is_polynomial() ? 1.5 : 4.0) / static_cast<double>(n));
  const auto reach = static_cast<int>(3.2 / step) + 1;  // to a distance of 1e-17 from an end
  std::vector<double> positions;
  std::vector<double> lags;
  std::vector<double> logarithms;
  std::vector<double> weights;
  for (int k = -reach; k <= reach; ++k) {
    const double odds = std::exp(std::numbers::pi * std::sinh(k * step));
    positions.push_back(odds / (1 + odds));
    lags.push_back(1 / (1 + odds));
    logarithms.push_back(std::log(lags.back()));
    weights.push_back(step * std::numbers::pi * std::cosh(k * step) * positions.back() * std::pow(lags.back(), order) /
                      std::tgamma(order));
  }
  const double shift = log_power(order, 1) * std::tgamma(order);
  const double factorial = std::tgamma(order + 1);
  out.zero(n, n);
  Matrix cardinals;
  std::vector<double> row(positions.size());
  std::vector<double> from_start(positions.size());
  std::vector<double> to_end(positions.size());
  for (std::size_t i = 0; i < n; ++i) {
    const double x = rule.left()[i];
    for (std::size_t q = 0; q < positions.size(); ++q) {
      from_start[q] = x * positions[q];
      to_end[q] = rule.right()[i] + x * lags[q];
    }
    rule.basis(from_start, to_end, cardinals);
    const double scale = std::pow(x, order);
    const double logarithm = std::log(x) + shift;
    for (std::size_t q = 0; q < positions.size(); ++q) {
      row[q] = scale * weights[q] * (logarithm + logarithms[q]);
      cardinals(q, i) -= 1;
    }
    simd::multiply(1, row.size(), n, row.data(), 1, cardinals.data(), row.size(), &out(i, 0), n, false);
    out(i, i) += scale * (logarithm - 1 / order) / factorial;
  }
}

}  // namespace sincconv::internal
