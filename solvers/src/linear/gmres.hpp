#pragma once

#include <functional>
#include <span>

namespace sincconv::internal {

/// Replaces b by an x with |A x − b| ≤ reduction·|b|, or by the best that a bounded number of steps find.
void gmres(const std::function<void(std::span<const double>, std::span<double>)>& apply, std::span<double> b,
           double reduction);

}  // namespace sincconv::internal
