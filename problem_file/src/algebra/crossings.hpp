// The times at which a function of time takes certain values.
#pragma once

#include <span>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

/// Zero alone, every whole number, or the times of a table's rows.
struct Levels {
  bool whole_numbers = false;
  const Table* table = nullptr;

  /// The least level that is not below x, or infinity.
  [[nodiscard]] double from(double x) const;
};

struct Crossings {
  std::vector<double> times;  ///< increasing, and strictly inside the interval
  bool complete = true;       ///< otherwise the search ran out of work, or found more than limits::breakpoints
};

/// Every time at which the real function f meets a level, tangents included; a stretch on which it stays there has
/// none. f must be continuous between the sorted `breakpoints`. The search bisects until interval arithmetic shows f
/// to miss the levels or to be monotone. It takes each evaluation of a node from `work`.
Crossings find_crossings(Graph& graph, Id f, Levels levels, Interval interval, std::span<const double> breakpoints,
                         double& work);

/// Sorts times, and merges those that differ by rounding alone.
void sort_times(std::vector<double>& times);

}  // namespace sincconv::reader
