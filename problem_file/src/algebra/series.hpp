// Expansions of expressions in real powers of the distance τ > 0 from a breakpoint.
//
// Towards a removable singularity, as in (t − sin t)/t³, cancellation outgrows any fixed precision. In the expansion
// the leading terms cancel once and for all, and what is left holds down to τ = 0.
#pragma once

#include <limits>
#include <vector>

#include "algebra/ball.hpp"

namespace sincconv::reader {

struct Series {
  struct Term {
    double power;
    Ball coefficient;
  };

  std::vector<Term> terms{};  ///< by increasing power, and none with the coefficient 0

  /// The least power that is left out. It is −∞ where there is no such expansion, as for log τ or exp(−1/τ).
  double order = std::numeric_limits<double>::infinity();

  /// value + slope·τ.
  static Series line(const Ball& value, double slope = 0);

  /// The error includes an estimate of the terms that are left out. It is infinite if no term is known.
  [[nodiscard]] Ball at(double distance) const;
};

/// `b` is null if there is no such operand. Switches have no expansion: they are constants to the caller.
Series apply(const Operation& operation, const Series& a, const Series* b = nullptr);

}  // namespace sincconv::reader
