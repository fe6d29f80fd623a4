#include "tuning.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <utility>

namespace bench {
namespace {

using sincconv::BaselineOptions;

double processor_time() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Runs with `options`, and takes them if they reach the target sooner. Tells whether they reach it.
template <class Options>
bool consider(Tuned<Options>& best, const Options& options, const Reference& reference, double target) {
  constexpr double glance = 0.003;  // seconds; the winner is timed again
  const double error = reference.error(run(best.problem, reference.times, options));
  if (error > target) return false;
  const double seconds = fastest([&] { run(best.problem, reference.times, options); }, glance);
  if (seconds < best.seconds) best = {best.problem, options, seconds, error};
  return true;
}

/// Tightens from `loosest` until `wanted` runs have reached the target: a tighter run is sometimes the faster one.
template <class Options>
void search_tolerance(Tuned<Options>& best, Options options, double loosest, double tightest, int wanted,
                      const Reference& reference, double target) {
  for (int quarters = 0; wanted > 0; ++quarters) {
    options.tolerance = loosest * std::pow(10, -quarters / 4.0);
    if (options.tolerance < tightest) break;
    if (consider(best, options, reference, target)) --wanted;
  }
}

constexpr double loosest_tolerance = 1e-2;
constexpr double tightest_tolerance = 1e-15;

}  // namespace

double Reference::error(const Values& computed) const {
  if (computed.size() != values.size()) return never;
  double worst = 0;
  for (std::size_t column = 0; column < values.front().size(); ++column) {
    double magnitude = 0;
    double error = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (!std::isfinite(computed[k][column])) return never;
      magnitude = std::max(magnitude, std::abs(values[k][column]));
      error = std::max(error, std::abs(computed[k][column] - values[k][column]));
    }
    worst = std::max(worst, error / magnitude);
  }
  return worst;
}

double fastest(const std::function<void()>& work, double patience) {
  double best = never;
  const double start = processor_time();
  for (double before = start; before - start < patience;) {
    work();
    const double after = processor_time();
    best = std::min(best, after - before);
    before = after;
  }
  return best;
}

Values run(const MakeProblem& problem, const std::vector<double>& times, const sincconv::Options& options) {
  const sincconv::Solution solution = sincconv::solve(problem(), options);
  if (!solution.ok()) return {};
  const std::vector<double> rows = solution.sample(times);
  Values values(times.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto row = std::span(rows).subspan(k * solution.size(), solution.size());
    values[k].assign(row.begin(), row.end());
  }
  return values;
}

Values run(const MakeProblem& problem, const std::vector<double>& times, const BaselineOptions& options) {
  return sincconv::solve_baseline(problem(), times, options).values;
}

Tuned<sincconv::Options> tune_solver(const MakeProblem& problem, const Reference& reference, double target) {
  Tuned<sincconv::Options> best{problem};
  // Its time hardly grows with the accuracy, so many runs are close.
  search_tolerance(best, {}, loosest_tolerance, target / 10, 16, reference, target);
  return best;
}

Tuned<BaselineOptions> tune_tolerance(const MakeProblem& problem, BaselineOptions options, const Reference& reference,
                                      double target) {
  Tuned<BaselineOptions> best{problem};
  search_tolerance(best, std::move(options), loosest_tolerance, tightest_tolerance, 3, reference, target);
  return best;
}

Tuned<BaselineOptions> tune_modes(Tuned<BaselineOptions> best, const Reference& reference, double target) {
  if (best.seconds == never) return best;
  const auto vary = [&](double BaselineOptions::*knob, double from, double to, double factor) {
    const double tolerance = best.options.tolerance;
    BaselineOptions options = best.options;
    int misses = 0;
    for (options.*knob = from; options.*knob < to && misses < 3; options.*knob *= factor) {
      const auto reaches = [&](double share) {
        options.tolerance = share * tolerance;
        return consider(best, options, reference, target);
      };
      misses = reaches(1) || reaches(0.5) ? 0 : misses + 1;
    }
  };
  const double length = best.problem().interval().length();
  vary(&BaselineOptions::shortest_lag, 1e-3 * target * length, length, std::sqrt(10.0));
  vary(&BaselineOptions::kernel_tolerance, target / 10, 0.2, std::sqrt(10.0));
  const double tolerance = best.options.tolerance;
  search_tolerance(best, BaselineOptions(best.options), 10 * tolerance, tolerance, 3, reference, target);
  return best;
}

}  // namespace bench
