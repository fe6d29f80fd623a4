// What goes into one pass over the interval, and what comes out.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "mesh/trial.hpp"
#include "result/result.hpp"

namespace sincconv::internal {

/// How hard a pass tries.
struct Effort {
  int pass = 1;
  double tolerance = 0;                 ///< for each panel
  double reliance = 1;                  ///< see ScalePolicy
  std::size_t budget = 0;               ///< see Options::max_panels
  bool foresight = true;                ///< see ScalePolicy
  const Trajectory* earlier = nullptr;  ///< of a looser pass that reached the end, if there is one
  std::size_t spare = 0;                ///< how many panels it may try beyond what keeping pace with that takes
};

/// The state of the march where it ended: the evidence for a diagnosis.
struct Symptoms {
  double time = 0;
  bool at_breakpoint = false;  ///< or at the start
  bool exploding = false;      ///< whether the solution was growing there on a vanishing time scale
  bool overflowing = false;
  bool tiny_steps = false;      ///< whether the panels were a vanishing share of the interval
  bool only_noise = false;      ///< whether noise had taken over the solution of an equation of the first kind
  bool not_integrable = false;  ///< see Singularities
};

struct Pass {
  Ending ending = Ending::finished;
  Symptoms symptoms;
  Trajectory trajectory;
  std::vector<double> errors;  ///< see GlobalError::running; empty under local control

  double forecast = 0;     ///< of the number of panels, after a long_run
  double deepest_dip = 1;  ///< see GlobalError
  double overrating = 0;   ///< see Scales

  std::vector<EventTime> events{};
  std::optional<double> stop{};  ///< when one of them ended the solve
  bool event_in_doubt = false;   ///< see EventFinder
};

}  // namespace sincconv::internal
