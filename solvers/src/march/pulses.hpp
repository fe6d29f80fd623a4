#pragma once

#include <vector>

#include "context.hpp"

namespace sincconv::internal {

/// Samples the equations over the interval with the states frozen, and adds a waypoint on each narrow, isolated feature
/// that a long panel could step over. Features far narrower than a thousandth of the interval can escape it.
void find_pulses(const Context& context, std::vector<double>& waypoints);

}  // namespace sincconv::internal
