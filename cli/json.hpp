// The JSON that the commands write. Numbers read back to the same double; those that are not finite are null.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "methods.hpp"

namespace sincconv::cli {

using Parameters = std::vector<std::pair<std::string, double>>;

/// One solve of `compare` or `convergence`.
struct Run {
  std::string method;
  std::optional<double> tolerance;  ///< in `compare`
  std::optional<int> n;             ///< in `convergence`
  std::size_t nodes = 0;
  double error = 0;
  double seconds = 0;
};

/// One solve. `error` is its true error, where that is known; `parameters` are those of a member of a sweep.
std::string outcome_json(const Outcome& outcome, const std::vector<std::string>& names, std::optional<double> error,
                         const Parameters& parameters = {});

/// `skipped` holds each method that gave no run, with the reason.
std::string runs_json(const std::vector<Run>& runs, const std::string& reference,
                      const std::vector<std::pair<std::string, std::string>>& skipped);

}  // namespace sincconv::cli
