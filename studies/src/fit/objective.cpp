#include "fit/objective.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "sincconv/internal/text.hpp"
#include "sincconv/outcome.hpp"

namespace sincconv::studies {
namespace {

using internal::to_text;

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();

/// The tolerance counts against a column's largest value, and relative residuals need digits of the smallest.
double rough_tolerance(const FitPlan& plan, double tightest) {
  constexpr double usual = 1e-4;
  constexpr double harmless_range = 100;
  double tolerance = usual;
  for (const Observation& observation : plan.observe) {
    if (observation.residuals == Residuals::absolute || observation.values.empty()) continue;
    const auto [least, most] = std::ranges::minmax(observation.values, {}, [](double y) { return std::abs(y); });
    tolerance = std::min(tolerance, usual * harmless_range * std::abs(least / most));
  }
  return std::max(tolerance, tightest);
}

/// A residual, and its derivative by the model's value.
std::pair<double, double> compare(const Observation& observation, std::size_t i, double model) {
  const double measured = observation.values[i];
  const double weight = observation.sigma.empty() ? 1 : 1 / observation.sigma[observation.sigma.size() > 1 ? i : 0];
  if (observation.residuals == Residuals::log) return {weight * std::log(model / measured), weight / model};
  const double slope = observation.residuals == Residuals::relative ? weight / std::abs(measured) : weight;
  return {slope * (model - measured), slope};
}

double norm_of(std::span<const double> x) { return std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0)); }

}  // namespace

Objective::Objective(const FitPlan& plan, std::vector<Experiment> experiments, Options options, bool sensitivities,
                     std::function<bool(std::size_t)> watch)
    : plan_(plan),
      experiments_(std::move(experiments)),
      options_(std::move(options)),
      watch_(std::move(watch)),
      rough_tolerance_(rough_tolerance(plan, options_.tolerance)),
      first_rows_{0},
      patience_(sensitivities ? 3 : 0) {
  for (const Observation& observation : plan.observe)
    first_rows_.push_back(first_rows_.back() + observation.times.size());
}

bool Objective::add(Experiment& experiment, double tolerance, bool derivatives, Point& point) {
  // A tighter tolerance and a harder point may each take several times the panels. Far more means trouble.
  const std::size_t budget = most_panels_ == 0 ? std::numeric_limits<std::size_t>::max() : 2000 + 30 * most_panels_;
  std::size_t panels = 0;
  bool cancelled = !watch_(++solves_);
  Options options = options_;
  options.tolerance = tolerance;
  if (options.cache == nullptr && experiments_.size() > 1) options.cache = &cache_;
  options.progress = [&](const Progress&) {
    cancelled = cancelled || !watch_(solves_);
    return !cancelled && ++panels <= budget;
  };
  const Solution solution = solve(experiment.at(plan_, point.parameters, derivatives).problem(), options);
  if (cancelled) throw Cancelled();
  if (!solution.ok()) {
    failure_ = panels > budget ? "The solve took far longer than those before it." : solution.message();
    return false;
  }
  most_panels_ = std::max(most_panels_, panels);
  const auto [start, end] = solution.interval();
  if (!experiment.times.empty() && (experiment.times.front() < start || experiment.times.back() > end)) {
    failure_ = "The solution runs from " + to_text(start) + " to " + to_text(end) + ", and misses a measurement.";
    return false;
  }

  const double error = std::isnan(solution.error_estimate()) ? tolerance : solution.error_estimate();
  const Samples samples{solution.sample(experiment.times), solution(start), tolerance, std::max(error, rounding)};
  point.jacobian_error = std::max(point.jacobian_error, error);
  return std::ranges::all_of(experiment.readings, [&](const Experiment::Reading& reading) {
    return read(experiment, reading, samples, point);
  });
}

bool Objective::read(const Experiment& experiment, const Experiment::Reading& reading, const Samples& samples,
                     Point& point) {
  const Observation& observation = plan_.observe[reading.observation];
  const auto row_of = [&](std::size_t i) { return &samples.rows[reading.rows[i] * samples.at_start.size()]; };
  std::vector<std::size_t> slopes(point.jacobian.size() > 0 ? experiment.varied.size() : 0);
  for (std::size_t k = 0; k < slopes.size(); ++k) slopes[k] = experiment.derivative_column(reading, k);
  double largest = std::isfinite(samples.at_start[reading.column]) ? std::abs(samples.at_start[reading.column]) : 0;
  for (std::size_t i = 0; i < reading.rows.size(); ++i)
    largest = std::max(largest, std::abs(row_of(i)[reading.column]));
  // A value that the tolerance does not tell from 0 has no known logarithm. It counts as a constant, so that the search
  // can go on with the others.
  const double least = observation.residuals == Residuals::log ? samples.tolerance * largest : 0;

  double weights = 0;
  for (std::size_t i = 0; i < reading.rows.size(); ++i) {
    const double* const row = row_of(i);
    const std::size_t at = first_rows_[reading.observation] + i;
    const double value = point.values[at] = row[reading.column];
    const auto about = [&] {
      return "At t = " + to_text(observation.times[i]) + " the model's " + observation.match + " is " + to_text(value);
    };
    const bool lost = std::abs(value) < least;
    if (lost && point.doubt.empty()) {
      point.doubt = about() + ", which is 0 within the tolerance. Try other first guesses, a tighter tolerance, or " +
                    "other residuals than log.";
    }
    const auto [residual, slope] =
        lost ? std::pair(compare(observation, i, least).first, 0.0) : compare(observation, i, value);
    double all = point.residuals[at] = residual;
    for (std::size_t k = 0; k < slopes.size(); ++k)
      all += point.jacobian(at, experiment.varied[k]) = slope * row[slopes[k]];
    if (!std::isfinite(all)) {
      failure_ = about() + (std::isfinite(residual) ? ", with no finite derivative."
                            : std::isfinite(value)  ? ", which has no logarithm."
                                                    : ".");
      return false;
    }
    weights += slope * slope;
  }
  point.noise = std::hypot(point.noise, samples.error * largest * std::sqrt(weights));
  return true;
}

