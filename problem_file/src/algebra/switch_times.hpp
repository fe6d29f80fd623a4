// How far the switches in t lie from the doubles that stand for them.
//
// A pulse of width w at the time c loses the share ε·c/w of its area when its ends are rounded, in any solution on
// those breakpoints. So the solver is told what was lost, and counts it.
#pragma once

#include <span>
#include <vector>

#include "algebra/graph.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::reader {

class SwitchTimes {
 public:
  /// f is zero, or a whole number, at these rounded times. `jump` tells a jump or a singularity from a kink.
  void add(Graph& graph, Id f, std::span<const double> times, bool jump);

  /// See System::displacements. `breakpoints` are all of them, sorted.
  std::vector<internal::Displacement> finish(std::span<const double> breakpoints, Interval interval);

 private:
  struct Entry {
    double time;
    double shift;
    bool jump;
  };
  std::vector<Entry> entries_;
};

}  // namespace sincconv::reader
