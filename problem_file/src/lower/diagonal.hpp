// A kernel such as 1/sqrt(t² − s²) or log(t/s)^−0.4 is singular where its argument cancels. As typed, it would lose
// half its digits there.
#pragma once

#include "lower/two_times.hpp"

namespace sincconv::reader {

/// The integrand with each sum or logarithm that vanishes at s = t rewritten as a multiple of the lag.
Id without_cancellation(TwoTimes& times, Id integrand);

}  // namespace sincconv::reader
