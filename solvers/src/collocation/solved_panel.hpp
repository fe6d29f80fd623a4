// What one track found on a panel, as plain data. The error estimators see nothing else of it.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

/// How the memory terms of one group take in their integrands.
struct Intake {
  double weight_sum = 0;  ///< see PanelMemory
  bool has_impulse = false;
  bool power = true;                    ///< see MemoryTraits
  double singular_exponent = INFINITY;  ///< see MemoryOperator
};

struct SolvedPanel {
  Panel panel;

  // These have the columns of Layout.
  Matrix values;
  Matrix functionals;  ///< see Rule
  std::vector<double> magnitudes;
  Matrix left_end;  ///< one row: the values that the panel must start from; not finite where they are unknown

  std::vector<Intake> intakes;         ///< for each group
  std::vector<double> inner_errors;    ///< for each memory term, or empty; see MemoryOperator
  std::span<const double> violations;  ///< see Newton

  [[nodiscard]] double magnitude(std::size_t column) const { return magnitudes[column]; }
  [[nodiscard]] double start_value(std::size_t column) const { return left_end(0, column); }

  /// The finest detail of a column's interpolant, which is a cautious estimate of its error.
  [[nodiscard]] double tail(std::size_t column) const {
    return std::abs(functionals(Rule::first_detail, column)) + std::abs(functionals(Rule::second_detail, column));
  }
};

}  // namespace sincconv::internal
