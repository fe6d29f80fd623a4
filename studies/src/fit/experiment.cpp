#include "fit/experiment.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>

#include "sincconv/internal/text.hpp"
#include "sincconv/overrides.hpp"

namespace sincconv::studies {
namespace {

bool same_experiment(const Observation& a, const Observation& b) {
  const auto setting = [](const Setting& s) { return std::tie(s.name, s.expression); };
  const auto table = [](const TableSetting& s) { return std::tie(s.name, s.file, s.times, s.values); };
  return std::ranges::equal(a.settings, b.settings, {}, setting, setting) &&
         std::ranges::equal(a.tables, b.tables, {}, table, table);
}

void check(const Observation& observation) {
  const std::string name = "the observation of '" + observation.match + "'";
  const std::size_t count = observation.times.size();
  if (observation.values.size() != count || (observation.sigma.size() > 1 && observation.sigma.size() != count)) {
    throw std::invalid_argument(name + " needs as many values as times, and one sigma or as many");
  }
  const auto require = [&](bool holds, const char* what, double value, const char* constraint) {
    if (!holds) internal::require(false, (what + (" in " + name)).c_str(), value, constraint);
  };
  for (const double value : observation.values) {
    require(std::isfinite(value), "a value", value, "finite");
    require(value > 0 || observation.residuals != Residuals::log, "a value", value, "positive for log residuals");
    require(value != 0 || observation.residuals != Residuals::relative, "a value", value,
            "different from 0 for relative residuals");
  }
  for (const double sigma : observation.sigma) require(sigma > 0 && std::isfinite(sigma), "a sigma", sigma, "positive");
}

Experiment::Reading reading_of(const Observation& observation, std::size_t index, Experiment& experiment) {
  const std::vector<std::string>& columns = experiment.plain.columns();
  const auto column = std::ranges::find(columns, observation.match);
  if (column == columns.end()) {
    std::string message = "the problem has no column '" + observation.match + "'; it has";
    for (const std::string& name : columns) message += " " + name;
    throw std::invalid_argument(message);
  }
  const std::string whole = experiment.plain.problem().is_complex() ? column->substr(0, column->rfind('.')) : *column;
  std::vector<std::string>& quantities = experiment.quantities;
  const auto quantity = static_cast<std::size_t>(std::ranges::find(quantities, whole) - quantities.begin());
  if (quantity == quantities.size()) quantities.push_back(whole);
  return {index, static_cast<std::size_t>(column - columns.begin()), quantity};
}

void merge_times(const FitPlan& plan, Experiment& experiment) {
  std::vector<double>& all = experiment.times;
  std::vector<std::vector<double>> each;
  for (const Experiment::Reading& reading : experiment.readings) {
    each.push_back(times_within(experiment.plain.problem().interval(), plan.observe[reading.observation].times));
    all.insert(all.end(), each.back().begin(), each.back().end());
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  for (std::size_t k = 0; k < each.size(); ++k) {
    for (const double t : each[k]) {
      experiment.readings[k].rows.push_back(static_cast<std::size_t>(std::ranges::lower_bound(all, t) - all.begin()));
    }
  }
}

}  // namespace

ProblemFile Experiment::at(const FitPlan& plan, std::span<const double> values, bool derivatives) {
  std::vector<Setting> settings;
  std::vector<std::string> names;
  for (const std::size_t k : varied) {
    settings.emplace_back(plan.vary[k].name, values[k]);
    names.push_back(plan.vary[k].name);
  }
  if (!derivatives) return plain.with(settings);
  sensitive = sensitive ? sensitive->with(settings) : plain.with(settings).with_sensitivities(names, quantities);
  return *sensitive;
}

std::size_t Experiment::derivative_column(const Reading& reading, std::size_t k) const {
  const std::size_t parts = plain.problem().is_complex() ? 2 : 1;
  return plain.columns().size() + (reading.quantity * varied.size() + k) * parts + reading.column % parts;
}

std::vector<Experiment> experiments_of(const ProblemFile& file, const FitPlan& plan) {
  std::vector<Experiment> experiments;
  for (std::size_t index = 0; index < plan.observe.size(); ++index) {
    const Observation& observation = plan.observe[index];
    check(observation);
    auto found = std::ranges::find_if(experiments, [&](const Experiment& experiment) {
      return same_experiment(plan.observe[experiment.readings.front().observation], observation);
    });
    if (found == experiments.end()) {
      const bool own = !observation.settings.empty() || !observation.tables.empty();
      found = experiments.insert(found, Experiment{own ? file.with(observation.settings, observation.tables) : file});
      for (std::size_t k = 0; k < plan.vary.size(); ++k) {
        if (std::ranges::count(observation.settings, plan.vary[k].name, &Setting::name) == 0)
          found->varied.push_back(k);
      }
    }
    found->readings.push_back(reading_of(observation, index, *found));
  }
  for (Experiment& experiment : experiments) merge_times(plan, experiment);
  return experiments;
}

}  // namespace sincconv::studies
