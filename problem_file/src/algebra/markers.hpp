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

/// For each node of the graph so far, whether it may jump or have an infinite slope at a time that only the solution
/// tells, although the states do not.
std::vector<bool> unforeseen_jumps(const Graph& graph, Interval interval);

}  // namespace sincconv::reader
