#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

/// The memory terms at the nodes of one panel: vₖ = past(·, k) + weights[group of k]·Gₖ.
struct PanelMemory {
  Matrix past;
  std::vector<Matrix> weights;
  std::span<const double> cancelled{};  ///< for each term, the size of what may have cancelled in its past

  /// How large a memory term the panel's own integrand can make: the absolute sum of the last row of the weights.
  [[nodiscard]] double weight_sum(std::size_t group) const {
    const Matrix& w = weights[group];
    double sum = 0;
    for (std::size_t j = 0; j < w.columns(); ++j) sum += std::abs(w(w.rows() - 1, j));
    return sum;
  }
};

}  // namespace sincconv::internal
