#pragma once

#include <string>

#include "sincconv/outcome.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::cli {

/// A picture of what was computed, as SVG. It samples the solution as finely as that needs, whatever the output times,
/// unless the method gave values at those times only.
std::string plot_solution(const ProblemFile& file, const Outcome& outcome, const std::string& title);

}  // namespace sincconv::cli
