#include "sincconv/internal/sinc_rule.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>
#include <utility>

#include "panel/sinc/order_weights.hpp"
#include "sincconv/internal/simd.hpp"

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

  void basis_at(double left, double right, std::span<double> out) const override {
    nodes_.basis({&left, 1}, {&right, 1}, out);
  }

  void power_weights(double order, Matrix& out) const override {
    out.reshape(size(), size());
    nodes_.power_weights(order, out.all());
  }

  void log_power_weights(double order, Matrix& out) const override { sinc_log_power_weights(nodes_, order, out); }

  void product_weights(const KernelProfile& kernel, double length, Matrix& out) const override {
    out.reshape(size(), size());
    nodes_.product_weights(kernel, length, out.all());
  }

  // Fast modes see the value at the end alone. That part is integrated exactly, and the rest by quadrature.
  void decay_table(std::span<const double> rates, Matrix& out) const override {
    make_quadrature();
    simd::decay_table(rates, lags_, nullptr, out);
    Matrix of_constant;
    simd::legendre_decay_moments(rates, 1, of_constant);
    std::copy_n(of_constant.data(), rates.size(), out.column(lags_.size() - 1));
  }

  [[nodiscard]] const Matrix& decay_map() const override {
    make_quadrature();
    return weighted_basis_;
  }

 private:
  /// On first use, since a solve of one panel never needs it.
  void make_quadrature() const {
    const std::lock_guard lock(mutex_);
    if (!lags_.empty()) return;
    // Half the step resolves the layers of the modes. The integrand vanishes at the right end like the lag, but the
    // kernel of a low order grows nearly as fast. The last point is moved to the end itself.
    const double depth = -std::log(nodes_.resolution().tolerance);
    const double step = nodes_.step() / 2;
    const auto count = [&](double reach) {
      return static_cast<int>(std::ceil(std::asinh(reach / std::numbers::pi) / step));
    };
    const SincNodes points(Map::de, step, count(depth), count(depth) + 1);
    lags_.assign(points.right().begin(), points.right().end());
    basis(points.left(), points.right(), weighted_basis_);
    const std::size_t last = lags_.size() - 1;
    for (std::size_t j = 0; j < size(); ++j) {
      const double at_end = functionals_(right_value, j);
      double* const column = weighted_basis_.column(j);
      for (std::size_t q = 0; q < last; ++q) column[q] = (column[q] - at_end) * points.weights()[q];
      column[last] = at_end;
    }
  }

  SincNodes nodes_;
  Matrix functionals_;
  mutable std::mutex mutex_;
  mutable std::vector<double> lags_;
  mutable Matrix weighted_basis_;
};

}  // namespace

std::shared_ptr<const Rule> sinc_rule(SincNodes nodes) { return std::make_shared<const SincRule>(std::move(nodes)); }

}  // namespace sincconv::internal
