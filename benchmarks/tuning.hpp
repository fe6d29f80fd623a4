// Finds the fastest run of a method that reaches a target error.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <vector>

#include "sincconv/baselines.hpp"

namespace bench {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// One row for each time; empty after a failure.
using Values = std::vector<std::vector<double>>;

struct Reference {
  std::vector<double> times;
  Values values;

  /// The largest error of a column relative to that column's largest magnitude; `never` after a failure.
  [[nodiscard]] double error(const Values& computed) const;
};

/// The processor time of the fastest of several calls, which go on for about `patience` seconds.
double fastest(const std::function<void()>& work, double patience = 0.02);

/// Makes the problem anew in every run, so that its set-up counts.
using MakeProblem = std::function<sincconv::Problem()>;

/// A whole solve, with the values at the given times.
Values run(const MakeProblem& problem, const std::vector<double>& times, const sincconv::Options& options);
Values run(const MakeProblem& problem, const std::vector<double>& times, const sincconv::BaselineOptions& options);

template <class Options>
struct Tuned {
  MakeProblem problem{};
  Options options{};
  double seconds = never;
  double error = never;

  /// Times it again, and keeps the faster figure.
  void repeat(const Reference& reference) {
    if (seconds < never) seconds = std::min(seconds, fastest([&] { run(problem, reference.times, options); }));
  }
};

/// Both search the tolerance in quarters of a decade.
Tuned<sincconv::Options> tune_solver(const MakeProblem& problem, const Reference& reference, double target);
Tuned<sincconv::BaselineOptions> tune_tolerance(const MakeProblem& problem, sincconv::BaselineOptions options,
                                                const Reference& reference, double target);

/// Goes on to search for the fewest modes, and the tolerance that suits them.
Tuned<sincconv::BaselineOptions> tune_modes(Tuned<sincconv::BaselineOptions> best, const Reference& reference,
                                            double target);

}  // namespace bench
