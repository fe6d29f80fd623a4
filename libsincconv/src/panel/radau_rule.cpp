#include "sincconv/internal/radau_rule.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numbers>
#include <numeric>

#include "sincconv/internal/graded_rule.hpp"
#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

using Wide = long double;

/// P₀ … Pₙ at x.
std::array<Wide, max_graded_nodes + 1> legendre(std::size_t n, Wide x) {
  std::array<Wide, max_graded_nodes + 1> p{1, x};
  for (std::size_t k = 2; k <= n; ++k) p[k] = ((2 * k - 1) * x * p[k - 1] - (k - 1) * p[k - 2]) / k;
  return p;
}

/// The i-th root of Pₙ − Pₙ₋₁, whose derivative is n(Pₙ + Pₙ₋₁)/(1 + x).
Wide radau_point(std::size_t n, std::size_t i) {
  if (i + 1 == n) return 1;
  Wide x = -std::cos(std::numbers::pi * (static_cast<double>(i) + 0.75) / static_cast<double>(n));
  constexpr int newton_steps = 5;  // the first guess has two digits
  for (int step = 0; step < newton_steps; ++step) {
    const auto p = legendre(n, x);
    x -= (p[n] - p[n - 1]) * (1 + x) / (n * (p[n] + p[n - 1]));
  }
  return x;
}

/// Column k of the table below is a·x times the one before it, less b times the one before that; c is −∂b/∂order.
std::array<double, 3> recurrence(double order, std::size_t k) {
  const auto m = static_cast<double>(k - 1);
  return {(2 * m + 1) / (m + 1), (m - order) * (m + order) / (m * (m + 1)), 2 * order / (m * (m + 1))};
}

/// out(i, k) = the Jacobi polynomial Pₖ^(−order, order)(x[i]); order 0 gives Legendre's.
void jacobi_table(double order, std::span<const double> x, std::size_t degrees, Matrix& out) {
  out.reshape(x.size(), degrees);
  std::fill_n(out.data(), x.size(), 1.0);
  for (std::size_t i = 0; degrees > 1 && i < x.size(); ++i) out(i, 1) = x[i] - order;
  for (std::size_t k = 2; k < degrees; ++k) {
    const auto [a, b, c] = recurrence(order, k);
    for (std::size_t i = 0; i < x.size(); ++i) out(i, k) = a * x[i] * out(i, k - 1) - b * out(i, k - 2);
  }
}

/// The derivative of that table by the order.
Matrix jacobi_slopes(double order, std::span<const double> x, const Matrix& table) {
  Matrix out(x.size(), table.columns());
  for (std::size_t i = 0; out.columns() > 1 && i < x.size(); ++i) out(i, 1) = -1;
  for (std::size_t k = 2; k < out.columns(); ++k) {
    const auto [a, b, c] = recurrence(order, k);
    for (std::size_t i = 0; i < x.size(); ++i)
      out(i, k) = a * x[i] * out(i, k - 1) - b * out(i, k - 2) + c * table(i, k - 2);
  }
  return out;
}

class RadauRule final : public Rule {
 public:
  explicit RadauRule(std::size_t n)
      : left_(n), right_(n), centred_(n), barycentric_(n), to_legendre_(n, n), functionals_(functional_count, n) {
    std::vector<Wide> points(n);
    std::vector<Wide> coefficients(n * n);
    for (std::size_t j = 0; j < n; ++j) {
      const Wide x = points[j] = radau_point(n, j);
      const auto p = legendre(n, x);
      const Wide weight = (1 + x) / (2 * n * n * p[n - 1] * p[n - 1]);
      left_[j] = static_cast<double>((1 + x) / 2);
      right_[j] = static_cast<double>((1 - x) / 2);
      centred_[j] = static_cast<double>(x);
      barycentric_[j] = static_cast<double>((1 + x) / p[n - 1]);
      Wide at_start = 0;
      for (std::size_t k = 0; k < n; ++k) {
        const Wide coefficient = coefficients[k + j * n] = (2 * k + 1) * weight * p[k];
        to_legendre_(k, j) = static_cast<double>(coefficient);
        at_start += k % 2 == 0 ? coefficient : -coefficient;
      }
      functionals_(left_value, j) = static_cast<double>(at_start);
      functionals_(first_detail, j) = to_legendre_(n - 1, j);
      // The last coefficient can vanish by symmetry. The one before it is larger by the usual rate of decay.
      constexpr double usual_decay = 0.25;
      functionals_(second_detail, j) = n > 1 ? usual_decay * to_legendre_(n - 2, j) : 0;
    }
    functionals_(right_value, n - 1) = 1;
    integrate_basis(points, coefficients);
  }

  [[nodiscard]] std::span<const double> left() const override { return left_; }
  [[nodiscard]] std::span<const double> right() const override { return right_; }
  [[nodiscard]] bool is_polynomial() const override { return true; }
  [[nodiscard]] const Matrix& functionals() const override { return functionals_; }

