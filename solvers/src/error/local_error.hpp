// The local error: how well a panel resolves the outputs and the integrands.
//
// It steers the mesh and nothing else. Whether the tolerance was met is for GlobalError to say.
#pragma once

#include <functional>
#include <span>

#include "error/report.hpp"

namespace sincconv::internal {

/// The errors of a panel, relative to the sizes of what they are errors of.
struct LocalError {
  double total = 0;
  double left_end = 0;     ///< the part that comes from missing the known value at its start
  double own_measure = 0;  ///< the worst error relative to the largest size of its column
  bool noisy = false;      ///< whether measured noise could account for the worst error
};

/// Given an offset of each memory term, how much each changes in the end. It costs a linear solve.
using Response = std::function<std::span<const double>(std::span<const double> offsets)>;

/// An error below `matters` may be overstated, to save that solve.
LocalError local_error(const PanelReport& report, double matters, const Response& respond);

}  // namespace sincconv::internal
