#pragma once

#include <cstddef>
#include <vector>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

/// A real basis in which a matrix is block upper triangular. Its blocks are numbers, or 2 × 2 blocks that act on a pair
/// of coordinates as a complex number does. Unlike a basis of eigenvectors it is well conditioned.
struct SchurBasis {
  Matrix basis;
  Matrix inverse;
  std::vector<std::size_t> block_start;  ///< for each block, and one more
};

/// False if the iteration fails.
bool find_schur_basis(const Matrix& matrix, SchurBasis& out);

}  // namespace sincconv::internal
