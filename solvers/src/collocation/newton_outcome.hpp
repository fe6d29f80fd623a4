#pragma once

namespace sincconv::internal {

enum class NewtonOutcome {
  converged,
  not_finite,  ///< the equations have no value where the solution would be
  no_output,   ///< it converged, but an output is not finite
  singular,
  diverged,
};

}  // namespace sincconv::internal
