#include "sinc_rule.hpp"

#include <cmath>
#include <mutex>
#include <utility>

#include "simd.hpp"

namespace sincconv::internal {
namespace {

class SincRule final : public Rule {
 public:
  explicit SincRule(SincNodes nodes) : nodes_(std::move(nodes)), functionals_(functional_count, nodes_.size()) {
    // The details are the spectrum, and its slope, at the Nyquist frequency of what the linear part of the basis
    // leaves.
    const std::size_t last = size() - 1;
    for (std::size_t j = 1; j < last; ++j) {
      const double wave = (j % 2 == 0 ? 0.5 : -0.5) * nodes_.step();
      const double position = (static_cast<double>(j) - nodes_.below()) * nodes_.step();
      for (const auto& [row, weight] : {std::pair{first_detail, wave}, std::pair{second_detail, wave * position / 2}}) {
        functionals_(row, j) = weight;
        functionals_(row, 0) -= weight * right()[j] / right()[0];
        functionals_(row, last) -= weight * left()[j] / left()[last];
      }
    }
    functionals_(left_value, 0) = 1 / right()[0];
    functionals_(right_value, last) = 1 / left()[last];
  }

  [[nodiscard]] std::span<const double> left() const override { return nodes_.left(); }
  [[nodiscard]] std::span<const double> right() const override { return nodes_.right(); }
  [[nodiscard]] bool is_polynomial() const override { return false; }
  [[nodiscard]] const Matrix& functionals() const override { return functionals_; }

  void basis(std::span<const double> left, std::span<const double> right, Matrix& out) const override {
    out.reshape(left.size(), size());
    nodes_.basis(left, right, out.all());
  }

  void power_weights(double order, Matrix& out) const override {
    out.reshape(size(), size());
    nodes_.power_weights(order, out.all());
  }

  void product_weights(const KernelProfile& kernel, double length, Matrix& out) const override {
    out.reshape(size(), size());
    nodes_.product_weights(kernel, length, out.all());
  }

  // Fast modes see the value at the end alone. That part is integrated exactly, and the rest by quadrature.
  void decay_moments(std::span<const double> rates, Matrix& out) const override {
    std::call_once(quadrature_made_, [this] { make_quadrature(); });
    Matrix decays;
    simd::decay_table(rates, lags_, decays);
    simd::multiply(decays, weighted_basis_, out);
    simd::legendre_decay_moments(rates, 1, decays);
    const std::size_t last = size() - 1;
    for (std::size_t k = 0; k < rates.size(); ++k) out(k, last) += decays(k, 0) * functionals_(right_value, last);
  }

 private:
  void make_quadrature() const {
    // Half the step resolves the layers of the modes. The integrand vanishes at the right end, so it needs fewer
    // points.
    const SincNodes reach = SincNodes::for_tolerance(nodes_.resolution().tolerance, 1, 1);
    const SincNodes points(Map::de, reach.step() / 2, 2 * reach.below(), 2 * reach.above() - 2);
    lags_.assign(points.right().begin(), points.right().end());
    basis(points.left(), points.right(), weighted_basis_);
    for (std::size_t j = 0; j < size(); ++j) {
      const double at_end = functionals_(right_value, j);
      double* const column = weighted_basis_.column(j);
      for (std::size_t q = 0; q < lags_.size(); ++q) column[q] = (column[q] - at_end) * points.weights()[q];
    }
  }

  SincNodes nodes_;
  Matrix functionals_;
  mutable std::once_flag quadrature_made_;  // a solve of one panel never needs it
  mutable std::vector<double> lags_;
  mutable Matrix weighted_basis_;
};

}  // namespace

std::shared_ptr<const Rule> sinc_rule(SincNodes nodes) { return std::make_shared<const SincRule>(std::move(nodes)); }

}  // namespace sincconv::internal
