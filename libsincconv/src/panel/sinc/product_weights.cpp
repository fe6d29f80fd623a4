// Product weights of a general kernel. The tanh-sinh rule serves wherever it reproduces the kernel's moments; a kernel
// with kinks, jumps or fast oscillation is integrated piece by piece with its own quadrature.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

#include "panel/sinc/row_rule.hpp"
#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::internal {
namespace {

/// KernelProfile gives no values below this lag.
constexpr double least_lag = 1e-300;

/// Stand-ins for g(t) − g(x) at the relative lag y: a slope, and a bump that asks for resolution in the middle.
std::array<double, 2> probes(double y) {
  const double bump = 4 * y * (1 - y);
  return {y, bump * bump * bump};
}

/// The kernel's integrals against the probes over the lags up to `reach`.
struct Moments {
  double reach = 0;
  std::array<double, 2> exact{};
  double magnitude = 0;  ///< ∫ |k|
};

Moments exact_moments(const KernelProfile& kernel, double reach, KernelQuadrature& scratch) {
  Moments moments{reach};
  kernel.quadrature(0, reach, scratch);
  for (std::size_t q = 0; q < scratch.weights.size(); ++q) {
    const auto probe = probes(scratch.positions[q]);
    for (std::size_t k = 0; k < probe.size(); ++k) moments.exact[k] += scratch.weights[q] * probe[k];
    moments.magnitude += std::abs(scratch.weights[q]);
  }
  return moments;
}

/// weights(i, q) of `rule` for rows that integrate over the lags up to reach[i].
std::vector<double> kernel_weights(const KernelProfile& kernel, const SincNodes& rule, std::span<const double> reach) {
  const std::size_t rows = reach.size();
  std::vector<double> lags(rule.size() * rows);
  for (std::size_t q = 0; q < rule.size(); ++q) {
    for (std::size_t i = 0; i < rows; ++i) lags[q * rows + i] = std::max(reach[i] * rule.right()[q], least_lag);
  }
  std::vector<double> weights(lags.size());
  kernel.values(lags, weights);
  for (std::size_t q = 0; q < rule.size(); ++q) {
    for (std::size_t i = 0; i < rows; ++i) (weights[q * rows + i] *= reach[i]) *= rule.weights()[q];
  }
  return weights;
}

double moment_error(const KernelProfile& kernel, const SincNodes& rule, const Moments& moments) {
  const std::vector<double> weights = kernel_weights(kernel, rule, {&moments.reach, 1});
  auto error = moments.exact;
  for (std::size_t q = 0; q < rule.size(); ++q) {
    const auto probe = probes(rule.right()[q]);
    for (std::size_t k = 0; k < probe.size(); ++k) error[k] -= weights[q] * probe[k];
  }
  return std::max(std::abs(error[0]), std::abs(error[1]));
}

/// The coarsest tanh-sinh rule that resolves the kernel up to the lag `longest`, if it is cheaper than the pieces.
std::optional<SincNodes> smooth_rule(const SincNodes& nodes, const KernelProfile& kernel, double longest) {
  constexpr int max_refinement = 4;
  constexpr double rounding = 1e-14;  // of the two sums that are compared
  // Short rows are probed too: they see a feature at a small lag with far more weight than the longest row does.
  constexpr std::array<double, 4> fractions = {1, 0.13, 3e-3, 1e-5};
  KernelQuadrature scratch;
  std::array<Moments, fractions.size()> moments;
  for (std::size_t k = 0; k < moments.size(); ++k) moments[k] = exact_moments(kernel, fractions[k] * longest, scratch);
  const double allowed = std::max(nodes.resolution().tolerance, rounding) * moments[0].magnitude;
  for (int refinement = 0; refinement <= max_refinement; ++refinement) {
    SincNodes rule = row_rule(nodes, kernel.exponent(), refinement);
    const auto resolved = [&](const Moments& row) { return moment_error(kernel, rule, row) <= allowed; };
    if (std::all_of(moments.begin(), moments.end(), resolved)) return rule;
  }
  return std::nullopt;
}

void smooth_rows(const SincNodes& nodes, const SincNodes& rule, const KernelProfile& kernel, double length,
                 std::span<const double> left, std::span<const double> right, std::span<double> out) {
  std::vector<double> reach(left.size());
  std::vector<double> integrals(left.size());
  for (std::size_t i = 0; i < left.size(); ++i) {
    reach[i] = left[i] * length;
    integrals[i] = reach[i] > 0 ? kernel.integral(reach[i]) : 0;
  }
  integrate_rows(nodes, rule, left, right, kernel_weights(kernel, rule, reach), integrals, out);
}

/// The width of a piece, next to the given point, on which the basis is a polynomial of the kernel's quadrature.
double piece_width(const SincNodes& nodes, double left, double right) {
  constexpr double nodes_in_piece = 3;
  const double logit = std::log(left) - std::log(right);
  const double stretch = nodes.map() == Map::de ? std::hypot(std::numbers::pi, logit) : 1;
  return std::min(std::min(left, right), nodes_in_piece * nodes.step() * stretch * left * right);
}

/// One row, as a sum over pieces that shrink towards both ends of the interval. No piece is narrower than `narrowest`.
void rough_row(const SincNodes& nodes, const KernelProfile& kernel, double length, double left, double right,
               double narrowest, double* out, std::size_t stride) {
  constexpr double innermost = 1e-14;  // a narrower piece at the start would vanish in the rounding of its lags
  constexpr std::size_t lanes = 8;     // the points are dealt to this many sums, which fill the widest vector
  std::vector<double> from_start;
  std::vector<double> to_end;
  std::vector<double> weights;
  KernelQuadrature rule;
  const auto add = [&](double lag, double position, double width) {
    kernel.quadrature(lag * length, width * length, rule);
    for (const double y : rule.positions) {
      from_start.push_back(std::max(position - width * y, 0.0));
      to_end.push_back(right + lag + width * y);
    }
    weights.insert(weights.end(), rule.weights.begin(), rule.weights.end());
  };
  const double half = left / 2;
  for (double lag = 0; lag < half;) {
    const double width = std::max(piece_width(nodes, left - lag, std::max(right + lag, least_lag)), narrowest);
    const double next = std::min(lag + width, half);
    add(lag, left - lag, next - lag);
    lag = next;
  }
  for (double position = 0; position < half;) {
    const double width = position > 0 ? piece_width(nodes, position, 1 - position) : innermost * left;
    const double next = std::min(position + std::max(width, least_lag), half);
    add(left - next, next, next - position);
    position = next;
  }
  const std::size_t padded = (weights.size() / lanes + 1) * lanes;
  from_start.resize(padded, 0.5);
  to_end.resize(padded, 0.5);
  weights.resize(padded, 0.0);
  std::vector<double> sums(lanes * nodes.size());
  nodes.basis_sums(lanes, from_start, to_end, weights, sums);
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    out[j * stride] = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) out[j * stride] += sums[lane + j * lanes];
  }
}

}  // namespace

void SincNodes::product_weights(const KernelProfile& kernel, double length, std::span<double> out) const {
  product_weights_at(kernel, length, left_, right_, out);
}

void SincNodes::product_weights_at(const KernelProfile& kernel, double length, std::span<const double> left,
                                   std::span<const double> right, std::span<double> out) const {
  if (left.empty()) return;
  const double longest = length * *std::max_element(left.begin(), left.end());
  if (longest <= 0) {
    std::fill_n(out.begin(), left.size() * size(), 0.0);
  } else if (const auto rule = smooth_rule(*this, kernel, longest)) {
    smooth_rows(*this, *rule, kernel, length, left, right, out);
  } else {
    const double shortest = row_rule(*this, kernel.exponent(), 0).right().back();
    for (std::size_t i = 0; i < left.size(); ++i) {
      const double narrowest = std::max(shortest * left[i], least_lag);
      rough_row(*this, kernel, length, left[i], right[i], narrowest, &out[i], left.size());
    }
  }
}

}  // namespace sincconv::internal
