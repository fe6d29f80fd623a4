// Sinc nodes on an interval, with interpolation and indefinite integration on them.
// The formulas are those of T. Okayama, arXiv:2507.12406, section 2.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

#include "sincconv/export.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

namespace internal {
class SincNodes;

/// Throws std::invalid_argument unless there is one of `what` for each node.
SINCCONV_API void require_size(const char* what, std::size_t size, std::size_t nodes);

template <class Plain>
auto as_span(Plain& matrix) {
  return std::span(matrix.data(), static_cast<std::size_t>(matrix.size()));
}
}  // namespace internal

/// Functions on a grid depart from their end values like (t − a)^start and (b − t)^end. Use 1 at a smooth end.
struct Exponents {
  double start = 1;
  double end = 1;
};

/// The nodes xⱼ = ψ(jh), j = −M … N, and the basis ω with ωⱼ(xᵢ) = δᵢⱼ. It suits functions that are analytic inside the
/// interval, whatever they do at its ends. Immutable, cheap to copy and safe to share between threads.
///
/// Nodes nearer to an end than 1e-290 of the length are left out. Misuse throws std::invalid_argument, and a time
/// outside the interval std::out_of_range.
class SINCCONV_API Grid {
 public:
  /// The single-exponential grid with h = √(πd/(μn)), where μ is the smaller exponent, and n nodes on that side of the
  /// middle. For functions analytic in the strip of half-width d ≤ π the error is about exp(−√(πdμn)).
  static Grid se(Interval interval, int n, double d = 3.14, Exponents exponents = {});

  /// The double-exponential grid with h = log(2dn/μ)/n, d ≤ π/2. The error is about exp(−πd/h).
  static Grid de(Interval interval, int n, double d = 1.57, Exponents exponents = {});

  /// A double-exponential grid that interpolates to about `tolerance` those functions that vary on the scale of the
  /// interval. Nothing checks that a function does. Larger exponents, if true, save nodes.
  static Grid for_tolerance(Interval interval, double tolerance, Exponents exponents = {0.25, 0.25});

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] Interval interval() const;
  [[nodiscard]] Map map() const;
  [[nodiscard]] double step() const;  ///< h

  /// The nodes in ascending order. Many round to an end of the interval; their distances to the ends stay exact.
  [[nodiscard]] std::span<const double> nodes() const;
  [[nodiscard]] std::span<const double> from_start() const;
  [[nodiscard]] std::span<const double> to_end() const;

  /// h ψ′(jh): the weights of the integral over the whole interval.
  [[nodiscard]] std::span<const double> weights() const;

  /// The vector of f(t) at the nodes, real or complex. A function of two arguments is given (t − a, b − t) instead,
  /// which is the accurate way to write a singularity at an end other than 0.
  template <class Function>
  [[nodiscard]] auto sample(Function&& f) const {
    const auto value = [&](std::size_t j) {
      if constexpr (std::invocable<Function&, double>) {
        return f(nodes()[j]);
      } else {
        return f(from_start()[j], to_end()[j]);
      }
    };
    using Scalar = std::conditional_t<std::is_arithmetic_v<decltype(value(0))>, double, Complex>;
    Eigen::VectorX<Scalar> values(count());
    for (std::size_t j = 0; j < size(); ++j) values.data()[j] = value(j);
    return values;
  }

  /// Writes ωⱼ(times[p]) to out[p + j·times.size()]. The ends are allowed. It costs a sine for each time.
  void basis(std::span<const double> times, std::span<double> out) const;

  /// ω(t).
  [[nodiscard]] Eigen::RowVectorXd basis(double t) const {
    Eigen::RowVectorXd row(count());
    basis({&t, 1}, internal::as_span(row));
    return row;
  }

  /// Σ values[j]·ωⱼ(t).
  template <class Values>
  [[nodiscard]] typename Values::Scalar interpolate(const Eigen::MatrixBase<Values>& values, double t) const {
    return combine(basis(t), values);
  }

  /// The same at many times, which is several times faster for each. `values` may have several columns.
  template <class Values>
  [[nodiscard]] auto interpolate(const Eigen::MatrixBase<Values>& values, std::span<const double> times) const {
    internal::require_size("values", static_cast<std::size_t>(values.rows()), size());
    Eigen::MatrixXd rows(static_cast<Eigen::Index>(times.size()), count());
    basis(times, internal::as_span(rows));
    return (rows * values).eval();
  }

  /// The integral from the start to t in its original form, Σ values[j]·h ψ′(jh)·(½ + Si(π(φ(t)/h − j))/π).
  template <class Values>
  [[nodiscard]] typename Values::Scalar integrate(const Eigen::MatrixBase<Values>& values, double t) const {
    Eigen::RowVectorXd row(count());
    integration_row(t, internal::as_span(row));
    return combine(row, values);
  }

  /// A = h·I⁽⁻¹⁾·diag ψ′(jh). A·g holds the integrals of g from the start to each node.
  [[nodiscard]] Eigen::MatrixXd integration_matrix() const {
    Eigen::MatrixXd matrix(count(), count());
    integration_matrix(internal::as_span(matrix));
    return matrix;
  }

  /// Whether the nodes are the same.
  friend SINCCONV_API bool operator==(const Grid& a, const Grid& b);

  /// For the project's other libraries; internal::SincNodes is not part of the public interface.
  Grid(Interval interval, internal::SincNodes nodes);
  [[nodiscard]] const internal::SincNodes& sinc_nodes() const;

 private:
  [[nodiscard]] Eigen::Index count() const { return static_cast<Eigen::Index>(size()); }
  void integration_row(double t, std::span<double> out) const;
  void integration_matrix(std::span<double> out) const;

  template <class Values>
  [[nodiscard]] typename Values::Scalar combine(const Eigen::RowVectorXd& row,
                                                const Eigen::MatrixBase<Values>& values) const {
    internal::require_size("values", static_cast<std::size_t>(values.size()), size());
    return row.transpose().cwiseProduct(values.reshaped()).sum();
  }

  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace sincconv
