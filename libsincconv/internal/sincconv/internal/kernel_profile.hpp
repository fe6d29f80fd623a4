// A kernel resolved into pieces, so that it can be integrated against polynomials over any range of lags.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::internal {

/// Σ weights[q]·p(positions[q]) stands for ∫ k(first + width·x) p(x) width dx over 0 ≤ x ≤ 1.
struct KernelQuadrature {
  std::vector<double> positions;
  std::vector<double> weights;
};

/// The terms, with the constant that a transform tends to split off as an ImpulseShape term of the same delay.
/// A delay that a transform holds as a whole is moved to its term first. Throws KernelError for a transform that grows
/// with s.
SINCCONV_API std::vector<KernelTerm> split_impulses(std::span<const KernelTerm> terms, double length);

/// The real part k of a sum of undelayed terms, none of them an impulse, on the lags (0, length]. Immutable.
class SINCCONV_API KernelProfile {
 public:
  /// The degree up to which quadrature() integrates polynomials to rounding.
  static constexpr int max_degree = 23;

  /// Profiles of different `variant` (0 or 1) are approximated independently, so that comparing their results shows
  /// the error of the approximation. Throws KernelError.
  KernelProfile(std::span<const KernelTerm> terms, double length, int variant);

  /// k at positive lags, down to 1e-300.
  void values(std::span<const double> lags, std::span<double> out) const;

  /// ∫ k from 0 to `lag`.
  [[nodiscard]] double integral(double lag) const;

  /// Replaces `rule` by one for the lags [first, first + width], first ≥ 0. Its positions are always the
  /// max_degree + 1 Gauss nodes.
  void quadrature(double first, double width, KernelQuadrature& rule) const;

  /// A width over which k is a polynomial of degree max_degree to rounding, on every range of lags that starts at `lag`
  /// or later. It is 0 before a breakpoint, never falls as the lag grows, and may be infinite.
  [[nodiscard]] double smooth_span(double lag) const;

  /// Whether k is such a polynomial on every range of that `width` between two lags.
  [[nodiscard]] bool is_smooth(double from, double to, double width) const;

  /// The lags between the pieces, ascending. They crowd where k has detail.
  [[nodiscard]] std::vector<double> joints() const;

  /// The p in k(t) ≈ c·t^(p−1) near 0; a logarithm counts as p = 1.
  [[nodiscard]] double exponent() const;

  /// Whether k is analytic at 0.
  [[nodiscard]] bool smooth_at_zero() const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace sincconv::internal
