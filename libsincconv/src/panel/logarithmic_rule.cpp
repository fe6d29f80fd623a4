// Let τ be the time since the breakpoint, and w = log(τᵢ/τ). Then
//
//     ∫ (τᵢ − τ)^(order−1) G dτ = τᵢ^order ∫ w^(order−1) · ((1 − exp(−w))/w)^(order−1) exp(−w) · G dw,
//
// and all but the first factor is smooth. So one product Gauss rule serves every row of the power weights.
#include "sincconv/internal/logarithmic_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <mutex>
#include <numbers>
#include <vector>

#include "panel/halves.hpp"
#include "panel/row_basis.hpp"
#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/radau_rule.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// They follow the smooth factor to rounding over most_octaves.
constexpr std::size_t row_points = 40;

const RowBasis& row_basis(std::size_t n) {
  static std::array<std::once_flag, max_radau_nodes + 1> made;
  static std::array<std::unique_ptr<const RowBasis>, max_radau_nodes + 1> bases;
  std::call_once(made.at(n),
                 [n] { bases[n] = std::make_unique<const RowBasis>(radau_rule(n), gauss_rule(row_points).positions); });
  return *bases[n];
}

class LogarithmicRule final : public Rule {
 public:
  LogarithmicRule(std::size_t n, int octaves)
      : depth_(octaves * std::numbers::ln2), length_(std::ldexp(1.0, octaves) - 1), in_logarithm_(radau_rule(n)) {
    for (std::size_t i = 0; i < n; ++i) {
      right_.push_back(std::expm1(-depth_ * in_logarithm_.right()[i]) / std::expm1(-depth_));
      left_.push_back(right_[i] < 0.5 ? 1 - right_[i] : std::expm1(depth_ * in_logarithm_.left()[i]) / length_);
    }
    const GaussRule& gauss = gauss_rule(row_points);
    for (const double node : in_logarithm_.left()) {
      for (std::size_t q = 0; q < row_points; ++q) {
        const double w = depth_ * node * gauss.positions[row_points - 1 - q];
        lags_.push_back(w);
        flattening_.push_back(std::log(-w / std::expm1(-w)));
      }
    }
    expand_halves();
  }

  [[nodiscard]] std::span<const double> left() const override { return left_; }
  [[nodiscard]] std::span<const double> right() const override { return right_; }
  [[nodiscard]] bool is_polynomial() const override { return false; }
  [[nodiscard]] const Matrix& functionals() const override { return in_logarithm_.functionals(); }

  void basis(std::span<const double> left, std::span<const double> /*right*/, Matrix& out) const override {
    std::vector<double> points(left.size());
    std::ranges::transform(left, points.begin(), [&](double x) { return logarithm(x); });
    in_logarithm_.basis(points, {}, out);
  }

  void basis_at(double left, double /*right*/, std::span<double> out) const override {
    const double point = logarithm(left);
    in_logarithm_.basis_at(point, 1 - point, out);
  }

  void power_weights(double order, Matrix& out) const override {
    const std::size_t n = size();
    std::array<double, row_points> moments{};
    std::array<double, row_points> weights{};
    power_moments(order, moments);
    gauss_rule(row_points).weights_for(moments, weights);

    std::vector<double> exponents(lags_.size());
    std::ranges::transform(lags_, flattening_, exponents.begin(),
                           [order](double w, double flattening) { return w - (1 - order) * flattening; });
    Matrix factors;
    simd::decay_table(exponents, std::array{1.0}, nullptr, factors);
    std::array<double, max_radau_nodes> scales{};
    const double gamma = std::tgamma(order);
    for (std::size_t i = 0; i < n; ++i) {
      scales[i] = std::pow((left_[i] + 1 / length_) * depth_ * in_logarithm_.left()[i], order) / gamma;
    }
    for (std::size_t i = 0; i < n; ++i) {
      double* const row = factors.data() + i * row_points;
      for (std::size_t q = 0; q < row_points; ++q) row[q] *= weights[q];
    }
    row_basis(n).integrate(factors.data(), row_points, scales.data(), out);
  }

  void product_weights(const KernelProfile& kernel, double length, Matrix& out) const override {
    KernelQuadrature quadrature;
    Matrix values;
    out.zero(size(), size());
    for (std::size_t i = 0; i < size(); ++i) {
      for (double to = left_[i]; to > 0;) {
        const double from = octave_before(to);
        kernel.quadrature((left_[i] - to) * length, (to - from) * length, quadrature);
        for (double& x : quadrature.positions) x = to - (to - from) * x;
        basis(quadrature.positions, {}, values);
        simd::multiply(1, values.rows(), size(), quadrature.weights.data(), 1, values.data(), values.rows(), &out(i, 0),
                       size(), true);
        to = from;
      }
    }
  }

  void decay_table(std::span<const double> rates, Matrix& out) const override { decay_table_on_halves(rates, out); }
  [[nodiscard]] const Matrix& decay_map() const override { return series_; }

 private:
  [[nodiscard]] double logarithm(double x) const { return std::log1p(length_ * x) / depth_; }

  /// From there to x, the interpolant is a polynomial to rounding.
  [[nodiscard]] double octave_before(double x) const { return std::max((x - 1 / length_) / 2, 0.0); }

  void expand_halves() {
    const GaussRule& gauss = gauss_rule(half_terms);
    series_.zero(2 * half_terms, size());
    std::array<double, half_terms> points{};
    Matrix analysis;
    Matrix values;
    for (double to = 1; to > 0;) {
      const bool later = to == 1;
      const double from = later ? 0.5 : octave_before(to);
      analysis.zero(half_terms, half_terms);
      for (std::size_t q = 0; q < half_terms; ++q) {
        points[q] = from + (to - from) * gauss.positions[q];
        add_legendre_moments(std::array{later ? gauss.nodes[q] : 4 * points[q] - 1},
                             std::array{2 * (to - from) * gauss.weights[q]}, {analysis.column(q), half_terms});
        for (std::size_t k = 0; k < half_terms; ++k) analysis(k, q) *= static_cast<double>(k) + 0.5;
      }
      basis(points, {}, values);
      simd::multiply(half_terms, half_terms, size(), analysis.data(), half_terms, values.data(), half_terms,
                     &series_(later ? 0 : half_terms, 0), series_.rows(), true);
      to = from;
    }
    make_exact_for_constants(series_);
  }

  double depth_;   ///< the panel's length in the logarithm
  double length_;  ///< the same over its distance from the breakpoint
  const Rule& in_logarithm_;
  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<double> lags_;        ///< w, for each Gauss point of each row
  std::vector<double> flattening_;  ///< log(w/(1 − exp(−w))) there
  Matrix series_;
};

}  // namespace

const Rule& logarithmic_rule(std::size_t n, int octaves) {
  struct Entry {
    std::once_flag made;
    std::shared_ptr<const Rule> rule;
  };
  static std::array<std::array<Entry, most_octaves + 1>, max_radau_nodes + 1> entries;
  Entry& entry = entries.at(n).at(octaves);
  std::call_once(entry.made, [&] { entry.rule = std::make_shared<const LogarithmicRule>(n, octaves); });
  return *entry.rule;
}

}  // namespace sincconv::internal
