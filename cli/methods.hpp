// The solvers by the names that --method gives them.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "sincconv/solve.hpp"

namespace sincconv::cli {

/// What any method made of a problem.
struct Outcome {
  std::string status;
  std::string message;
  bool ok = false;
  double error_estimate = std::numeric_limits<double>::quiet_NaN();
  double time_reached = 0;
  Stats stats;  ///< a baseline's steps count as panels

  /// Those of the output times that were reached, in their order, and the values at them row by row.
  std::vector<double> times;
  std::vector<double> values;
  std::size_t columns = 0;

  /// Readable at any time that was reached. The baselines have none.
  std::optional<Solution> solution;

  [[nodiscard]] double value(std::size_t row, std::size_t column) const { return values[row * columns + column]; }
};

/// The status of a method that cannot take the problem; the message says why.
inline constexpr const char* not_applicable = "not_applicable";

/// Throws std::invalid_argument if the options do not suit the method.
Outcome solve_with(const std::string& method, const Problem& problem, Options options,
                   const std::vector<double>& times);

/// Throws UsageError if the method could not take the problem.
void require_applicable(const std::string& method, const Outcome& outcome);

}  // namespace sincconv::cli
