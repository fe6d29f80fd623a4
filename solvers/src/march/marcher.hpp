// One pass over the interval: the choice of each panel's kind and length.
#pragma once

#include <span>
#include <vector>

#include "march/stepper.hpp"

namespace sincconv::internal {

/// Why a pass ended.
enum class Ending {
  finished,
  parted,      ///< the two tracks no longer agree
  unresolved,  ///< no panel, however short, passes
  not_finite,  ///< none has finite values
  no_root,     ///< on none does Newton's method converge
  jump,        ///< the solution does not start from its initial values
  long_run,    ///< the first pass has found that it will take thousands of panels
  budget,
  cancelled,
};

/// Where a pass ended.
struct Scene {
  double time = 0;
  bool at_breakpoint = false;  ///< or at the start
  bool exploding = false;      ///< whether the solution was growing there on a vanishing time scale
  bool overflowing = false;
  bool crawling = false;  ///< whether the panels were a vanishing share of the interval
  bool swamped = false;   ///< whether noise had taken over the solution of an equation of the first kind
};

struct Pass {
  Ending ending = Ending::finished;
  Scene scene;
  Trajectory trajectory;
  std::vector<double> errors;  ///< see GlobalError::running; empty under local control

  double forecast = 0;     ///< of the number of panels, after a long_run
  double deepest_dip = 1;  ///< see GlobalError
  double overrating = 0;   ///< see Judge
};

/// Throws KernelError.
Pass march(const Context& context, const Effort& effort, std::span<const double> waypoints);

}  // namespace sincconv::internal
