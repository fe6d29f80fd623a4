// What passes between the panel controller and the solves, as plain data.
#pragma once

#include <cmath>
#include <optional>

#include "collocation/newton_outcome.hpp"
#include "collocation/placement.hpp"

namespace sincconv::internal {

struct RulePair {
  const Rule* coarse = nullptr;
  const Rule* fine = nullptr;
};

/// A panel to try.
struct Proposal {
  Placement placement;
  RulePair rules;
  double leniency = 1;  ///< multiplies its tolerance
  bool recut = false;   ///< whether it is the last one again, cut short at a root
  bool tiny = false;    ///< whether it is too short to show the size of the solution
  bool first = false;   ///< whether it is the first try of all
};

/// Where a panel should have ended.
struct Cut {
  enum Reason {
    crossing,   ///< a marker is zero there
    pole,       ///< it is just short of a zero of a denominator, whose neighbourhood may be of any width
    roughness,  ///< a marker varies too fast for its zeros to be found
    feature,    ///< the equations do something there that no node shows
  };
  double share = 1;  ///< of the panel
  Reason reason = crossing;
};

/// How it went.
struct Trial {
  NewtonOutcome outcome = NewtonOutcome::converged;
  double error = INFINITY;  ///< over the tolerance
  bool misses_left_end = false;
  bool hides_growth = false;     ///< see Instability and RealGrowth
  bool noisy = false;            ///< whether an output's noise is large enough to be behind the error
  bool meets_edge = false;       ///< whether the equations' domain held Newton's method back
  bool discontinuous = false;    ///< see Singularities
  bool leaves_branch = false;    ///< see Branches
  bool unbounded = false;        ///< whether some output is, or may be
  std::optional<double> lean{};  ///< see lean_of()
  Cut cut{};
  std::optional<double> event{};  ///< the time of one that the panel has shown, at which a panel must end

  [[nodiscard]] bool passed() const { return error <= 1; }
};

enum class Decision { accepted, rejected, cut };

/// Why a pass ended.
enum class Ending {
  finished,
  parted,         ///< the two tracks no longer agree
  unresolved,     ///< no panel, however short, passes
  not_finite,     ///< none has finite values
  no_root,        ///< on none does Newton's method converge
  discontinuous,  ///< the solution does not start from its initial values
  long_run,       ///< the first pass has found that it will take thousands of panels
  budget,
  cancelled,
  events_pile_up,
};

}  // namespace sincconv::internal
