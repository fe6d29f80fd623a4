// What a solver must not step over: the jumps, kinks, singularities and narrow pulses of expressions in t.
#pragma once

#include <span>
#include <vector>

#include "algebra/graph.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::reader {

/// What t stands for.
enum class Variable { time, lag };

struct Features {
  std::vector<double> breakpoints;  ///< sorted, and strictly inside the interval
  std::vector<double> waypoints;    ///< likewise
  bool waypoints_known = true;
  std::vector<internal::Displacement> displacements{};  ///< see System

  /// A switch whose jumps could not all be found. Such an expression must not be used, because a program decides each
  /// switch once for a whole stretch between breakpoints.
  Id unresolved = no_node;

  /// A table that is needed outside its rows, and the first stretch on which it is.
  const Table* missing_table = nullptr;
  Interval missing{};
  double missing_argument = 0;  ///< at which it is read in the middle of that stretch
};

Features find_features(Graph& graph, std::span<const Id> roots, Interval interval, Variable variable);

}  // namespace sincconv::reader
