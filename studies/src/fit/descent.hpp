// The search for a minimum from one start, within the bounds.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fit/linear_model.hpp"
#include "fit/objective.hpp"
#include "sincconv/fit.hpp"

namespace sincconv::studies {

/// How a search ended.
struct Arrival {
  FitStatus status = FitStatus::solve_failed;
  std::string reason{};  ///< if it did not converge
  std::optional<Point> point{};
  std::optional<LinearModel> model{};  ///< at that point
  std::size_t trials = 0;
};

/// `fraction` follows the share of the work that seems to be done.
Arrival descend(Objective& objective, std::span<const FitParameter> vary, const std::vector<double>& start,
                std::size_t max_trials, double& fraction);

}  // namespace sincconv::studies
