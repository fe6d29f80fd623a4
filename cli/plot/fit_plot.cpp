#include "plot/fit_plot.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "job.hpp"
#include "plot/chart.hpp"
#include "plot/view.hpp"
#include "sincconv/internal/text.hpp"
#include "sincconv/outcome.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

/// More markers than this would hide each other, and make a large file.
constexpr std::size_t most_markers = 1500;

std::string name_of(const ProblemFile& fitted, const FitPlan& plan, std::size_t index) {
  const Observation& observation = plan.observe[index];
  const auto label = [&](const std::string& name, const std::string& value) {
    return observation.match + ", " + name + " = " + value;
  };
  if (std::ranges::count(plan.observe, observation.match, &Observation::match) == 1) return observation.match;
  if (observation.settings.size() == 1) return label(observation.settings[0].name, observation.settings[0].expression);
  // An experiment that sets nothing differs from the others by the file's own value of what they set.
  const auto sets = [&](std::size_t count) {
    return [&, count](const Observation& each) {
      return each.match == observation.match && each.settings.size() == count;
    };
  };
  const auto other = std::ranges::find_if(plan.observe, sets(1));
  if (observation.settings.empty() && other != plan.observe.end() &&
      std::ranges::count_if(plan.observe, sets(0)) == 1) {
    const std::string& name = other->settings[0].name;
    try {
      return label(name, internal::to_text(fitted.constant(name)));
    } catch (const InputError&) {  // it is no real number, as with a complex parameter
      return label(name, "the file's value");
    }
  }
  return observation.match + " " + std::to_string(index + 1);
}

std::vector<std::size_t> order_of(const Observation& observation) {
  std::vector<std::size_t> order(observation.times.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return observation.times[i]; });
  return order;
}

Curve markers(const std::string& name, const Observation& observation, const std::vector<double>& values) {
  const std::vector<std::size_t> order = order_of(observation);
  Curve curve{name, {}, {}, true};
  for (const std::size_t k : spread_choice(order.size(), most_markers)) {
    curve.x.push_back(observation.times[order[k]]);
    curve.y.push_back(values[order[k]]);
  }
  return curve;
}

// Whether the times are spread more evenly on a logarithmic axis, by their median.
bool suits_log_time(const Observation& observation) {
  std::vector<double> times = observation.times;
  std::erase_if(times, [](double t) { return t <= 0; });
  if (times.size() < 3 || times.size() + 1 < observation.times.size()) return false;
  std::ranges::sort(times);
  return times[times.size() / 2] < 0.1 * times.back();
}

Curve fitted_curve(const std::string& name, const ProblemFile& fitted, const Observation& observation, bool log_time,
                   const Options& options) {
  constexpr int steps = 800;
  const ProblemFile experiment = fitted.with(observation.settings, observation.tables);
  std::vector<double> times = times_within(experiment.problem().interval(), observation.times);
  if (log_time) std::erase_if(times, [](double t) { return t <= 0; });
  if (times.empty()) return {name, {}, {}};
  const auto [first, last] = std::ranges::minmax(times);
  for (int k = 1; k < steps; ++k) {
    const double share = static_cast<double>(k) / steps;
    times.push_back(std::min(last, log_time ? first * std::pow(last / first, share) : std::lerp(first, last, share)));
  }
  std::ranges::sort(times);
  const Outcome outcome = outcome_of(solve(experiment.problem(), options), times);
  const std::size_t column = *column_of(experiment, observation.match);
  Curve curve{name, outcome.times, {}};
  for (std::size_t i = 0; i < outcome.times.size(); ++i) curve.y.push_back(outcome.value(i, column));
  return curve;
}

}  // namespace

std::string plot_fit(const ProblemFile& file, const FitPlan& plan, const FitResult& result,
                     const Arguments& arguments) {
  const ProblemFile fitted = file.with(result.settings());
  const bool log_time =
      arguments.log ? arguments.log->starts_with('x') : std::ranges::all_of(plan.observe, suits_log_time);
  std::vector<Chart> charts;
  Chart residuals{.x_label = "t", .y_label = "residual", .log_x = log_time, .tight_x = false};
  const std::vector<std::size_t> shown = spread_choice(plan.observe.size(), max_curves);
  for (const std::size_t k : shown) {
    const Observation& observation = plan.observe[k];
    const std::string name = name_of(fitted, plan, k);
    auto chart = std::ranges::find(charts, observation.match, &Chart::y_label);
    if (chart == charts.end()) {
      const bool log_y = arguments.log ? arguments.log->ends_with('y') : observation.residuals == Residuals::log;
      chart = charts.insert(chart, {.y_label = observation.match, .log_x = log_time, .log_y = log_y, .tight_x = false});
    }
    chart->curves.push_back(markers(name, observation, observation.values));
    chart->curves.push_back(fitted_curve(name, fitted, observation, log_time, options_for(file, arguments.overrides)));
    // Under a dense record, a line of the same colour would be lost.
    constexpr std::size_t dense = 100;
    if (observation.times.size() > dense && 2 * shown.size() <= max_curves) chart->curves.back().name += ", fitted";
    residuals.curves.push_back(markers(name, observation, result.observations[k].residuals));
  }
  charts.push_back(std::move(residuals));
  std::vector<std::string> remarks;
  if (!result.ok()) remarks.emplace_back("the fit did not converge");
  if (shown.size() < plan.observe.size()) {
    remarks.push_back(std::to_string(shown.size()) + " of " + counted(plan.observe.size(), "observation"));
  }
  return draw(title_of(file, arguments), join(remarks, "; "), charts);
}

}  // namespace sincconv::cli
