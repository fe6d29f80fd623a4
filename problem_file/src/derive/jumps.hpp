// Switches whose times move with a parameter.
//
// If q jumps by [q] at the time c(p), then ∂q/∂p holds the impulse −c′·[q]·δ(t − c), and a memory term k ∗ q gains
// −c′·[q]·k(t − c). This file writes each [q] as an expression that holds from c on.
#pragma once

#include <optional>
#include <vector>

#include "derive/moving_times.hpp"

namespace sincconv::reader {

/// What an event adds to an unknown, or to its derivative, at a known time.
struct Dose {
  MovingTime when;
  std::size_t unknown = 0;
  int primes = 0;
  Syntax amount;
};

struct Doses {
  std::vector<Dose> all{};
  bool incomplete = false;  ///< whether some times or amounts depend on the solution
};

/// The jumps at one moving time.
class Jumps {
 public:
  using Term = formulas::Term;

  Jumps(Draft& draft, ChainRule& rule, MovingTime when, const Doses& doses)
      : draft_(draft), rule_(rule), when_(when), doses_(doses) {}

  /// Makes the jumps of the highest derivatives unknowns of the draft, with the equations that these give for them.
  void solve_for_unknowns(const std::vector<Syntax>& expanded_equations);

  /// The value just after the time, less that just before it.
  Term of(const Syntax& expanded);

  /// −c′·[q]·k(t − c) from c on, for a kernel k that is written in t.
  Term response(const Syntax& expanded, const Syntax& kernel);

  /// −c′·[q]·δ(t − c).
  Term impulse(const Syntax& expanded);

  /// Whether a highest derivative jumps.
  [[nodiscard]] bool reaches_unknowns() const { return !unknowns_.empty(); }

 private:
  [[nodiscard]] Syntax delta(Place place) const;
  Term of_product(const Syntax& product);
  Term of_delayed(const Syntax& delayed);
  Syntax beside(const Syntax& expanded, bool after);
  Syntax held(const Syntax& syntax, std::size_t unknown, const Order& order, double time, bool after);

  Draft& draft_;
  ChainRule& rule_;
  MovingTime when_;
  const Doses& doses_;
  std::vector<Syntax> unknowns_;  // empty if no highest derivative jumps
};

/// t^(order−1)/Γ(order), with `lag` for t.
Syntax power_kernel(double order, Syntax lag);

}  // namespace sincconv::reader