std::optional<Point> Objective::evaluate(std::span<const double> parameters, double tolerance, bool derivatives) {
  Point point{{parameters.begin(), parameters.end()}};
  point.values.resize(first_rows_.back());
  point.residuals.resize(first_rows_.back());
  if (derivatives) point.jacobian.zero(first_rows_.back(), parameters.size());
  try {
    for (Experiment& experiment : experiments_) {
      if (!add(experiment, tolerance, derivatives, point)) return {};
    }
  } catch (const InputError& error) {
    failure_ = error.what();
    return {};
  }
  point.norm = norm_of(point.residuals);
  if (std::isfinite(point.norm)) return point;
  failure_ = "The sum of squares overflows.";
  return {};
}

std::optional<Point> Objective::with_sensitivities(std::span<const double> parameters, double tolerance) {
  if (patience_ == 0) return {};
  auto point = evaluate(parameters, tolerance, true);
  // The model may be far larger before the measurements than among them.
  if (point && !point->doubt.empty() && tolerance > options_.tolerance)
    point = evaluate(parameters, options_.tolerance, true);
  obstacle_ = point ? "" : failure_;
  return point;
}

std::optional<Point> Objective::at(std::span<const double> parameters, Accuracy accuracy) {
  if (accuracy == Accuracy::values || patience_ == 0) return evaluate(parameters, options_.tolerance, false);
  auto point = with_sensitivities(parameters, accuracy == Accuracy::rough ? rough_tolerance_ : options_.tolerance);
  if (point) return point;
  // Differences would need the full tolerance.
  point = evaluate(parameters, options_.tolerance, false);
  if (point) --patience_;
  if (!point) obstacle_.clear();
  return point;
}

// Near a bound, or where one side cannot be solved, both points lie on the other side.
bool Objective::difference(Point& point, std::size_t parameter, double step, bool second_order) {
  const auto moved = [&](double by) -> std::optional<Point> {
    std::vector<double> parameters = point.parameters;
    const double value = parameters[parameter] += by;
    if (value < plan_.vary[parameter].min || value > plan_.vary[parameter].max) return {};
    return evaluate(parameters, options_.tolerance, false);
  };
  auto near = moved(step);
  const bool ahead = near.has_value();
  if (!ahead) near = moved(step = -step);
  if (!near) return false;
  auto other = second_order && ahead ? moved(-step) : std::nullopt;
  const bool central = other.has_value();
  if (second_order && !central) other = moved(2 * step);
  double* const column = point.jacobian.column(parameter);
  for (std::size_t i = 0; i < point.residuals.size(); ++i) {
    const double first = near->residuals[i] - point.residuals[i];
    const double second = other ? other->residuals[i] - point.residuals[i] : 0;
    column[i] = (!other ? first : central ? (first - second) / 2 : 2 * first - second / 2) / step;
  }
  // A change that the solves cannot vouch for is none.
  if (norm_of({column, point.residuals.size()}) * std::abs(step) <= point.noise) {
    std::fill_n(column, point.residuals.size(), 0.0);
  }
  return true;
}

bool Objective::differentiate(Point& point, Accuracy accuracy, std::span<const double> scales) {
  if (accuracy == Accuracy::values) {
    if (auto rough = with_sensitivities(point.parameters, rough_tolerance_)) {
      point.jacobian = std::move(rough->jacobian);
      point.jacobian_error = rough->jacobian_error;
      return true;
    }
  }
  // The steps balance truncation against the solves' errors, which are usually far below the tolerance.
  const bool second_order = accuracy != Accuracy::rough;
  const double error = std::max(1e-2 * options_.tolerance, rounding);
  const double step = second_order ? std::cbrt(error) : std::sqrt(error);
  point.jacobian.zero(point.residuals.size(), point.parameters.size());
  point.jacobian_error = second_order ? step * step : step;
  for (std::size_t k = 0; k < point.parameters.size(); ++k) {
    const double room = plan_.vary[k].max - plan_.vary[k].min;
    if (!difference(point, k, std::min(step * scales[k], room / 4), second_order)) return false;
  }
  return true;
}

}  // namespace sincconv::studies
