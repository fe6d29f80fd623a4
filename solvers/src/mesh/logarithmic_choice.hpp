// Far from a singular breakpoint, a solution often changes on no scale but the time since then. Radau panels then only
// double or treble, while one that is a polynomial in the logarithm of that time spans decades.
#pragma once

#include "mesh/trial.hpp"

namespace sincconv::internal {

class LogarithmicChoice {
 public:
  /// `order` is the degree of the coarse rule.
  LogarithmicChoice(double tolerance, double order) : tolerance_(tolerance), order_(order) {}

  /// Call it at each breakpoint.
  void restart();

  /// The octaves of the panel to try at this distance from the breakpoint, or 0 for a Radau panel, which would have the
  /// `planned` length. `remaining` is the distance to the next stop.
  int octaves(double offset, double remaining, double planned);

  /// Takes the outcome of each panel, which had so many octaves.
  void note(const Trial& trial, int octaves);

 private:
  double tolerance_;
  double order_;
  double ideal_ = 0;  ///< octaves, while such panels follow each other; otherwise 0
  int wait_ = 0;      ///< Radau panels before the next try
  int next_wait_ = 2;
  bool unbounded_ = false;
};

}  // namespace sincconv::internal
