// The decay rates and frequencies that a kernel is made of.
#pragma once

#include <vector>

#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::internal {

/// Sets of rates, the smallest first, whose exponentials may span the kernel on the given lags to `tolerance`. No rate
/// has a negative imaginary part.
std::vector<std::vector<Complex>> candidate_rates(const KernelProfile& kernel, double shortest_lag, double length,
                                                  double tolerance);

}  // namespace sincconv::internal
