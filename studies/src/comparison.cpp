#include "sincconv/comparison.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <functional>

#include "sincconv/reference.hpp"

namespace sincconv {
namespace {

// The baselines' tolerance is local, so on long problems they need the last rungs to reach ten digits.
constexpr std::array tolerances{1e-3,  1e-4,  1e-5,  1e-6,  1e-7,  1e-8,  1e-9,
                                1e-10, 1e-11, 1e-12, 1e-13, 1e-14, 1e-15, 1e-16};
constexpr double near_rounding = 1e-12;  // a method that fails from here on has reached its limit

constexpr int timing_rounds = 4;         // so that a busy spell of the machine does not favour one method
constexpr double least_seconds = 0.005;  // in each round a short solve is repeated until the caches are warm
constexpr double steady_seconds = 0.5;   // a longer run averages over busy spells by itself
constexpr double last_rung_seconds = 5;  // a user is waiting, and the next rung would take longer still

constexpr int default_largest_n = 80;  // as in the figures of Okayama's paper
constexpr int most_grids = 16;

struct Rung {
  Outcome outcome;
  Comparison::Run run;
  bool last = false;  ///< whether the ladder ends here
};

/// Solves by one method, at the output times, under these options.
using TimedSolve = std::function<Rung(const Options&)>;

struct Ladder {
  std::vector<std::string> methods;  ///< unless the caller names some
  int rungs = 0;
  int rounds = 1;
  std::function<Rung(const TimedSolve&, int rung, Options)> climb;
};

Comparison measure(const ProblemFile& file, const ComparisonOptions& request, const Ladder& ladder) {
  const std::vector<std::string>& methods = request.methods.empty() ? ladder.methods : request.methods;
  const std::vector<double> times =
      request.times.empty() ? file.output_times() : times_within(file.problem().interval(), request.times);
  double done = 0;
  const double total = static_cast<double>(methods.size()) * ladder.rungs * ladder.rounds;
  const auto go_on = [&] { return !request.monitor || request.monitor(done / total); };

  Options options = options_for(file, request.overrides);
  options.absolute_tolerance = 0;  // every rung is then judged in one measure
  options.progress = [&](const Progress&) { return go_on(); };

  const auto climb = [&](const std::string& method, int rung) {
    // The options hold no cache, so nothing that depends on the problem is kept from one solve to the next.
    const auto timed = [&](const Options& chosen) {
      const auto start = std::chrono::steady_clock::now();
      Rung result{.outcome = solve_with(method, file.problem(), chosen, times), .run = {}};
      result.run.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      if (result.outcome.status == to_string(Status::cancelled) || !go_on()) throw Cancelled();
      return result;
    };
    return ladder.climb(timed, rung, options);
  };

  const Reference reference = Reference::best(file, times, options);
  Comparison result;
  result.reference = reference.description();
  std::vector<int> rungs;  // of each run
  for (const std::string& method : methods) {
    const std::size_t earlier_runs = result.runs.size();
    for (int rung = 0; rung < ladder.rungs; ++rung, ++done) {
      auto [outcome, run, last] = climb(method, rung);
      if (outcome.ok) {
        run.method = method;
        run.nodes = outcome.stats.nodes;
        run.error = reference.error_of(outcome, options);
        result.runs.push_back(run);
        rungs.push_back(rung);
      } else {
        result.failures.emplace_back(method, outcome.message);
      }
      if (last || !outcome.applicable()) break;
    }
    if (result.runs.size() == earlier_runs) result.skipped.push_back(result.failures.back());
  }
  for (int round = 1; round < ladder.rounds; ++round) {
    for (std::size_t i = 0; i < rungs.size(); ++i, ++done) {
      Comparison::Run& run = result.runs[i];
      if (run.seconds < steady_seconds) run.seconds = std::min(run.seconds, climb(run.method, rungs[i]).run.seconds);
    }
  }
  return result;
}

Rung climb_tolerance(const TimedSolve& timed, int rung, Options options) {
  options.tolerance = tolerances.at(rung);
  options.n = 0;
  Rung best = timed(options);
  for (double total = best.run.seconds; best.outcome.ok && total < least_seconds;) {
    const double seconds = timed(options).run.seconds;
    best.run.seconds = std::min(best.run.seconds, seconds);
    total += seconds;
  }
  best.run.tolerance = options.tolerance;
  best.last = best.run.seconds > last_rung_seconds || (!best.outcome.ok && options.tolerance <= near_rounding);
  return best;
}

}  // namespace

Comparison compare_methods(const ProblemFile& file, const ComparisonOptions& options) {
  return measure(file, options, {{"auto", "cvode", "ida"}, tolerances.size(), timing_rounds, climb_tolerance});
}

Comparison compare_grids(const ProblemFile& file, const ComparisonOptions& options) {
  const int largest = options.overrides.n.value_or(default_largest_n);
  if (largest < 1) throw OptionError("n", "is " + std::to_string(largest) + ", but must be 1 or more");
  const int step = (largest + most_grids - 1) / most_grids;
  const auto climb = [&](const TimedSolve& timed, int rung, Options grid) {
    grid.n = std::min(largest, (rung + 1) * step);
    Rung result = timed(grid);
    result.run.n = grid.n;
    result.run.seconds = result.outcome.stats.seconds;
    return result;
  };
  return measure(file, options, {{"sinc-se", "sinc-de"}, (largest + step - 1) / step, 1, climb});
}

}  // namespace sincconv
