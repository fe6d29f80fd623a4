// The JSON that the commands write. Numbers read back to the same double; those that are not finite are null.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "sincconv/comparison.hpp"
#include "sincconv/fit.hpp"
#include "sincconv/outcome.hpp"

namespace sincconv::cli {

using Parameters = std::vector<std::pair<std::string, double>>;
using Warnings = std::vector<std::string>;

/// One solve. `error` is its true error, where that is known; `parameters` are those of a member of a sweep.
std::string outcome_json(const Outcome& outcome, const std::vector<std::string>& names, std::optional<double> error,
                         const Warnings& warnings, const Parameters& parameters = {});

std::string comparison_json(const Comparison& comparison, const Warnings& warnings);

std::string fit_json(const FitResult& result, const FitPlan& plan, const Warnings& warnings);

/// The array that every command gives under "warnings".
std::string warnings_json(const Warnings& warnings);

}  // namespace sincconv::cli
