#include "sincconv/outcome.hpp"

#include <algorithm>

#include "sincconv/overrides.hpp"

#ifdef SINCCONV_HAS_BASELINES
#include "sincconv/baselines.hpp"
#endif

namespace sincconv {
namespace {

#ifdef SINCCONV_HAS_BASELINES

void append_row(Outcome& outcome, double t, const std::vector<double>& row) {
  outcome.times.push_back(t);
  outcome.values.insert(outcome.values.end(), row.begin(), row.end());
  outcome.columns = row.size();
}

Outcome run_baseline(const std::string& method, const Problem& problem, const Options& options,
                     const std::vector<double>& times) {
  std::vector<double> ascending = times;
  std::sort(ascending.begin(), ascending.end());
  ascending.erase(std::unique(ascending.begin(), ascending.end()), ascending.end());
  BaselineOptions settings{.method = method == "ida" ? Baseline::ida : Baseline::cvode,
                           .tolerance = options.tolerance,
                           .absolute_tolerance = options.absolute_tolerance,
                           .progress = options.progress};
  // The default budget of panels would be a small one of steps.
  if (options.max_panels != Options().max_panels) settings.max_steps = options.max_panels;
  const BaselineResult result = solve_baseline(problem, ascending, settings);

  Outcome outcome;
  outcome.status = to_string(result.status);
  outcome.message = result.message;
  outcome.ok = result.ok();
  outcome.time_reached = result.values.empty() ? problem.interval().start : ascending[result.values.size() - 1];
  outcome.stats = {
      .seconds = result.seconds, .panels = result.steps, .nodes = result.steps, .evaluations = result.evaluations};
  for (const double t : times) {
    const std::size_t row = std::lower_bound(ascending.begin(), ascending.end(), t) - ascending.begin();
    if (row < result.values.size()) append_row(outcome, t, result.values[row]);
  }
  return outcome;
}

#else

Outcome run_baseline(const std::string&, const Problem&, const Options&, const std::vector<double>&) {
  Outcome outcome;
  outcome.status = "not_applicable";
  outcome.message = "this sincconv was built without SUNDIALS; install libsundials-dev and build again";
  return outcome;
}

#endif

}  // namespace

Outcome outcome_of(const Solution& solution, const std::vector<double>& times) {
  Outcome outcome;
  outcome.status = to_string(solution.status());
  outcome.message = solution.message();
  outcome.ok = solution.ok();
  outcome.error_estimate = solution.error_estimate();
  outcome.time_reached = solution.interval().end;
  outcome.stats = solution.stats();
  outcome.solution = solution.partial();
  if (solution.interval().length() == 0) return outcome;
  outcome.times = times;
  std::erase_if(outcome.times, [&](double t) { return t > outcome.time_reached; });
  outcome.values = outcome.solution->sample(outcome.times);
  outcome.columns = outcome.times.empty() ? 0 : solution.size();
  return outcome;
}

Outcome solve_with(const std::string& method, const Problem& problem, Options options,
                   const std::vector<double>& times) {
  Overrides known;
  set_option(known, "method", method);
  if (method == "cvode" || method == "ida") return run_baseline(method, problem, options, times);
  options.method = method == "sinc-de" ? Method::sinc_de : method == "sinc-se" ? Method::sinc_se : Method::automatic;
  if (options.method == Method::automatic) {  // the file's grid and weights go with the file's method
    options.n = 0;
    options.weights = Weights::product;
  }
  return outcome_of(solve(problem, options), times);
}

std::vector<double> padded_values(const Outcome& outcome, const std::vector<double>& times, std::size_t columns) {
  std::vector<double> values(times.size() * columns, std::numeric_limits<double>::quiet_NaN());
  for (std::size_t i = 0, row = 0; i < times.size() && row < outcome.times.size(); ++i) {
    if (outcome.times[row] != times[i]) continue;
    for (std::size_t k = 0; k < columns; ++k) values[i * columns + k] = outcome.value(row, k);
    ++row;
  }
  return values;
}

}  // namespace sincconv
