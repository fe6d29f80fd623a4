// How a function behaves on the way to a point where it may be singular.
#pragma once

#include <vector>

#include "kernel/profile/sampling.hpp"

namespace sincconv::internal {

/// One side of a point: x = origin + side·distance.
struct Approach {
  double origin = 0;
  double side = 1;

  [[nodiscard]] double at(double distance) const { return origin + side * distance; }
  [[nodiscard]] double distance(double x) const { return side * (x - origin); }

  /// The nearest distance that leads to a floating-point number exactly.
  [[nodiscard]] double exact(double wanted) const { return distance(at(wanted)); }
};

struct Ladder {
  /// Samples at ever smaller distances, down to where the function fails, drowns in noise or stops mattering.
  std::vector<Sample> rungs;

  /// The q in f ≈ c·distance^q at the last rungs; a simple fraction where it cannot be told from one.
  double power = 0;

  /// Whether q has settled there. It drifts for a logarithm.
  bool steady = true;

  /// Whether the rungs end because the function is not finite.
  bool failed = false;
};

/// Descends from the distance `extent` to no less than `least`. Hidden noise is looked for if `measure` is set.
Ladder descend(const Sampler& f, Approach approach, double extent, double least, bool measure);

/// The q in f ∝ distance^q through two samples; NaN unless they have the same sign.
double power_between(Approach approach, const Sample& a, const Sample& b);

}  // namespace sincconv::internal
