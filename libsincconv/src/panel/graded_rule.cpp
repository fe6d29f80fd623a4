// Up to a node, the interpolant is one of the same kind on a shorter panel. So one pair of series (see halves.hpp)
// serves every row of the weights.
#include "sincconv/internal/graded_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numbers>
#include <vector>

#include "panel/mapped_rule.hpp"
#include "panel/row_basis.hpp"
#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/radau_rule.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

constexpr std::size_t terms = half_terms;

/// The integrals of a kernel against the Legendre polynomials of the later half, and then of the earlier half.
using Moments = std::array<double, 2 * terms>;

/// A quadrature on one half of [0, 1].
struct Half {
  explicit Half(bool later) {
    // The earlier half is stretched by a power that leaves its singularity too weak for these points to notice.
    const double stretch = later ? 1 : 5;
    const GaussRule& gauss = gauss_rule(later ? terms : max_gauss_points);
    analysis.zero(terms, gauss.size());
    for (std::size_t q = 0; q < gauss.size(); ++q) {
      const double place = std::pow(gauss.positions[q], stretch);
      depths.push_back(-std::log(later ? (1 + place) / 2 : place / 2));
      add_legendre_moments(std::array{2 * place - 1},
                           std::array{gauss.weights[q] * stretch * place / gauss.positions[q]},
                           {analysis.column(q), terms});
      for (std::size_t k = 0; k < terms; ++k) analysis(k, q) *= static_cast<double>(k) + 0.5;
    }
  }

  std::vector<double> depths;  ///< −log x at its points
  Matrix analysis;             ///< from values at those to half the Legendre coefficients
};

/// Those of radau_rule() end at fewer nodes.
const Rule& polynomial_rule(std::size_t n) {
  if (n <= max_radau_nodes) return radau_rule(n);
  static std::array<std::once_flag, max_graded_nodes + 1> made;
  static std::array<std::shared_ptr<const Rule>, max_graded_nodes + 1> rules;
  std::call_once(made.at(n), [n] { rules[n] = make_radau_rule(n); });
  return *rules[n];
}

/// Up to a node, the points are the nodes of a shorter panel.
const RowBasis& row_basis(std::size_t n) {
  static std::array<std::once_flag, max_graded_nodes + 1> made;
  static std::array<std::unique_ptr<const RowBasis>, max_graded_nodes + 1> bases;
  std::call_once(made.at(n),
                 [n] { bases[n] = std::make_unique<const RowBasis>(polynomial_rule(n), polynomial_rule(n).left()); });
  return *bases[n];
}

class GradedRule final : public MappedRule {
 public:
  GradedRule(std::size_t n, double power) : MappedRule(polynomial_rule(n)), power_(power) {
    for (std::size_t i = 0; i < n; ++i) {
      left_[i] = std::pow(polynomial_.left()[i], 1 / power);
      right_[i] = left_[i] < 0.5 ? 1 - left_[i] : -std::expm1(std::log1p(-polynomial_.right()[i]) / power);
    }
    static const std::array halves{Half(true), Half(false)};
    Matrix points;
    Matrix values;
    for (std::size_t half = 0; half < 2; ++half) {
      simd::decay_table(halves[half].depths, {&power, 1}, nullptr, points);
      polynomial_.basis(points.all(), {}, values);
      simd::multiply(terms, values.rows(), n, halves[half].analysis.data(), terms, values.data(), values.rows(),
                     &series_(half * terms, 0), series_.rows(), false);
    }
    make_exact_for_constants(series_);
  }

  void power_weights(double order, Matrix& out) const override {
    row_basis(size()).integrate(row_from(moments_of(order, false)).data(), 0, row_scales(order).data(), out);
  }

  void log_power_weights(double order, Matrix& out) const override {
    const Row plain = row_from(moments_of(order, false));
    const Row slopes = row_from(moments_of(order, true));
    const double offset = log_power_offset(1 + order) - std::numbers::ln2;
    Matrix rows(size(), size());
    for (std::size_t i = 0; i < size(); ++i) {
      const double logarithm = std::log(left_[i]) + offset;
      for (std::size_t q = 0; q < size(); ++q) rows(q, i) = slopes[q] + logarithm * plain[q];
    }
    row_basis(size()).integrate(rows.data(), size(), row_scales(order).data(), out);
  }

  void product_weights(const KernelProfile& kernel, double length, Matrix& out) const override {
    KernelQuadrature quadrature;
    Matrix values;
    out.reshape(size(), size());
    for (std::size_t i = 0; i < size(); ++i) {
      const double width = left_[i] * length / 2;
      Moments moments{};
      for (std::size_t half = 0; half < 2; ++half) {
        kernel.quadrature(static_cast<double>(half) * width, width, quadrature);
        for (double& x : quadrature.positions) x = 1 - 2 * x;
        add_legendre_moments(quadrature.positions, quadrature.weights, std::span(moments).subspan(half * terms, terms));
      }
      for (double& moment : moments) moment *= 2;
      basis_up_to(i, values);
      simd::multiply(1, size(), size(), row_from(moments).data(), 1, values.data(), size(), &out(i, 0), size(), false);
    }
  }

 private:
  using Row = std::array<double, max_graded_nodes>;

  [[nodiscard]] double mapped(double x) const override {
    return power_ == 0.5 ? std::sqrt(x) : power_ == 0.25 ? std::sqrt(std::sqrt(x)) : std::pow(x, power_);
  }

  /// Those of lag^(order−1), with the lag in halves of the panel; or what log_power_moments makes of them.
  static Moments moments_of(double order, bool by_order) {
    Moments moments{};
    const auto later = std::span(moments).first(terms);
    power_moments(order, later);
    if (by_order) log_power_moments(order, Moments(moments), later);
    const GaussRule& gauss = gauss_rule(terms);
    std::array<double, terms> weights{};
    for (std::size_t q = 0; q < terms; ++q) {
      const double lag = 2 - gauss.positions[q];
      weights[q] = gauss.weights[q] * std::pow(lag, order - 1) * (by_order ? std::log(lag) + 1 / order : 1);
    }
    add_legendre_moments(gauss.nodes, weights, std::span(moments).last(terms));
    return moments;
  }

  /// From those moments to the integral of a power kernel up to each node.
  [[nodiscard]] Row row_scales(double order) const {
    const double factor = 2 * std::exp2(-order) / std::tgamma(order);
    Row scales{};
    for (std::size_t i = 0; i < size(); ++i) {
      scales[i] = factor * (order == power_ ? polynomial_.left()[i]
                            : order == 1    ? left_[i]
                                            : std::pow(left_[i], order));
    }
    return scales;
  }

  /// The weights at the nodes for the kernel that has these moments.
  [[nodiscard]] Row row_from(const Moments& moments) const {
    Row row{};
    simd::multiply(1, moments.size(), size(), moments.data(), 1, series_.data(), moments.size(), row.data(), 1, false);
    return row;
  }

  /// The basis at the nodes of the panel that ends at this node.
  void basis_up_to(std::size_t node, Matrix& out) const {
    Row points{};
    const auto nodes = polynomial_.left();
    for (std::size_t q = 0; q < nodes.size(); ++q) points[q] = nodes[node] * nodes[q];
    polynomial_.basis(std::span(points).first(nodes.size()), {}, out);
  }

  double power_;
};

}  // namespace

std::shared_ptr<const Rule> graded_rule(std::size_t n, double power) {
  return std::make_shared<const GradedRule>(n, power);
}

}  // namespace sincconv::internal
