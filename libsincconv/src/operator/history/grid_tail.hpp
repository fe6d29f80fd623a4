// A tail that needs no fit: the past is spread onto an even grid, on which the kernel acts by fast convolution.
#pragma once

#include "operator/history/general_tail.hpp"

namespace sincconv::internal {

/// For the lags between `from` and `length`. The two variants have different grids.
TailPlan grid_tail(const KernelProfile& kernel, double from, double length, int variant);

}  // namespace sincconv::internal
