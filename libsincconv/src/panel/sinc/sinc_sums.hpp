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

/// The cardinal functions at a single point, where the vectors must run along the nodes instead.
struct SincRow {
  double position;  ///< φ(point)/step, which must be finite
  int first;
  std::size_t columns;
  const double* node_left;
  const double* node_right;
  double* out;          ///< sinc(position − first − j)
  double left_sum = 0;  ///< Σ node_left[j]·out[j]
  double right_sum = 0;
};

void vector_sinc_row(InstructionSet set, SincRow& task);

/// The definition as it stands, with a sine for every entry: the oracle of the vector path.
void scalar_sinc_sums(const SincSums& task);

}  // namespace sincconv::internal
