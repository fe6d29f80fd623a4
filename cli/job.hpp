// A problem file with the command line laid over it.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::cli {

/// The most values that one solve writes. They take about 250 MB as text.
inline constexpr std::size_t max_values = 10'000'000;

/// Reads NAME=VALUE.
Setting read_setting(const std::string& text);

/// The path of a table that the command line names, where "-" is standard input.
std::string input_path(const std::string& word);

/// Loads the file with every --set and --data, and prints its warnings.
ProblemFile load_problem(const Arguments& arguments);

/// A number or a constant expression given to `flag`.
double read_constant(const ProblemFile& file, const std::string& text, const std::string& flag);

/// The output times: --times, --times-of, --points or the file's own.
std::vector<double> output_times(const ProblemFile& file, const Arguments& arguments);

/// The problem's name, or else that of its file.
std::string title_of(const ProblemFile& file, const Arguments& arguments);

}  // namespace sincconv::cli
