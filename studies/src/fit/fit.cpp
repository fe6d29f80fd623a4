#include "sincconv/fit.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "fit/starts.hpp"
#include "fit/statistics.hpp"
#include "parallel.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv {
namespace {

using namespace studies;
using internal::require;
using internal::to_text;

std::vector<double> guesses_of(const ProblemFile& file, const FitPlan& plan) {
  if (plan.vary.empty()) throw std::invalid_argument("the fit has no parameter to vary");
  std::vector<double> guesses;
  std::vector<Setting> settings;
  for (const FitParameter& parameter : plan.vary) {
    const std::string name = "'" + parameter.name + "'";
    if (std::ranges::count(plan.vary, parameter.name, &FitParameter::name) > 1) {
      throw std::invalid_argument(name + " is listed twice");
    }
    if (!(parameter.min < parameter.max)) throw std::invalid_argument("the bounds of " + name + " leave it no room");
    guesses.push_back(file.constant(parameter.name));
    settings.emplace_back(parameter.name, guesses.back());
    require(guesses.back() >= parameter.min && guesses.back() <= parameter.max, ("the first guess of " + name).c_str(),
            guesses.back(), ("from " + to_text(parameter.min) + " to " + to_text(parameter.max)).c_str());
  }
  static_cast<void>(file.with(settings));  // it refuses a name that is no parameter
  return guesses;
}

/// Adds up the progress of the starts.
class Tally {
 public:
  Tally(std::size_t starts, const FitOptions& options) : options_(options), each_(starts) {}

  bool note(std::size_t start, FitProgress progress) {
    const std::scoped_lock lock(mutex_);
    const FitProgress before = std::exchange(each_[start], progress);
    all_.fraction += (progress.fraction - before.fraction) / static_cast<double>(each_.size());
    all_.solves += progress.solves - before.solves;
    if (going_ && options_.progress) going_ = options_.progress(all_);
    return going_;
  }

  [[nodiscard]] std::size_t solves() const { return all_.solves; }

 private:
  const FitOptions& options_;
  std::mutex mutex_;
  std::vector<FitProgress> each_;
  FitProgress all_;
  bool going_ = true;
};

void add_point(const FitPlan& plan, const Point& point, FitResult& result) {
  for (std::size_t k = 0; k < plan.vary.size(); ++k) result.parameters[k].value = point.parameters[k];
  result.residual_sum_of_squares = point.norm * point.norm;
  std::size_t first = 0;
  for (const Observation& observation : plan.observe) {
    const auto part = [&](const std::vector<double>& all) {
      return std::vector(all.data() + first, all.data() + first + observation.times.size());
    };
    result.observations.push_back({part(point.values), part(point.residuals)});
    first += observation.times.size();
  }
}

std::string message_of(const FitResult& result, const Arrival& best, std::size_t starts) {
  if (result.status == FitStatus::solve_failed) {
    return std::string(starts > 1 ? "No start could be solved. At the first guess: "
                                  : "The first guess cannot be solved. ") +
           best.reason;
  }
  if (result.status == FitStatus::cancelled) {
    return best.point ? "The fit was stopped; this is its best point so far."
                      : "The fit was stopped before its first point.";
  }
  if (result.status == FitStatus::not_converged) return "The fit did not converge: " + best.reason;
  if (starts == 1) return "The fit converged.";
  return "The fit converged to this minimum from " + std::to_string(result.minima.front().starts) + " of " +
         std::to_string(starts) + " starts.";
}

}  // namespace

std::string_view to_string(FitStatus status) {
  switch (status) {
    case FitStatus::converged:
      return "converged";
    case FitStatus::not_converged:
      return "not_converged";
    case FitStatus::cancelled:
      return "cancelled";
    case FitStatus::solve_failed:
      return "solve_failed";
  }
  return "unknown";
}

