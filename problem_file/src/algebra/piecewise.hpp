// A function of time as the integral of its derivative, plus its jumps.
#pragma once

#include <optional>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

struct Jump {
  double time;
  double height;
};

struct PiecewiseDerivative {
  Id slope;                 ///< the derivative between the jumps
  std::vector<Jump> jumps;  ///< in order; a value at the start is a jump from 0
  bool breaks;              ///< whether there are breakpoints inside the interval
};

/// Whether an expression without poles is continuous by its form alone.
bool is_continuous(const Graph& graph, Id f);

/// The derivative of a real function of time that is taken to be 0 before the start. There is none unless the function
/// is sure to be bounded, and its slope to be integrable with all its digits. Where the slope is infinite, the function
/// must move like a power above `order`, so that its derivative of that order is continuous there.
std::optional<PiecewiseDerivative> piecewise_derivative(Graph& graph, Id f, double order, Interval interval);

}  // namespace sincconv::reader
