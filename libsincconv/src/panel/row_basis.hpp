// Each row of a matrix of weights is an integral up to one node. If all rows take their points at the same shares of
// the way there, the basis at those points depends on neither the kernel nor the panel.
#pragma once

#include <cstddef>
#include <span>

#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

class RowBasis {
 public:
  RowBasis(const Rule& polynomial, std::span<const double> shares);

  /// out(i, j) = scales[i]·Σ weights[q + i·stride]·(the j-th cardinal function at the q-th point of row i).
  void integrate(const double* weights, std::size_t stride, const double* scales, Matrix& out) const;

 private:
  std::size_t points_;
  Matrix table_;  ///< a column for each point of each row
};

}  // namespace sincconv::internal
