// What a fit varies, and what it compares. sincconv/fit.hpp carries a plan out.
#pragma once

#include <cstddef>
#include <filesystem>
#include <limits>
#include <string>
#include <vector>

#include "sincconv/problem_file.hpp"

namespace sincconv {

/// A parameter to vary. Its value in the problem is the first guess.
struct FitParameter {
  std::string name{};
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
};

/// How the model's value m is compared with a measured value y.
enum class Residuals {
  absolute,  ///< m − y
  relative,  ///< (m − y)/|y|
  log,       ///< log(m/y)
};

/// Measurements of one column.
struct Observation {
  std::string match{};          ///< one of ProblemFile::columns()
  std::vector<double> times{};  ///< in any order; they may repeat
  std::vector<double> values{};

  /// The standard deviation of the residuals, which are divided by it: none, one for all, or one for each.
  std::vector<double> sigma{};
  Residuals residuals = Residuals::absolute;

  /// What makes it an experiment of its own. A setting may use the varied parameters, and wins over one of its name.
  std::vector<Setting> settings{};
  std::vector<TableSetting> tables{};

  std::filesystem::path file{};  ///< from which it was read, if any
  std::size_t skipped = 0;       ///< rows of that file without a value
};

struct FitPlan {
  std::vector<FitParameter> vary{};
  std::vector<Observation> observe{};
  std::vector<std::string> warnings{};  ///< from reading the observations
};

}  // namespace sincconv
