// A delay that a transform holds without showing it as a factor, such as that of exp(−√(s² + 1)).
#pragma once

#include <memory>

#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::internal {

/// The τ > 0 for which F(s)·exp(τs) neither decays exponentially nor keeps turning, or 0 if there is none.
double hidden_delay(const Transform& transform, double length);

/// F(s)·exp(delay·s). It is NaN where F underflows.
Transform without_delay(std::shared_ptr<const Transform> transform, double delay);

}  // namespace sincconv::internal
