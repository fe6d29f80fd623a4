// What a solver must not step over, where its time depends on the solution.
#pragma once

#include <span>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

struct Markers {
  std::vector<Id> functions;
  std::size_t poles = 0;  ///< how many of them, the first, are denominators
};

/// Functions of the state whose real parts change sign at the switches, poles, pulses and fronts of the roots.
/// None is a constant multiple of another. One that stands behind a closed gate may be NaN there.
Markers find_markers(Graph& graph, std::span<const Id> roots, Interval interval);

}  // namespace sincconv::reader
