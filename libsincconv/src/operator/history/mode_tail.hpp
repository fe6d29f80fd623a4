// A tail of one moment for each term of a fitted sum of exponentials.
#pragma once

#include "operator/history/general_tail.hpp"

namespace sincconv::internal {

/// For the lags between `from` and `length`, if a sum fits there to the relative error `allowed`.
std::optional<TailPlan> mode_tail(const KernelProfile& kernel, double from, double length, double allowed);

}  // namespace sincconv::internal
