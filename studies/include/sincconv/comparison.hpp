// Ladders of solves by several methods, measured against one reference.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/outcome.hpp"
#include "sincconv/overrides.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv {

struct Comparison {
  /// One solve that succeeded.
  struct Run {
    std::string method;
    std::optional<double> tolerance;  ///< from compare_methods()
    std::optional<int> n;             ///< from compare_grids()
    std::size_t nodes = 0;
    double error = 0;  ///< at the output times, relative to each column's largest magnitude
    double seconds = 0;
  };
  using Reasons = std::vector<std::pair<std::string, std::string>>;  ///< methods, with a message each

  std::string reference;  ///< what the errors were measured against: see Reference::best()
  std::vector<Run> runs;
  Reasons skipped;   ///< each method that has no run
  Reasons failures;  ///< each solve that failed
};

struct ComparisonOptions {
  std::vector<std::string> methods{};  ///< empty for all that suit the study
  std::vector<double> times{};         ///< empty for the file's
  Overrides overrides{};
  Monitor monitor{};
};

/// Error against time: "auto", "cvode" and "ida" at the tolerances 1e-3, 1e-4, …, 1e-16. A time is the best of several
/// whole solves. Throws Cancelled, and SolveError if there is no reference.
SINCCONV_API Comparison compare_methods(const ProblemFile& file, const ComparisonOptions& options = {});

/// Error against nodes: "sinc-se" and "sinc-de" on 16 grids up to overrides.n, which is 80 by default. Throws likewise.
SINCCONV_API Comparison compare_grids(const ProblemFile& file, const ComparisonOptions& options = {});

}  // namespace sincconv
