#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/outcome.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv {

/// The true values at the output times, against which errors are measured.
class SINCCONV_API Reference {
 public:
  /// The file's `exact` values. Columns without any are left out of the error.
  static Reference exact(const ProblemFile& file, const std::vector<double>& times);

  /// The same where every column has them. The others come from the tightest solve that converges, and if there is none
  /// it throws SolveError. It throws Cancelled if options.progress says so.
  static Reference best(const ProblemFile& file, const std::vector<double>& times, Options options);

  /// The largest error of an outcome over the times that it reached, in the measure of the tolerance.
  [[nodiscard]] double error_of(const Outcome& outcome, const Options& options) const;

  /// What the errors were measured against.
  [[nodiscard]] std::string description() const;

 private:
  Reference(const ProblemFile& file, const std::vector<double>& times, std::optional<Solution> tightest);

  std::optional<Solution> tightest_;
  std::vector<double> times_;
  std::vector<double> values_;  // row by row
  std::vector<double> scales_;  // each column's largest magnitude
};

}  // namespace sincconv
