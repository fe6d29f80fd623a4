// Least-squares fits of a problem's parameters to measurements.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/fit_plan.hpp"
#include "sincconv/problem_file.hpp"

namespace sincconv {

struct FitProgress {
  double fraction = 0;  ///< a guess at the share of the work that is done
  std::size_t solves = 0;
};

struct FitOptions {
  /// For each solve; the problem's own by default. Their progress callback is not called.
  std::optional<Options> solver{};

  /// The first start is the first guess. The others are drawn within the bounds, and are the same in every run.
  std::size_t starts = 1;
  std::size_t threads = 0;  ///< for the starts; 0 means one for each core

  /// If there are any, these are the starts instead. Each has a value for each varied parameter.
  std::vector<std::vector<double>> start_points{};

  std::size_t max_trials = 500;  ///< points tried from one start

  /// If false, derivatives come from differences of whole solves, as they do anyway where there are no sensitivities.
  bool sensitivities = true;

  /// Called during each solve, from any of the threads but never from two at once. Return false to stop with the best
  /// point so far. Exceptions pass through to the caller of fit().
  std::function<bool(const FitProgress&)> progress{};
};

enum class FitStatus {
  converged,      ///< at a local minimum within the bounds
  not_converged,  ///< the result holds the best point that was found
  cancelled,      ///< likewise
  solve_failed,   ///< no start could be solved, so the result holds the first guesses and no residuals
};

SINCCONV_API std::string_view to_string(FitStatus status);

struct FittedParameter {
  std::string name{};
  double value = 0;

  /// NaN if the data do not determine the parameter, if it ends on a bound, or if the fit did not converge.
  double standard_error = std::numeric_limits<double>::quiet_NaN();
  double low = std::numeric_limits<double>::quiet_NaN();  ///< of Student's 95% interval
  double high = std::numeric_limits<double>::quiet_NaN();
};

/// The model at the times of an observation, and the residuals whose squares were summed.
struct FittedObservation {
  std::vector<double> values{};
  std::vector<double> residuals{};
};

struct FitMinimum {
  std::vector<double> values{};  ///< of the parameters
  double residual_sum_of_squares = 0;
  std::size_t starts = 0;  ///< how many ended there
};

struct FitStats {
  double seconds = 0;
  std::size_t solves = 0;
  std::size_t trials = 0;
};

struct SINCCONV_API FitResult {
  FitStatus status = FitStatus::solve_failed;
  std::string message{};
  std::vector<FittedParameter> parameters{};       ///< in the order of the plan
  std::vector<std::vector<double>> correlation{};  ///< NaN for a parameter without a standard error
  double residual_sum_of_squares = std::numeric_limits<double>::quiet_NaN();
  std::size_t degrees_of_freedom = 0;
  std::vector<FittedObservation> observations{};
  std::vector<FitMinimum> minima{};  ///< the different ones in which starts converged, the lowest first
  std::vector<std::string> warnings{};
  FitStats stats{};

  [[nodiscard]] bool ok() const { return status == FitStatus::converged; }

  /// The fitted values, for ProblemFile::with.
  [[nodiscard]] std::vector<Setting> settings() const;
};

/// The points from which fit() would start, for callers who spread them over machines.
SINCCONV_API std::vector<std::vector<double>> fit_starts(const ProblemFile& file, const FitPlan& plan,
                                                         std::size_t count);

/// Minimises the sum of the squared residuals by the method of Levenberg and Marquardt (MINPACK's, through Eigen). A
/// trial costs one solve with sensitivities for each experiment; one whose solve fails is a rejected step.
///
/// With the Jacobian J of n residuals by p parameters, the covariance is (JᵀJ)⁻¹, times RSS/(n − p) unless every
/// observation has a sigma. That assumes independent errors, and a model that is nearly linear within them.
///
/// Throws std::invalid_argument or InputError if the plan does not suit the problem.
SINCCONV_API FitResult fit(const ProblemFile& file, const FitPlan& plan, const FitOptions& options = {});

/// The same for the file's own `fit` section.
inline FitResult fit(const ProblemFile& file, const FitOptions& options = {}) {
  return fit(file, file.fit_plan(), options);
}

}  // namespace sincconv
