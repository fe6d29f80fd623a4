// Every method under its name, with one kind of result.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/solve.hpp"

namespace sincconv {

/// What any method made of a problem.
struct Outcome {
  /// The name of a Status or a BaselineStatus, or "invalid_input" for a member of a sweep.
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

  /// Whether the method could take the problem at all. If not, the message says why.
  [[nodiscard]] bool applicable() const { return status != "not_applicable"; }
};

/// Solves by "auto", "sinc-de", "sinc-se", "cvode" or "ida", whatever options.method says. Throws std::invalid_argument
/// if there is no such method or the options do not suit it.
SINCCONV_API Outcome solve_with(const std::string& method, const Problem& problem, Options options,
                                const std::vector<double>& times);

/// The outcome of a solve that is already done.
SINCCONV_API Outcome outcome_of(const Solution& solution, const std::vector<double>& times);

/// The values at each of `times`, which were the output times, row by row, with NaN where they were not reached.
SINCCONV_API std::vector<double> padded_values(const Outcome& outcome, const std::vector<double>& times,
                                               std::size_t columns);

/// Watches a study of many solves. It is called often, with the share of the work that is done, and from several
/// threads at once where the study has several. Return false to cancel. Exceptions pass through to the study's caller.
using Monitor = std::function<bool(double fraction)>;

/// Thrown by a study that was cancelled and has nothing to show.
class SINCCONV_API Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace sincconv
