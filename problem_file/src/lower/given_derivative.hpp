// The derivative of a function of time that the file gives: its slope, and its jumps.
#pragma once

#include <optional>

#include "lower/impulses.hpp"

namespace sincconv::reader {

struct GivenDerivative {
  Id slope;
  SingularPart jumps;  ///< as the impulses of the derivative
};

/// A step at the start, as in step(t − start), is a jump too. There is no derivative unless the function is sure to be
/// bounded, and its slope to be integrable.
std::optional<GivenDerivative> given_derivative(Graph& graph, Id f, Interval interval, const Syntax& cause);

/// The value of a function of time just after the start, less any step there.
Complex value_before_start(Graph& graph, Id f, Interval interval);

/// Whether a real function of time, or one of its derivatives below this order, may jump inside the range.
bool may_jump_within(Graph& graph, Id f, int order, Interval range);

/// The derivative of this order, where there is no interval to search for jumps. Throws InputError at `place` if the
/// form of the function allows one.
Id slope_without_jumps(Graph& graph, Id f, int order, Place place);

}  // namespace sincconv::reader
