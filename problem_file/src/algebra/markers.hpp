// What a solver must not step over, where its time depends on the solution.
#pragma once

#include <span>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

/// Functions of the state whose real parts change sign at the switches, poles, pulses and fronts of the roots.
/// None is a constant multiple of another. One that stands behind a closed gate may be NaN there.
std::vector<Id> find_markers(Graph& graph, std::span<const Id> roots, Interval interval);

}  // namespace sincconv::reader
