// The decay rates and frequencies that a kernel is made of.
#pragma once

#include <vector>

#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::internal {

/// Rates, with imaginary parts ≥ 0, whose exponentials span the kernel on the given lags to about `accuracy`.
std::vector<Complex> find_rates(const KernelProfile& kernel, double shortest_lag, double length, double accuracy);

}  // namespace sincconv::internal
