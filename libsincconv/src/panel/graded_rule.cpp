// The integral up to a node is cut in the middle. On the later half the interpolant is a polynomial in x to rounding,
// and on the earlier half the kernel is. So on both, the interpolant can be replaced by its Legendre series in x.
#include "sincconv/internal/graded_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/radau_rule.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

constexpr std::size_t terms = KernelProfile::max_degree + 1;

/// The integrals of a kernel against the Legendre polynomials of the later half, and then of the earlier half.
using Moments = std::array<double, 2 * terms>;

double fourth_root(double x) { return std::sqrt(std::sqrt(x)); }

/// A quadrature on one half of [0, 1].
struct Half {
  explicit Half(bool later) : analysis(terms, max_gauss_points) {
    const GaussRule& gauss = gauss_rule(max_gauss_points);
    for (std::size_t q = 0; q < gauss.size(); ++q) {
      const double p = gauss.positions[q];
      const double place = later ? p : p * p * p * p;
      roots.push_back(fourth_root(later ? (1 + place) / 2 : place / 2));
      add_legendre_moments(std::array{2 * place - 1}, std::array{gauss.weights[q] * (later ? 1 : 4 * p * p * p)},
                           {analysis.column(q), terms});
      for (std::size_t k = 0; k < terms; ++k) analysis(k, q) *= static_cast<double>(2 * k + 1);
    }
  }

  std::vector<double> roots;  ///< of its points
  Matrix analysis;            ///< from values at those to Legendre coefficients
};

class GradedRule final : public Rule {
 public:
  explicit GradedRule(std::size_t n) : in_root_(make_radau_rule(n)) {
    const std::array halves{Half(true), Half(false)};
    for (std::size_t i = 0; i < n; ++i) {
      const double root = in_root_->left()[i];
      left_.push_back(root * root * root * root);
      right_.push_back(in_root_->right()[i] * (1 + root) * (1 + root * root));
      series_.push_back(series_up_to(i, halves));
    }
  }

  [[nodiscard]] std::span<const double> left() const override { return left_; }
  [[nodiscard]] std::span<const double> right() const override { return right_; }
  [[nodiscard]] bool is_polynomial() const override { return false; }
  [[nodiscard]] const Matrix& functionals() const override { return in_root_->functionals(); }

  void basis(std::span<const double> left, std::span<const double> /*right*/, Matrix& out) const override {
    std::vector<double> roots(left.size());
    std::ranges::transform(left, roots.begin(), fourth_root);
    in_root_->basis(roots, {}, out);
  }

  void basis_at(double left, double /*right*/, std::span<double> out) const override {
    const double root = fourth_root(left);
    in_root_->basis_at(root, 1 - root, out);
  }

  void power_weights(double order, Matrix& out) const override {
    Moments moments{1 / order};
    for (std::size_t k = 1; k < terms; ++k) {
      moments[k] = moments[k - 1] * (static_cast<double>(k) - order) / (static_cast<double>(k) + order);
    }
    const GaussRule& gauss = gauss_rule(terms);
    std::array<double, terms> weights{};
    for (std::size_t q = 0; q < terms; ++q) weights[q] = gauss.weights[q] * std::pow(2 - gauss.positions[q], order - 1);
    add_legendre_moments(gauss.nodes, weights, std::span(moments).last(terms));
    out.reshape(size(), size());
    for (std::size_t i = 0; i < size(); ++i) {
      write_row(i, moments, 2 * std::pow(left_[i] / 2, order) / std::tgamma(order), out);
    }
  }

  void product_weights(const KernelProfile& kernel, double length, Matrix& out) const override {
    KernelQuadrature quadrature;
    out.reshape(size(), size());
    for (std::size_t i = 0; i < size(); ++i) {
      const double width = left_[i] * length / 2;
      Moments moments{};
      for (std::size_t half = 0; half < 2; ++half) {
        kernel.quadrature(static_cast<double>(half) * width, width, quadrature);
        for (double& x : quadrature.positions) x = 1 - 2 * x;
        add_legendre_moments(quadrature.positions, quadrature.weights, std::span(moments).subspan(half * terms, terms));
      }
      write_row(i, moments, 2, out);
    }
  }

  void decay_table(std::span<const double> rates, Matrix& out) const override {
    std::vector<double> halved(rates.begin(), rates.end());
    for (double& rate : halved) rate /= 2;
    Matrix decays;
    simd::legendre_decay_moments(halved, terms, out);
    simd::decay_table(halved, std::array{1.0}, nullptr, decays);
    out.reshape(rates.size(), 2 * terms);  // which keeps the first columns
    for (std::size_t k = 0; k < terms; ++k) {
      std::transform(out.column(k), out.column(k + 1), decays.data(), out.column(terms + k), std::multiplies());
    }
  }
  [[nodiscard]] const Matrix& decay_map() const override { return series_.back(); }

 private:
  [[nodiscard]] Matrix series_up_to(std::size_t node, const std::array<Half, 2>& halves) const {
    const std::size_t n = in_root_->size();
    Matrix series(2 * terms, n);
    Matrix values;
    for (std::size_t half = 0; half < 2; ++half) {
      std::vector<double> roots = halves[half].roots;
      for (double& root : roots) root *= in_root_->left()[node];
      in_root_->basis(roots, {}, values);
      simd::multiply(terms, roots.size(), n, halves[half].analysis.data(), terms, values.data(), roots.size(),
                     &series(half * terms, 0), series.rows(), false);
    }
    for (double& coefficient : series.all()) coefficient /= 2;
    for (std::size_t k = 0; k < series.rows(); ++k) {  // takes the rounding out of the series of a constant
      long double excess = k % terms == 0 ? -0.5 : 0;
      for (std::size_t j = 0; j < n; ++j) excess += series(k, j);
      series(k, node) -= static_cast<double>(excess);
    }
    return series;
  }

  void write_row(std::size_t node, Moments moments, double factor, Matrix& out) const {
    for (double& moment : moments) moment *= factor;
    simd::multiply(1, moments.size(), size(), moments.data(), 1, series_[node].data(), moments.size(), &out(node, 0),
                   size(), false);
  }

  std::shared_ptr<const Rule> in_root_;
  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<Matrix> series_;  ///< for each node, from nodal values to half the coefficients on the halves before it
};

}  // namespace

const Rule& graded_rule(std::size_t n) {
  static std::array<std::once_flag, max_graded_nodes + 1> made;
  static std::array<std::shared_ptr<const Rule>, max_graded_nodes + 1> rules;
  std::call_once(made.at(n), [n] { rules[n] = std::make_shared<const GradedRule>(n); });
  return *rules[n];
}

}  // namespace sincconv::internal
