// The fractional Adams predictor-corrector of Diethelm, Ford and Freed (Nonlinear Dynamics 29, 2002): product
// rectangles predict, product trapezoids correct once, on even steps.
#pragma once

#include <cstddef>

#include "sincconv/equations.hpp"
#include "tuning.hpp"

namespace bench {

/// y at the start and after every `stride` of the `steps`. Orders must be below 2. The sums over the past go through
/// the FFT, in O(steps·log² steps).
Values adams(const sincconv::FractionalOde& ode, std::size_t steps, std::size_t stride);

}  // namespace bench
