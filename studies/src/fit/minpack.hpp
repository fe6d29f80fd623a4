// All that a fit takes from Eigen: two factorisations, and its port of MINPACK's Levenberg–Marquardt method.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::studies {

using internal::Matrix;

/// The square R of [jacobian, residuals] = QR. It has the same least-squares solutions, in a few rows.
Matrix triangle_of(const Matrix& jacobian, std::span<const double> residuals);

/// matrix = left · diag(values) · rightᵀ, with the values in falling order. It has no more columns than rows.
struct Decomposition {
  Matrix left;
  std::vector<double> values;
  Matrix right;
};

Decomposition singular_values(const Matrix& matrix);

/// What the method asks of a problem in variables that start at 0, and in which a step of 1 is a long one.
struct LeastSquares {
  /// The norm of the residuals, which is infinite where there are none. Nothing ends the search.
  std::function<std::optional<double>(std::span<const double> x)> attempt;

  /// Says that the last attempt was accepted, and returns [jacobian, residuals] there, after any orthogonal change of
  /// the rows. Nothing ends the search.
  std::function<std::optional<Matrix>()> accept;
};

/// Searches from `start`, which is like a result of accept(), until it is told to end or gains nothing more.
void levenberg_marquardt(Matrix start, const LeastSquares& problem);

}  // namespace sincconv::studies
