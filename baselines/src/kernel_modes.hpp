// Turns a kernel into ordinary differential equations.
#pragma once

#include <vector>

#include "mode_set.hpp"
#include "sincconv/kernel.hpp"

namespace sincconv::baselines {

/// Sets of modes in series: the output of each is the input of the next.
using Chain = std::vector<ModeSet>;

/// How well the modes must stand for a kernel.
struct KernelAccuracy {
  double length = 1;
  double tolerance = 0;

  /// Modes that die within this lag are merged. If 0, it is the lag at which merging errs by `merging_error` in a
  /// function that varies on `time_scale`.
  double shortest_lag = 0;
  double merging_error = 0;
  double time_scale = 0;
};

/// Chains whose outputs add up to the convolution of their common input with the kernel's real part.
/// Throws NotApplicable.
std::vector<Chain> kernel_modes(const Kernel& kernel, const KernelAccuracy& accuracy);

}  // namespace sincconv::baselines
