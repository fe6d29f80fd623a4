// Looks ahead for features that all the nodes of a long panel could miss, by sampling the equations at frozen states.
#pragma once

#include <functional>
#include <vector>

#include "model/context.hpp"

namespace sincconv::internal {

/// The system's own waypoints, its pulses if it does not know them, and the transients that follow its breakpoints.
std::vector<double> find_waypoints(const Context& context);

/// Adds a waypoint on each narrow, isolated feature. It takes 512 samples, so a far narrower one can escape.
void add_pulses(const Context& context, std::vector<double>& waypoints);

/// The shortest time scale, well below `length`, on which f stops behaving like a power; 0 if there is none.
double shortest_scale(const std::function<double(double)>& f, double length);

}  // namespace sincconv::internal
