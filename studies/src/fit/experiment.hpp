// The observations of a fit, grouped so that one solve serves each group.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sincconv/fit_plan.hpp"

namespace sincconv::studies {

struct Experiment {
  struct Reading {
    std::size_t observation = 0;
    std::size_t column = 0;
    std::size_t quantity = 0;         ///< among `quantities`
    std::vector<std::size_t> rows{};  ///< among `times`, for each of its measurements
  };

  /// The problem at these values of the plan's parameters. Throws InputError.
  ProblemFile at(const FitPlan& plan, std::span<const double> values, bool derivatives);

  /// Where the solution with derivatives holds that of a reading by the parameter varied[k].
  [[nodiscard]] std::size_t derivative_column(const Reading& reading, std::size_t k) const;

  ProblemFile plain;
  std::optional<ProblemFile> sensitive{};
  std::vector<std::size_t> varied{};      ///< the parameters that its own settings do not replace
  std::vector<std::string> quantities{};  ///< the unknowns and outputs that are read
  std::vector<double> times{};            ///< ascending
  std::vector<Reading> readings{};
};

/// Throws std::invalid_argument or InputError if the observations do not suit the problem.
std::vector<Experiment> experiments_of(const ProblemFile& file, const FitPlan& plan);

}  // namespace sincconv::studies
