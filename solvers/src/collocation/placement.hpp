#pragma once

#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

/// No panel is shorter. Its first node, at 1e-3 of it, times a tolerance is then still a normal double.
constexpr double shortest_panel = 1e-282;

/// Where a panel lies, whichever rule it takes.
struct Placement {
  Instant start;
  double length = 0;
  double origin = 0;  ///< the last breakpoint, at or before the start
  double next = 0;    ///< the next one, or the end of the interval
  bool reaches_next = false;
  bool crosses_breakpoints = false;

  [[nodiscard]] double offset() const { return start - Instant{origin}; }
};

}  // namespace sincconv::internal
