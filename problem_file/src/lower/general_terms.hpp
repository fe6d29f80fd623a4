// The memory terms that are no convolutions, compiled from expressions in two times.
#pragma once

#include "lower/memory.hpp"

namespace sincconv::reader {

/// An end of an integral.
struct Limit {
  Id time = no_node;  ///< a function of t and the states
  int infinite = 0;   ///< or the sign of infinity

  /// Whether it is a finite function of t alone.
  [[nodiscard]] bool is_known(const Graph& graph) const { return infinite == 0 && !graph[time].on_state; }
};

/// ∫ integrand ds. Where the integrand reads the states at s, the limits are cut down to the times from the start to t.
/// Throws InputError if it can be seen to diverge at an infinite limit.
Id general_integral(Memory& memory, Id integrand, const Limit& from, const Limit& to, Origin origin);

/// A call of conv whose kernel holds unknowns. Throws InputError.
Id convolution_of_unknowns(Memory& memory, const Syntax& call);

/// `value` at the time `when`. Before the start it is the value at the start if there is a history to take over, and
/// otherwise there is none.
Id varying_delay(Memory& memory, Id value, Id when, bool has_history, Origin origin);

/// The fractional integral of `value`, or the Caputo derivative of the function whose derivative is `value`, with an
/// order that is a function of the present time and states. Throws InputError.
Id varying_order(Memory& memory, const Syntax& call, Id value, Id order);

}  // namespace sincconv::reader
