// Kernels that are sums of powers and exponentials, which the solver integrates exactly.
#pragma once

#include <optional>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

/// factor · exp(−rate·t) t^(order−1)/Γ(order), whose transform is factor · (s + rate)^−order.
/// An order that is not positive is no integrable function; in a transform, order 0 is the impulse.
struct ClosedTerm {
  Complex factor;
  double order;
  Complex rate;
};

using ClosedForm = std::vector<ClosedTerm>;

/// The terms of a function of the lag, or of a transform in the state s. There are none if the expression is of
/// another kind, or if its terms would cancel each other on lags up to `length`.
std::optional<ClosedForm> closed_function(const Graph& graph, Id f, double length);
std::optional<ClosedForm> closed_transform(const Graph& graph, Id f, double length);

/// f as constant + slope · variable, if it is that. The variable is t or s.
std::optional<std::pair<Complex, Complex>> as_line(const Graph& graph, Id f);

}  // namespace sincconv::reader