std::vector<Setting> FitResult::settings() const {
  std::vector<Setting> all;
  all.reserve(parameters.size());
  for (const FittedParameter& parameter : parameters) all.emplace_back(parameter.name, parameter.value);
  return all;
}

std::vector<std::vector<double>> fit_starts(const ProblemFile& file, const FitPlan& plan, std::size_t count) {
  return starts_of(plan.vary, guesses_of(file, plan), count);
}

FitResult fit(const ProblemFile& file, const FitPlan& plan, const FitOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  const std::vector<double> guesses = guesses_of(file, plan);
  const std::vector<Experiment> experiments = experiments_of(file, plan);
  std::size_t points = 0;
  for (const Observation& observation : plan.observe) points += observation.times.size();
  require(points >= guesses.size(), "the number of points", static_cast<double>(points),
          "at least that of the parameters");

  const auto starts =
      options.start_points.empty() ? starts_of(plan.vary, guesses, options.starts) : options.start_points;
  const auto within = [](double value, const FitParameter& bounds) {
    return value >= bounds.min && value <= bounds.max;
  };
  for (const std::vector<double>& start : starts) {
    if (!std::ranges::equal(start, plan.vary, within)) {
      throw std::invalid_argument("a start needs a value within the bounds for each varied parameter");
    }
  }
  std::vector<Arrival> arrivals(starts.size());
  std::vector<std::string> obstacles(starts.size());
  const std::vector<std::size_t> leaders = leaders_of(starts);
  Tally tally(starts.size(), options);
  parallel_for(starts.size(), options.threads > 0 ? options.threads : available_cores(), [&](std::size_t index) {
    if (leaders[index] != index) return static_cast<void>(tally.note(index, {1, 0}));
    double fraction = 0;
    Objective objective(plan, experiments, options.solver.value_or(file.options()), options.sensitivities,
                        [&](std::size_t solves) {
                          return tally.note(index, {fraction, solves});
                        });
    arrivals[index] = descend(objective, plan.vary, starts[index], options.max_trials, fraction);
    if (arrivals[index].point) arrivals[index].point->jacobian = {};
    obstacles[index] = objective.obstacle();
    tally.note(index, {1, objective.solves()});
  });

  for (std::size_t k = 0; k < starts.size(); ++k) {
    if (leaders[k] == k) continue;
    arrivals[k] = arrivals[leaders[k]];
    arrivals[k].trials = 0;
  }

  const std::size_t chosen = best_of(arrivals);
  const Arrival& best = arrivals[chosen];
  const bool cancelled = std::ranges::count(arrivals, FitStatus::cancelled, &Arrival::status) > 0;
  FitResult result{.status = cancelled ? FitStatus::cancelled : best.status};
  for (std::size_t k = 0; k < guesses.size(); ++k) result.parameters.push_back({plan.vary[k].name, guesses[k]});
  result.correlation.assign(guesses.size(), std::vector<double>(guesses.size(), NAN));
  result.degrees_of_freedom = points - guesses.size();
  result.minima = minima_of(arrivals, chosen);
  result.message = message_of(result, best, starts.size());
  if (best.point) add_point(plan, *best.point, result);
  if (result.ok()) add_statistics(plan, best, guesses, result);
  if (result.minima.size() > 1) {
    result.warnings.push_back("the starts ended in " + std::to_string(result.minima.size()) +
                              " different minima, and there may be more. The sums of squares of the best two are " +
                              to_text(result.minima[0].residual_sum_of_squares) + " and " +
                              to_text(result.minima[1].residual_sum_of_squares));
  }
  if (best.point && !obstacles[chosen].empty()) {
    result.warnings.push_back("the derivatives came from differences of solves, which is slower, because of this: " +
                              obstacles[chosen].substr(0, obstacles[chosen].find('\n')));
  }
  for (const Arrival& arrival : arrivals) result.stats.trials += arrival.trials;
  result.stats.solves = tally.solves();
  result.stats.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return result;
}

}  // namespace sincconv
