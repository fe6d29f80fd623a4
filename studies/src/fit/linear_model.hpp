// The residuals near a point, to first order in the parameters that no bound holds.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fit/minpack.hpp"
#include "fit/objective.hpp"

namespace sincconv::studies {

class LinearModel {
 public:
  /// `scales` holds a typical size of each parameter.
  LinearModel(const Point& point, std::span<const FitParameter> vary, std::span<const double> scales);

  std::vector<std::size_t> free;  ///< the others lie on a bound, and would go beyond it
  std::vector<double> effects;    ///< the norm of each column of the Jacobian
  std::vector<double> gradient;   ///< Jᵀr
  std::vector<double> step;       ///< of Gauss and Newton, in the directions that the data determine
  double gain = 0;                ///< the norm of the change that it makes in the residuals

  /// [jacobian, residuals] in a few rows, for variables by which the free parameters have these derivatives.
  [[nodiscard]] Matrix compressed(std::span<const double> slopes) const;

  /// An entry of (JᵀJ)⁻¹, over the directions that the data determine. The indices count the free parameters.
  [[nodiscard]] double inverse(std::size_t a, std::size_t b) const;

  /// Whether the free parameter takes part in a direction that changes no residual.
  [[nodiscard]] bool is_undetermined(std::size_t a) const;

  /// Whether the errors of the Jacobian could hide such a direction, or be all there is to one.
  [[nodiscard]] bool is_doubtful() const;

 private:
  void solve();

  Matrix triangle_;
  double norm_;
  double error_;
  Decomposition parts_;  // of the free columns, each divided by its norm
  std::size_t rank_ = 0;
  std::vector<double> components_;  // of the residuals, along the first rank_ left singular vectors
};

}  // namespace sincconv::studies
