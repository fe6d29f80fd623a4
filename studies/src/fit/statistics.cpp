#include "fit/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "sincconv/internal/text.hpp"

namespace sincconv::studies {
namespace {

using internal::to_text;

std::string in_quotes(const std::string& name) { return "'" + name + "'"; }

void warn_of_bound(const FitParameter& bounds, double value, FitResult& result) {
  const bool low = value - bounds.min <= bounds.max - value;
  result.warnings.push_back(in_quotes(bounds.name) + " ends on its " + (low ? "lower" : "upper") + " bound, " +
                            to_text(low ? bounds.min : bounds.max) +
                            ", so it has no standard error, and those of the others hold with it fixed there");
}

void warn_of_tangle(const std::vector<std::string>& names, FitResult& result) {
  if (names.empty()) return;
  std::string list;
  for (const std::string& name : names)
    list += (list.empty() ? "" : &name == &names.back() ? " and " : ", ") + in_quotes(name);
  result.warnings.push_back("the data do not determine " + list +
                            ": they can change together without changing the fit. Fix one, or measure something else");
}

// The lag-one autocorrelation of independent residuals has the standard deviation 1/√n.
void warn_of_runs(const Observation& observation, const std::vector<double>& residuals, FitResult& result) {
  std::vector<std::size_t> order(residuals.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return observation.times[i]; });
  double products = 0;
  for (std::size_t i = 1; i < order.size(); ++i) products += residuals[order[i]] * residuals[order[i - 1]];
  const double correlation = products / std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0);
  constexpr double harmful = 0.3;  // the standard errors are then a quarter too small
  if (!(correlation > std::max(harmful, 3.5 / std::sqrt(static_cast<double>(order.size()))))) return;
  result.warnings.push_back(
      "neighbouring residuals of " + in_quotes(observation.match) + " have the correlation " + to_text(correlation, 2) +
      ", so the model misses something or the noise drifts, and the standard errors are too small");
}

// χ² has the mean `freedom` and the variance 2·freedom.
void warn_of_sigma(double freedom, FitResult& result) {
  const double ratio = result.residual_sum_of_squares / freedom;
  if (!(ratio > std::max(1.5, 1 + 5 * std::sqrt(2 / freedom)))) return;
  result.warnings.push_back("the residuals are " + to_text(std::sqrt(ratio), 3) +
                            " times as large as sigma says, so the standard errors are too small");
}

}  // namespace

void add_statistics(const FitPlan& plan, const Arrival& arrival, std::span<const double> guesses, FitResult& result) {
  const LinearModel& model = *arrival.model;
  const auto freedom = static_cast<double>(result.degrees_of_freedom);
  const bool known_noise = std::ranges::none_of(plan.observe, [](const Observation& o) { return o.sigma.empty(); });
  for (std::size_t k = 0; k < plan.vary.size(); ++k) {
    if (std::ranges::count(model.free, k) == 0) warn_of_bound(plan.vary[k], result.parameters[k].value, result);
  }
  if (freedom == 0 && !known_noise) {
    result.warnings.emplace_back(
        "with as many parameters as points, nothing shows the noise. Give sigma, or more points");
    return;
  }
  const double variance = known_noise ? 1 : result.residual_sum_of_squares / freedom;
  constexpr double upper_tail = 0.975;
  constexpr double normal_quantile = 1.959963984540054;
  const double quantile =
      freedom > 0 ? boost::math::quantile(boost::math::students_t(freedom), upper_tail) : normal_quantile;

  std::vector<std::string> tangled;
  std::vector<std::size_t> determined;
  for (std::size_t a = 0; a < model.free.size(); ++a) {
    const std::size_t k = model.free[a];
    const FitParameter& bounds = plan.vary[k];
    FittedParameter& parameter = result.parameters[k];
    const double size = std::max(std::abs(parameter.value), std::abs(guesses[k]));
    constexpr double boundless = 1e3;  // an error of so many times a parameter's size says that it could be anything
    const double reach = boundless * size * model.effects[k];
    const double error = std::sqrt(variance * model.inverse(a, a));
    if (model.effects[k] == 0 || (guesses[k] != 0 && reach < std::sqrt(variance))) {
      result.warnings.push_back("the data do not determine " + in_quotes(parameter.name) + ": near " +
                                to_text(parameter.value) + " it has no effect on them");
    } else if (model.is_undetermined(a) || (guesses[k] != 0 && error > boundless * size)) {
      tangled.push_back(parameter.name);
    } else if (parameter.value == bounds.min || parameter.value == bounds.max) {
      warn_of_bound(bounds, parameter.value, result);
    } else {
      determined.push_back(a);
      parameter.standard_error = error;
      parameter.low = parameter.value - quantile * error;
      parameter.high = parameter.value + quantile * error;
      if (parameter.low < bounds.min || parameter.high > bounds.max) {
        result.warnings.push_back("the interval of " + in_quotes(parameter.name) +
                                  " reaches past a bound, so take it as a rough guide");
      }
    }
  }
  warn_of_tangle(tangled, result);
  for (const std::size_t a : determined) {
    for (const std::size_t b : determined) {
      const double correlation = model.inverse(a, b) / std::sqrt(model.inverse(a, a)) / std::sqrt(model.inverse(b, b));
      result.correlation[model.free[a]][model.free[b]] = a == b ? 1 : std::clamp(correlation, -1.0, 1.0);
    }
  }

  constexpr double visible = 100;  // times the errors of the solves, which are smooth
  if (arrival.point->norm < visible * arrival.point->noise) return;
  for (std::size_t k = 0; k < plan.observe.size(); ++k)
    warn_of_runs(plan.observe[k], result.observations[k].residuals, result);
  if (known_noise && freedom > 0) warn_of_sigma(freedom, result);
}

}  // namespace sincconv::studies
