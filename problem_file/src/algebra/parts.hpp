// A complex function of time as two real ones, to which all that is known of real functions then applies.
#pragma once

#include <optional>

#include "algebra/graph.hpp"

namespace sincconv::reader {

struct ComplexParts {
  Id real;
  Id imaginary;
};

/// There are none if f holds a state, or if a complex value meets anything but arithmetic, exp, sin and cos.
std::optional<ComplexParts> split_parts(Graph& graph, Id f);

/// real + i·imaginary.
Id join_parts(Graph& graph, ComplexParts parts);

/// The same sum, with its complex terms in time alone gathered in that form, so that their rounding is watched.
Id with_real_forcing(Graph& graph, Id sum);

}  // namespace sincconv::reader
