// A steady wave under a kernel that falls like a power has an integral to −∞, but no quadrature gets far enough.
#pragma once

#include "lower/two_times.hpp"

namespace sincconv::reader {

/// An integrand over all s before the start, with each such wave faded out so gently that the integral stays the same
/// to rounding.
Id with_waves_faded(TwoTimes& times, Id integrand, Interval interval);

}  // namespace sincconv::reader
