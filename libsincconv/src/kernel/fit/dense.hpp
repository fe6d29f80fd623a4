// The three dense factorisations behind fit_exponentials, which keep Eigen out of its other files.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sincconv/types.hpp"

namespace sincconv::internal {

/// The eigenvalues μ of the symmetric pencil change − μ·base, on the eigenvectors of `base` whose eigenvalues are at
/// least `threshold` times its largest. Both matrices are size × size.
std::vector<Complex> pencil_eigenvalues(std::span<const double> base, std::span<const double> change, std::size_t size,
                                        double threshold);

/// A least-squares solution for a column-major matrix, with zeros for the columns that add nothing to the others.
std::vector<double> least_squares(std::span<const double> matrix, std::span<const double> right_side);

}  // namespace sincconv::internal
