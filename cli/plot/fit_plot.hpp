#pragma once

#include <string>

#include "arguments.hpp"
#include "sincconv/fit.hpp"

namespace sincconv::cli {

/// The measurements with the fitted curves, above the residuals, as SVG. The result must have a point.
std::string plot_fit(const ProblemFile& file, const FitPlan& plan, const FitResult& result, const Arguments& arguments);

}  // namespace sincconv::cli
