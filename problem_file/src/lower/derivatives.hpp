// Derivatives of expressions: D(f, a), RL(f, a) and f′ for anything but a bare unknown.
//
// A given function is differentiated exactly, and D(f, a) is then I(f′, 1 − a). A derivative is linear, and lowers the
// order of an integral. A nonlinear expression follows the chain rule if the derivatives of its unknowns are at hand.
// Otherwise its derivative w is a hidden unknown, with the equation f = f(start) + I(w, a).
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "lower/impulses.hpp"
#include "read/document.hpp"

namespace sincconv::reader {

/// What one lowering of a document has found, and the next must know from its outset.
struct Revisions {
  std::vector<double> hidden_orders;
  std::vector<SingularPart> singular_parts;  ///< of the highest derivatives; the solver's z is the rest
  int rounds = 0;                            ///< in which those were added to
};

/// Thrown after the revisions have changed.
struct LowerAgain {};

class Derivatives {
 public:
  /// Adds the hidden unknowns to `memory`, which must have no terms yet.
  Derivatives(const Document& document, Graph& graph, Memory& memory, Revisions& revisions);

  /// Caputo's derivative, and Riemann and Liouville's. Both throw InputError and LowerAgain.
  Id caputo(Id f, double order, const Syntax& syntax);
  Id riemann_liouville(Id f, double order, const Syntax& syntax);

  /// An unknown's highest derivative.
  Id highest(std::size_t unknown);

  /// Adds the equations of the hidden unknowns, and leaves no singular part. Throws InputError and LowerAgain.
  void finish(std::vector<Id>& equations, std::vector<Id>& outputs);

  /// Throws LowerAgain if derivatives of the unknowns can take up the impulses of this equation.
  void take_up_impulses(Id equation);

  Impulses impulses;

 private:
  void revise(const std::vector<SingularPart>& more);
  Id up_to_first(Id f, double order, const Syntax& syntax);
  Id integral(Id f, double order, const Syntax& syntax);
  Id of_given(Id f, const Syntax& syntax);
  std::optional<Id> of_state(std::size_t state, double order, const Syntax& syntax);
  std::optional<Id> by_chain_rule(Id f, const Syntax& syntax);
  Id by_hidden_unknown(Id f, double order, const Syntax& syntax);
  bool jumps(Id f, const Syntax& syntax);
  Complex value_at_start(Id f, const Syntax& syntax);

  const Document& document_;
  Graph& graph_;
  Memory& memory_;
  Revisions& revisions_;
  std::size_t first_hidden_;
  std::vector<Id> hidden_;  // the expression that each hidden unknown differentiates
  std::vector<Id> hidden_equations_;
  std::vector<Id> highest_;
};

}  // namespace sincconv::reader
