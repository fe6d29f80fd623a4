// The same problems on SUNDIALS, for comparison. Each kernel becomes a sum of exponentials, with one ordinary
// differential equation for each mode (Guglielmi and Hairer, arXiv:2506.04188).
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/solve.hpp"

namespace sincconv {

enum class Baseline {
  cvode,  ///< for equations that can be solved for their highest derivatives
  ida,    ///< also for implicit equations and constraints of index 1
};

struct BaselineOptions {
  Baseline method = Baseline::cvode;

  /// Bounds the local error of each step, relative to the size of the solution. The global error is not controlled.
  double tolerance = 1e-10;
  double absolute_tolerance = 0;

  /// The relative error of the sums of exponentials; 0 derives it from `tolerance`.
  double kernel_tolerance = 0;

  /// The modes that die within this lag are merged into one; 0 derives it from `tolerance` and the times.
  double shortest_lag = 0;

  std::size_t max_steps = 2'000'000;

  /// Called now and then. Return false to cancel. Exceptions pass through to the caller of solve_baseline().
  std::function<bool(const Progress&)> progress{};
};

enum class BaselineStatus {
  no_global_estimate,  ///< the last time was reached under local error control
  not_applicable,      ///< the method cannot take this problem
  failed,              ///< the integrator gave up, or max_steps was reached
  cancelled,           ///< the progress callback returned false
};

/// The enumerator's name, as the command line prints it.
SINCCONV_API std::string_view to_string(BaselineStatus status);

struct BaselineResult {
  BaselineStatus status = BaselineStatus::failed;
  std::string message;  ///< one sentence on the outcome; after a failure, the cause and the time reached

  /// What Solution would give at each of the times asked for; after a failure, at those that were reached.
  std::vector<std::vector<double>> values;

  double seconds = 0;
  std::size_t steps = 0;
  std::size_t evaluations = 0;  ///< of the equation at one time
  std::size_t modes = 0;        ///< of all sums of exponentials together

  [[nodiscard]] bool ok() const { return status == BaselineStatus::no_global_estimate; }
};

/// Integrates up to the last of `times`, which ascend within the problem's interval. Throws std::invalid_argument on
/// misuse.
SINCCONV_API BaselineResult solve_baseline(const Problem& problem, std::span<const double> times,
                                           const BaselineOptions& options = {});

}  // namespace sincconv
