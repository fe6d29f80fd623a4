// The rules by which a general integral is taken over one segment, each with an estimate of its own error.
#pragma once

#include <cstddef>
#include <vector>

#include "sincconv/internal/legendre.hpp"
#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

/// Points of (0, 1), by their distances to both ends.
struct Quadrature {
  std::vector<double> left;
  std::vector<double> right;
  std::vector<double> weights;

  [[nodiscard]] std::size_t size() const { return weights.size(); }
};

/// The size of a function's Legendre coefficients on a segment, at the highest degrees and a quarter lower.
struct Spectrum {
  double highest = 0;
  double lower = 0;

  /// Gauss's rule errs by the coefficient of twice the highest degree. This follows their decay half the way there.
  [[nodiscard]] double gauss_error() const {
    const double decay = highest < lower ? highest / lower : 1;
    return highest * decay * decay;
  }
};

/// The rules of one track. The tracks share no point, so their difference shows the errors of quadrature too.
class QuadratureRules {
 public:
  /// Variant 0 is for the coarse track, and 1 for the fine one. The result lives as long as the program.
  static const QuadratureRules& of(int variant);

  /// For smooth integrands. It has more points than a Radau panel has nodes.
  [[nodiscard]] const Quadrature& gauss() const { return gauss_; }
  [[nodiscard]] const GaussRule& legendre() const { return legendre_; }
  [[nodiscard]] Spectrum spectrum(const double* values) const;

  /// The same with a point of no weight next to each end, for integrands whose kinks could lie beyond the others.
  [[nodiscard]] const Quadrature& guarded() const { return guarded_; }

  /// The error that the values at those two points show.
  [[nodiscard]] double error_at_ends(const double* values) const;

  /// Takahasi and Mori's rule, for any integrable singularity at the ends. Each level halves the step, and every other
  /// point makes a rule too. The shallow ones come near enough to the ends for an inverse square root.
  [[nodiscard]] const Quadrature& tanh_sinh(int level, bool deep) const {
    return tanh_sinh_[2 * static_cast<std::size_t>(level) + (deep ? 1 : 0)];
  }
  static constexpr int levels = 3;

 private:
  explicit QuadratureRules(int variant);

  const GaussRule& legendre_;
  Quadrature gauss_;
  Quadrature guarded_;
  std::vector<double> to_left_end_;  ///< extrapolates from the points of Gauss's rule
  Matrix null_rules_;
  std::vector<Quadrature> tanh_sinh_;
};

}  // namespace sincconv::internal
