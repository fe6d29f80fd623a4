// Polynomial interpolation on Radau points in some function of time.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "panel/halves.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

class MappedRule : public Rule {
 public:
  [[nodiscard]] std::span<const double> left() const final { return left_; }
  [[nodiscard]] std::span<const double> right() const final { return right_; }
  [[nodiscard]] bool is_polynomial() const final { return false; }
  [[nodiscard]] const Matrix& functionals() const final { return polynomial_.functionals(); }

  void basis(std::span<const double> left, std::span<const double> /*right*/, Matrix& out) const final {
    std::vector<double> points(left.size());
    std::ranges::transform(left, points.begin(), [&](double x) { return mapped(x); });
    polynomial_.basis(points, {}, out);
  }

  void basis_at(double left, double /*right*/, std::span<double> out) const final {
    const double point = mapped(left);
    polynomial_.basis_at(point, 1 - point, out);
  }

  void decay_table(std::span<const double> rates, Matrix& out) const final { decay_table_on_halves(rates, out); }
  [[nodiscard]] const Matrix& decay_map() const final { return series_; }

 protected:
  /// The derived class fills in the nodes and the series.
  explicit MappedRule(const Rule& polynomial)
      : polynomial_(polynomial),
        left_(polynomial.size()),
        right_(polynomial.size()),
        series_(2 * half_terms, polynomial.size()) {}

  /// The polynomial's variable, which rises from 0 to 1 with x.
  [[nodiscard]] virtual double mapped(double x) const = 0;

  const Rule& polynomial_;
  std::vector<double> left_;
  std::vector<double> right_;
  Matrix series_;  ///< see halves.hpp
};

}  // namespace sincconv::internal
