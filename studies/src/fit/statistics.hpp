// What a minimum says about the parameters, and what speaks against trusting that.
#pragma once

#include <span>

#include "fit/descent.hpp"

namespace sincconv::studies {

/// Fills in the standard errors, intervals and correlations of a result that holds the arrival's values and residuals,
/// and adds warnings.
void add_statistics(const FitPlan& plan, const Arrival& arrival, std::span<const double> guesses, FitResult& result);

}  // namespace sincconv::studies