  void basis(std::span<const double> left, std::span<const double> /*right*/, Matrix& out) const override {
    simd::cardinal_polynomials(left_, barycentric_.data(), left, out);
  }

  void basis_at(double left, double /*right*/, std::span<double> out) const override {
    constexpr double least_gap = 1e-40;  // at a node, the formula is 0/0
    const auto row = out.first(left_.size());
    for (std::size_t j = 0; j < row.size(); ++j) row[j] = barycentric_[j] / (left - left_[j] + least_gap);
    const double scale = 1 / std::reduce(row.begin(), row.end());
    for (double& value : row) value *= scale;
  }

  // I^α Pₖ(2x − 1) = x^α k!/Γ(k + 1 + α) Pₖ^(−α, α)(2x − 1).
  void power_weights(double order, Matrix& out) const override {
    if (order == 1) {
      out = integrals_;
      return;
    }
    Matrix integrals;
    jacobi_table(order, centred_, size(), integrals);
    weights_from(order, integrals, out);
  }

  void log_power_weights(double order, Matrix& out) const override {
    Matrix jacobi;
    jacobi_table(order, centred_, size(), jacobi);
    Matrix integrals = jacobi_slopes(order, centred_, jacobi);
    std::array<double, max_graded_nodes> logarithms{};
    std::ranges::transform(left_, logarithms.begin(), [](double x) { return std::log(x); });
    double offset = log_power_offset(1 + order);
    for (std::size_t k = 0; k < size(); ++k) {
      for (std::size_t i = 0; i < size(); ++i) integrals(i, k) += (logarithms[i] + offset) * jacobi(i, k);
      offset -= 1 / (static_cast<double>(k + 1) + order);
    }
    weights_from(order, integrals, out);
  }

  void product_weights(const KernelProfile& kernel, double length, Matrix& out) const override {
    KernelQuadrature quadrature;
    Matrix polynomials;
    Matrix moments(size(), size());
    for (std::size_t i = 0; i < size(); ++i) {
      kernel.quadrature(0, left_[i] * length, quadrature);
      for (double& x : quadrature.positions) x = centred_[i] - 2 * left_[i] * x;
      jacobi_table(0, quadrature.positions, size(), polynomials);
      simd::multiply(1, polynomials.rows(), size(), quadrature.weights.data(), 1, polynomials.data(),
                     polynomials.rows(), &moments(i, 0), size(), false);
    }
    simd::multiply(moments, to_legendre_, out);
  }

  void decay_table(std::span<const double> rates, Matrix& out) const override {
    simd::legendre_decay_moments(rates, size(), out);
  }
  [[nodiscard]] const Matrix& decay_map() const override { return to_legendre_; }

 private:
  /// The weights, if x^α k!/Γ(k + 1 + α) times column k of `integrals` is the integral of Pₖ.
  void weights_from(double order, Matrix& integrals, Matrix& out) const {
    std::array<double, max_graded_nodes> power{};
    for (std::size_t i = 0; i < size(); ++i) power[i] = std::pow(left_[i], order);
    double factor = 1 / std::tgamma(1 + order);
    for (std::size_t k = 0; k < size(); ++k) {
      for (std::size_t i = 0; i < size(); ++i) integrals(i, k) *= factor * power[i];
      factor *= static_cast<double>(k + 1) / (static_cast<double>(k + 1) + order);
    }
    simd::multiply(integrals, to_legendre_, out);
  }

  /// Rounded only once, because the same errors on every panel make the energy of an oscillator drift.
  void integrate_basis(std::span<const Wide> points, std::span<const Wide> coefficients) {
    const std::size_t n = points.size();
    integrals_.reshape(n, n);
    for (std::size_t i = 0; i < n; ++i) {
      const auto p = legendre(n, points[i]);
      std::array<Wide, max_graded_nodes> areas{(1 + points[i]) / 2};
      for (std::size_t k = 1; k < n; ++k) areas[k] = (p[k + 1] - p[k - 1]) / (4 * k + 2);
      for (std::size_t j = 0; j < n; ++j) {
        const auto column = coefficients.subspan(j * n, n);
        integrals_(i, j) = static_cast<double>(std::inner_product(column.begin(), column.end(), areas.begin(), Wide{}));
      }
    }
  }

  std::vector<double> left_;
  std::vector<double> right_;
  std::vector<double> centred_;  ///< the nodes on [−1, 1]
  std::vector<double> barycentric_;
  Matrix to_legendre_;
  Matrix functionals_;
  Matrix integrals_;  ///< the weights of the plain integral
};

}  // namespace

std::shared_ptr<const Rule> make_radau_rule(std::size_t n) { return std::make_shared<const RadauRule>(n); }

const Rule& radau_rule(std::size_t n) {
  static std::array<std::once_flag, max_radau_nodes + 1> made;
  static std::array<std::shared_ptr<const Rule>, max_radau_nodes + 1> rules;
  std::call_once(made.at(n), [n] { rules[n] = make_radau_rule(n); });
  return *rules[n];
}

}  // namespace sincconv::internal
