#include "operator/history/general_block.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {
namespace {

using Column = std::array<double, block_nodes>;

/// The values at the Gauss nodes of the polynomial with the given mean Legendre moments.
void values_from_moments(Column moments, double* values) {
  for (std::size_t n = 0; n < block_nodes; ++n) moments[n] *= static_cast<double>(2 * n + 1);
  legendre_series(moments, gauss_rule(block_nodes).nodes, {values, block_nodes});
}

/// The integrands at the points `end − width·lags` of the unit panel.
Matrix interpolate(const Rule& rule, const Matrix& integrands, double end, double width, std::span<const double> lags,
                   std::span<const double> complements) {
  std::vector<double> left(lags.size());
  std::vector<double> right(lags.size());
  for (std::size_t q = 0; q < lags.size(); ++q) {
    left[q] = (end - width) + width * complements[q];
    right[q] = (1 - end) + width * lags[q];
  }
  Matrix basis;
  Matrix values;
  rule.basis(left, right, basis);
  simd::multiply(basis, integrands, values);
  return values;
}

HistoryBlock smooth_part(const Panel& panel, const Matrix& integrands, double end, double width) {
  const auto& lags = gauss_rule(block_nodes).positions;
  Column complements{};
  std::reverse_copy(lags.begin(), lags.end(), complements.begin());
  return {width * panel.length, interpolate(*panel.rule, integrands, end, width, lags, complements)};
}

/// The start of a panel, projected with a tanh-sinh rule that resolves degree 23 and reaches down to 1e-200.
HistoryBlock singular_part(const Panel& panel, const Matrix& integrands, double width) {
  static const SincNodes points(Map::de, 1.0 / 24, 136, 77);
  Matrix samples = interpolate(*panel.rule, integrands, width, width, points.right(), points.left());
  std::vector<double> x(points.size());
  for (std::size_t q = 0; q < x.size(); ++q) x[q] = points.right()[q] - points.left()[q];
  HistoryBlock block{width * panel.length, Matrix(block_nodes, integrands.columns())};
  for (std::size_t c = 0; c < integrands.columns(); ++c) {
    for (std::size_t q = 0; q < x.size(); ++q) samples(q, c) *= points.weights()[q];
    Column moments{};
    add_legendre_moments(x, {samples.column(c), x.size()}, moments);
    values_from_moments(moments, block.values.column(c));
  }
  return block;
}

/// Whether the integrands vary so little before `end` that no kernel can tell them from a polynomial.
bool is_negligible(const Rule& rule, const Matrix& integrands, double end, double tolerance) {
  const auto nodes = rule.left();
  const auto inside = static_cast<std::size_t>(std::lower_bound(nodes.begin(), nodes.end(), end) - nodes.begin());
  for (std::size_t c = 0; c < integrands.columns(); ++c) {
    const double* values = integrands.column(c);
    const auto [lowest, highest] = std::minmax_element(values, values + rule.size());
    const auto [low, high] = std::minmax_element(values, values + std::min(inside + 1, rule.size()));
    if ((*high - *low) * end > tolerance * std::max(std::abs(*lowest), std::abs(*highest))) return false;
  }
  return true;
}

}  // namespace

void append_blocks(const Panel& panel, const Matrix& integrands, const KernelProfile& kernel, double tolerance,
                   std::vector<HistoryBlock>& blocks) {
  if (panel.rule->is_polynomial()) {
    blocks.push_back(smooth_part(panel, integrands, 1, 1));
    return;
  }
  const auto first = static_cast<std::ptrdiff_t>(blocks.size());
  double end = 1;
  while (end * panel.length > kernel.smooth_span((1 - end) * panel.length) && end > tolerance &&
         !is_negligible(*panel.rule, integrands, end, tolerance)) {
    const double width = std::min(end / 2, 0.25);
    blocks.push_back(smooth_part(panel, integrands, end, width));
    end -= width;
  }
  blocks.push_back(singular_part(panel, integrands, end));
  std::reverse(blocks.begin() + first, blocks.end());
}

HistoryBlock merged(const HistoryBlock& older, const HistoryBlock& newer) {
  const GaussRule& gauss = gauss_rule(block_nodes);
  HistoryBlock block{older.width + newer.width, Matrix(block_nodes, older.values.columns())};
  const double near_share = newer.width / block.width;
  const double far_share = older.width / block.width;
  std::array<double, 2 * block_nodes> x{};
  std::array<double, 2 * block_nodes> weights{};
  for (std::size_t q = 0; q < block_nodes; ++q) {
    x[q] = 2 * near_share * gauss.positions[q] - 1;
    x[block_nodes + q] = 1 - 2 * far_share * gauss.positions[block_nodes - 1 - q];
  }
  for (std::size_t c = 0; c < block.values.columns(); ++c) {
    // A constant needs no projection, and taking it out keeps rounding from piling up over many merges.
    const double level = (near_share > far_share ? newer : older).values(block_nodes / 2, c);
    for (std::size_t q = 0; q < block_nodes; ++q) {
      weights[q] = near_share * gauss.weights[q] * (newer.values(q, c) - level);
      weights[block_nodes + q] = far_share * gauss.weights[q] * (older.values(q, c) - level);
    }
    Column moments{level};
    add_legendre_moments(x, weights, moments);
    values_from_moments(moments, block.values.column(c));
  }
  return block;
}

void to_legendre(const Matrix& values, Matrix& coefficients) {
  coefficients.reshape(block_nodes, values.columns());
  for (std::size_t c = 0; c < values.columns(); ++c) {
    gauss_rule(block_nodes).coefficients({values.column(c), block_nodes}, {coefficients.column(c), block_nodes});
  }
}

void add_series(const Matrix& coefficients, double width, double offset, double length,
                std::span<const double> positions, Matrix& out) {
  std::array<double, max_gauss_points> x{};
  std::array<double, max_gauss_points> values{};
  for (std::size_t first = 0; first < positions.size(); first += x.size()) {
    const std::size_t count = std::min(x.size(), positions.size() - first);
    for (std::size_t i = 0; i < count; ++i) x[i] = 2 * ((offset + length * positions[first + i]) / width) - 1;
    for (std::size_t c = 0; c < coefficients.columns(); ++c) {
      legendre_series({coefficients.column(c), coefficients.rows()}, {x.data(), count}, values);
      for (std::size_t i = 0; i < count; ++i) out(first + i, c) += values[i];
    }
  }
}

}  // namespace sincconv::internal
