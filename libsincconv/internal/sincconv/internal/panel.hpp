// The one interface to a panel's nodes, weights and interpolant, whether Sinc or Radau.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

class KernelProfile;

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// Below this a size means nothing: the numbers around it are losing digits to underflow.
constexpr double least_scale = 1e-280;

/// Breakpoints that are worked out from a time and a lag count as one if they are no farther apart than this.
inline double rounding(double time, double lag = 0) { return 4 * epsilon * (std::abs(time) + lag); }

/// A time as an unevaluated sum. Panels can be far shorter than the rounding error of the time at which they start,
/// and thousands of lengths must add up without drift.
struct Instant {
  double high = 0;
  double low = 0;

  friend Instant operator+(Instant a, double b) {
    const double sum = a.high + b;
    const double part = sum - a.high;
    const double rest = (a.high - (sum - part)) + (b - part) + a.low;
    const double total = sum + rest;
    return {total, rest - (total - sum)};
  }
  friend double operator-(Instant a, Instant b) { return (a.high - b.high) + (a.low - b.low); }
};

/// Nodes and an interpolant on [0, 1]. Immutable.
class Rule : public std::enable_shared_from_this<Rule> {
 public:
  virtual ~Rule() = default;

  [[nodiscard]] std::size_t size() const { return left().size(); }
  [[nodiscard]] virtual std::span<const double> left() const = 0;   ///< the nodes, ascending
  [[nodiscard]] virtual std::span<const double> right() const = 0;  ///< their distances to 1

  /// Whether the interpolant is a polynomial, of degree size() − 1 ≤ 23. If not, it may be singular at 0.
  [[nodiscard]] virtual bool is_polynomial() const = 0;

  /// out(p, j) = the j-th cardinal function at the point p, which is given by its distances to both ends.
  virtual void basis(std::span<const double> left, std::span<const double> right, Matrix& out) const = 0;

  /// The same at one point.
  virtual void basis_at(double left, double right, std::span<double> out) const = 0;

  /// out(i, j) = ∫ k(xᵢ − s) (j-th cardinal function)(s) ds from 0 to xᵢ, for k = t^(order−1)/Γ(order), order ≤ 1.
  virtual void power_weights(double order, Matrix& out) const = 0;

  /// Their derivative by the order.
  virtual void log_power_weights(double order, Matrix& out) const = 0;

  /// The weights for any kernel, on a panel of the given length.
  virtual void product_weights(const KernelProfile& kernel, double length, Matrix& out) const = 0;

  /// The rows of decay_table()·decay_map() take nodal values G to ∫ exp(−rates[k]·(1 − s)) G(s) ds over [0, 1], for
  /// rates ≥ 0. Only the first factor depends on the rates, and the second is cheaper to apply to G than to it.
  virtual void decay_table(std::span<const double> rates, Matrix& out) const = 0;
  [[nodiscard]] virtual const Matrix& decay_map() const = 0;

  /// Its rows take nodal values to the numbers named below.
  [[nodiscard]] virtual const Matrix& functionals() const = 0;

  /// The two details are the finest that the rule resolves. Their sizes add up to a cautious estimate of the error of
  /// interpolation.
  enum Functional { left_value, right_value, first_detail, second_detail, functional_count };
};

struct Panel {
  const Rule* rule = nullptr;  ///< owned by a shared_ptr, and alive for the whole solve
  Instant start;
  double length = 0;
  double origin = 0;  ///< the last breakpoint at or before the start
};

}  // namespace sincconv::internal
