// Expressions written out in the few forms for which there are rules of differentiation.
#pragma once

#include "derive/draft.hpp"

namespace sincconv::reader {

/// Replaces each definition by its body, RL by D and its initial terms, sqrt by a power and mod by floor, and takes
/// derivatives of sums apart. What is left names only parameters, unknowns, tables, transforms, and functions of t with
/// primes. Throws InputError if it grows too large.
Syntax expand(Draft& draft, const Syntax& syntax);

/// The same for the body of a transform, in which other transforms are written out too.
Syntax expand_transform(Draft& draft, std::size_t definition);

/// The same for a function of t alone, with the expanded `time` in place of t.
Syntax expand_at(Draft& draft, const Syntax& syntax, const Syntax& time);

/// The same for a condition, whose samples such as y(2) stay as they are.
Syntax expand_condition(Draft& draft, const Syntax& condition);

/// In an expanded condition, whether this is the value of an unknown, a definition or an output at some time.
bool is_sample(const Draft& draft, const Syntax& syntax);

/// Outside a condition, whether this is the value of an unknown at another time.
bool is_delayed(const Draft& draft, const Syntax& syntax);

/// What a sample takes its value from: y for y(2).
Syntax sampled(Syntax sample);

/// A derivative of an unknown, the unknown itself included.
struct Derivative {
  std::size_t unknown = 0;
  Order order = 0;
};

/// Empty if the expression is anything else, or is delayed.
std::optional<Derivative> as_derivative(Draft& draft, const Syntax& expanded);

/// The derivative of that order of the unknown that `name` names.
Syntax derivative_of(Syntax name, int primes);
Syntax derivative_of(Draft& draft, Syntax name, const Order& order);

}  // namespace sincconv::reader
