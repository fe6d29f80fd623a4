// Fits. Plans and results cross as plain tuples, which pickle.
#include "sincconv/fit.hpp"

#include <nanobind/stl/tuple.h>

#include <stdexcept>
#include <tuple>

#include "binding.hpp"
#include "sincconv/fit_plan.hpp"

namespace sincconv::python {
namespace {

using Varied = std::tuple<std::string, double, double>;
using Observed = std::tuple<std::string, Array<>, Array<>, Array<>, std::size_t, Pairs, std::vector<TableSetting>>;
using Points = std::vector<std::vector<double>>;

FitPlan plan_of(const std::vector<Varied>& vary, const std::vector<Observed>& observe) {
  FitPlan plan;
  for (const auto& [name, min, max] : vary) plan.vary.push_back({name, min, max});
  for (const auto& [match, times, values, sigma, residuals, settings, tables] : observe) {
    plan.observe.push_back({match, to_vector(times), to_vector(values), to_vector(sigma),
                            static_cast<Residuals>(residuals), to_settings(settings), tables});
  }
  return plan;
}

/// The file's `fit` section, with the rows of every table that it names.
nb::tuple read_plan(const ProblemFile& file) {
  const FitPlan plan = file.fit_plan();
  nb::list vary;
  for (const FitParameter& parameter : plan.vary) vary.append(Varied(parameter.name, parameter.min, parameter.max));
  nb::list observe;
  for (const Observation& observation : plan.observe) {
    Pairs settings;
    for (const Setting& setting : observation.settings) settings.emplace_back(setting.name, setting.expression);
    nb::dict tables;
    if (!observation.tables.empty()) {
      const ProblemFile experiment = file.with(observation.settings, observation.tables);
      for (const TableSetting& table : observation.tables) tables[table.name.c_str()] = rows_of(experiment, table.name);
    }
    observe.append(nb::make_tuple(observation.match, to_numpy(observation.times), to_numpy(observation.values),
                                  to_numpy(observation.sigma), static_cast<std::size_t>(observation.residuals),
                                  settings, tables, observation.skipped));
  }
  return nb::make_tuple(vary, observe, plan.warnings);
}

nb::dict as_dict(const FitResult& result) {
  nb::list parameters;
  for (const FittedParameter& one : result.parameters) {
    parameters.append(nb::make_tuple(one.name, one.value, one.standard_error, one.low, one.high));
  }
  nb::list observations;
  for (const FittedObservation& one : result.observations) {
    observations.append(nb::make_tuple(to_numpy(one.values), to_numpy(one.residuals)));
  }
  nb::list minima;
  for (const FitMinimum& one : result.minima) {
    minima.append(nb::make_tuple(one.values, one.residual_sum_of_squares, one.starts));
  }
  nb::dict fields;
  fields["status"] = std::string(to_string(result.status));
  fields["message"] = result.message;
  fields["parameters"] = parameters;
  fields["correlation"] = result.correlation;
  fields["residual_sum_of_squares"] = result.residual_sum_of_squares;
  fields["degrees_of_freedom"] = result.degrees_of_freedom;
  fields["observations"] = observations;
  fields["minima"] = minima;
  fields["warnings"] = result.warnings;
  fields["seconds"] = result.stats.seconds;
  fields["solves"] = result.stats.solves;
  fields["trials"] = result.stats.trials;
  return fields;
}

nb::dict fit_from(const ProblemFile& file, const std::vector<Varied>& vary, const std::vector<Observed>& observe,
                  const Pairs& given, const Points& starts, std::size_t threads) {
  const Overrides overrides = to_overrides(given);
  if (method_for("auto", overrides) != "auto") throw std::invalid_argument("a fit takes no other method than auto");
  const FitPlan plan = plan_of(vary, observe);
  FitResult result;
  study_interruptibly([&](const std::function<bool()>& go_on) {
    result = fit(file, plan,
                 {.solver = options_for(file, overrides),
                  .threads = threads,
                  .start_points = starts,
                  .progress = [&](const FitProgress&) { return go_on(); }});
  });
  return as_dict(result);
}

}  // namespace

void bind_fit(nb::module_& module) {
  module.def("read_plan", read_plan);
  module.def("fit_starts", [](const ProblemFile& file, const std::vector<Varied>& vary, std::size_t count) {
    return fit_starts(file, plan_of(vary, {}), count);
  });
  module.def("fit", fit_from);
}

}  // namespace sincconv::python
