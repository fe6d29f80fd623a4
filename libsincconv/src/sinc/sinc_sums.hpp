// The hot loop of the operator: weighted sums of the cardinal functions sinc(φ(x)/h − j) over many points x.
#pragma once

#include <cstddef>

#include "sincconv/internal/dispatch.hpp"
#include "sincconv/types.hpp"

namespace sincconv::internal {

/// out(i, j) = Σ_q weights(i, q)·sinc(φ(point(i, q))/step − first − j). All matrices are column-major with `rows` rows.
struct SincSums {
  Map map;
  double step;
  int first;
  std::size_t rows;
  std::size_t terms;    ///< the range of q
  std::size_t columns;  ///< the range of j
  const double* left;
  const double* right;
  const double* weights;
  double* out;
};

void vector_sinc_sums(InstructionSet set, const SincSums& task);

/// The definition as it stands, with a sine for every entry: the oracle of the vector path.
void scalar_sinc_sums(const SincSums& task);

}  // namespace sincconv::internal
