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

#include "panel/mapped_rule.hpp"
#include "panel/row_basis.hpp"
#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/log_power.hpp"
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

class LogarithmicRule final : public MappedRule {
 public:
  LogarithmicRule(std::size_t n, int octaves)
      : MappedRule(radau_rule(n)), depth_(octaves * std::numbers::ln2), length_(std::ldexp(1.0, octaves) - 1) {
    for (std::size_t i = 0; i < n; ++i) {
      right_[i] = std::expm1(-depth_ * polynomial_.right()[i]) / std::expm1(-depth_);
      left_[i] = right_[i] < 0.5 ? 1 - right_[i] : std::expm1(depth_ * polynomial_.left()[i]) / length_;
    }
    const GaussRule& gauss = gauss_rule(row_points);
    for (const double node : polynomial_.left()) {
      for (std::size_t q = 0; q < row_points; ++q) {
        const double w = depth_ * node * gauss.positions[row_points - 1 - q];
        lags_.push_back(w);
        flattening_.push_back(std::log(-w / std::expm1(-w)));
      }
    }
    expand_halves();
  }

  void power_weights(double order, Matrix& out) const override { weights_of(order, false, out); }
  void log_power_weights(double order, Matrix& out) const override { weights_of(order, true, out); }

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

 private:
  [[nodiscard]] double mapped(double x) const override { return std::log1p(length_ * x) / depth_; }

  void weights_of(double order, bool by_order, Matrix& out) const {
    std::array<double, row_points> moments{};
    std::array<double, row_points> weights{};
    std::array<double, row_points> slopes{};
    power_moments(order, moments);
    gauss_rule(row_points).weights_for(moments, weights);
    if (by_order) {
      log_power_moments(order, std::array(moments), moments);
      gauss_rule(row_points).weights_for(moments, slopes);
    }

    std::vector<double> exponents(lags_.size());
    std::ranges::transform(lags_, flattening_, exponents.begin(),
                           [order](double w, double flattening) { return w - (1 - order) * flattening; });
    Matrix factors;
    simd::decay_table(exponents, std::array{1.0}, nullptr, factors);
    std::array<double, max_radau_nodes> scales{};
    const double gamma = std::tgamma(order);
    const double offset = by_order ? log_power_offset(1 + order) : 0;
    for (std::size_t i = 0; i < size(); ++i) {
      const double reach = (left_[i] + 1 / length_) * depth_ * polynomial_.left()[i];
      scales[i] = std::pow(reach, order) / gamma;
      const double logarithm = by_order ? std::log(reach) + offset : 0;
      for (std::size_t q = 0, e = i * row_points; q < row_points; ++q, ++e) {
        factors.data()[e] *= by_order ? slopes[q] + weights[q] * (logarithm - flattening_[e]) : weights[q];
      }
    }
    row_basis(size()).integrate(factors.data(), row_points, scales.data(), out);
  }

  /// From there to x, the interpolant is a polynomial to rounding.
  [[nodiscard]] double octave_before(double x) const { return std::max((x - 1 / length_) / 2, 0.0); }

  void expand_halves() {
    const GaussRule& gauss = gauss_rule(half_terms);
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

  double depth_;                    ///< the panel's length in the logarithm
  double length_;                   ///< the same over its distance from the breakpoint
  std::vector<double> lags_;        ///< w, for each Gauss point of each row
  std::vector<double> flattening_;  ///< log(w/(1 − exp(−w))) there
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
