// The members of a sweep, as the command line writes them.
#pragma once

#include <string>
#include <vector>

#include "arguments.hpp"
#include "sincconv/problem_file.hpp"
#include "sincconv/sweep.hpp"

namespace sincconv::cli {

/// The file under those settings that have a single value.
ProblemFile load_unswept(Arguments arguments);

/// Every combination of the rows of --members and the values of --set, with the last parameter changing fastest.
/// Warnings about that table are printed, and added to `warnings`.
SweepPlan read_members(const ProblemFile& file, const Arguments& arguments, std::vector<std::string>& warnings);

}  // namespace sincconv::cli
