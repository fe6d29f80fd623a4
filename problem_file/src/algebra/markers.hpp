// What a solver must not step over, where its time depends on the solution.
#pragma once

#include <span>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

/// See System::markers.
struct Markers {
  std::vector<Id> functions;
  std::size_t poles = 0;
  std::size_t fronts = 0;
  std::size_t peaks = 0;
  std::size_t lookups = 0;
};

/// Functions whose real parts show the switches, poles, fronts and pulses of the roots, as far as find_features cannot
/// tell their times ahead. No switch is a constant multiple of another. One behind a closed gate may be NaN there.
Markers find_markers(Graph& graph, std::span<const Id> roots, Interval interval);

/// Whether one of them may jump, or have an infinite slope, at a time that only the solution tells.
bool may_jump_unforeseen(const Graph& graph, std::span<const Id> roots);

}  // namespace sincconv::reader
