// What a plot is asked to show.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv::cli {

/// Names are "t", columns and tables. In a sweep, x may be a parameter.
struct View {
  std::string x = "t";
  std::vector<std::string> y{};
  std::optional<bool> log_x{};  ///< empty leaves the choice to the plot
  std::optional<bool> log_y{};
  std::string remark{};  ///< on what had to be left out
};

/// Reads --x, --y and --log. Throws UsageError for an unknown name, so call it before solving.
View view_of(const ProblemFile& file, const Arguments& arguments, const std::vector<std::string>& parameters = {});

/// The place of a name among the file's columns.
std::optional<std::size_t> column_of(const ProblemFile& file, const std::string& name);

/// All of 0 … count − 1, or `most` of them, evenly spread.
std::vector<std::size_t> spread_choice(std::size_t count, std::size_t most);

}  // namespace sincconv::cli
