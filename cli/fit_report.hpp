#pragma once

#include <string>

#include "sincconv/fit.hpp"

namespace sincconv::cli {

/// A fit that has a point, as text for people.
std::string fit_report(const FitResult& result, const FitPlan& plan);

}  // namespace sincconv::cli
