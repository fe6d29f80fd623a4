#include "json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "arguments.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

using Json = nlohmann::ordered_json;

// Messages quote file names, which need not be UTF-8.
std::string dump(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

Json printable_list(const Warnings& warnings) {
  Json json = Json::array();
  for (const std::string& warning : warnings) json.push_back(printable(warning));
  return json;
}

Json stats_json(const Stats& stats) {
  Json json;
  json["seconds"] = stats.seconds;
  json["panels"] = stats.panels;
  json["nodes"] = stats.nodes;
  json["evaluations"] = stats.evaluations;
  json["rejected_panels"] = stats.rejected_panels;
  json["newton_iterations"] = stats.newton_iterations;
  json["factorizations"] = stats.factorizations;
  json["passes"] = stats.passes;
  return json;
}

}  // namespace

std::string outcome_json(const Outcome& outcome, const std::vector<std::string>& names, std::optional<double> error,
                         const Warnings& warnings, const Parameters& parameters) {
  Json json = Json::object();
  for (const auto& [name, value] : parameters) json["parameters"][name] = value;
  json["status"] = outcome.status;
  json["message"] = printable(with_flags(outcome.message));
  json["warnings"] = printable_list(warnings);
  json["error_estimate"] = outcome.error_estimate;
  if (error) json["error"] = *error;
  json["time_reached"] = outcome.time_reached;
  json["events"] = Json::array();
  json["event_indices"] = Json::array();
  if (outcome.solution) {
    for (const EventTime& event : outcome.solution->events()) {
      json["events"].push_back(event.time);
      json["event_indices"].push_back(event.event);
    }
  }
  json["t"] = outcome.times;
  // Every key is in place before the long arrays are filled: an ordered object copies its values when it grows.
  json["values"] = Json::object();
  json["stats"] = stats_json(outcome.stats);
  Json& values = json["values"];
  for (const std::string& name : names) values[name] = Json::array();
  std::vector<double> column(outcome.times.size());
  for (std::size_t k = 0; k < outcome.columns; ++k) {
    for (std::size_t i = 0; i < column.size(); ++i) column[i] = outcome.value(i, k);
    values[names[k]] = column;
  }
  return dump(json);
}

std::string comparison_json(const Comparison& comparison, const Warnings& warnings) {
  Json json;
  json["reference"] = comparison.reference;
  json["runs"] = Json::array();
  for (const Comparison::Run& run : comparison.runs) {
    Json& entry = json["runs"].emplace_back();
    entry["method"] = run.method;
    if (run.tolerance) entry["tolerance"] = *run.tolerance;
    if (run.n) entry["n"] = *run.n;
    entry["nodes"] = run.nodes;
    entry["error"] = run.error;
    entry["seconds"] = run.seconds;
  }
  json["skipped"] = Json::object();
  for (const auto& [method, reason] : comparison.skipped) json["skipped"][method] = printable(with_flags(reason));
  json["warnings"] = printable_list(warnings);
  return dump(json);
}

std::string fit_json(const FitResult& result, const FitPlan& plan, const Warnings& warnings) {
  Json json;
  json["status"] = to_string(result.status);
  json["message"] = printable(with_flags(result.message));
  json["warnings"] = printable_list(warnings);
  for (const auto& [name, value, error, low, high] : result.parameters) {
    Json& entry = json["parameters"][name];
    entry["value"] = value;
    entry["standard_error"] = error;
    entry["interval"] = std::isfinite(error) ? Json::array({low, high}) : Json();
  }
  json["correlation"] = result.correlation;
  json["residual_sum_of_squares"] = result.residual_sum_of_squares;
  json["degrees_of_freedom"] = result.degrees_of_freedom;
  json["minima"] = Json::array();
  for (const FitMinimum& minimum : result.minima) {
    Json& entry = json["minima"].emplace_back();
    for (std::size_t k = 0; k < minimum.values.size(); ++k)
      entry["parameters"][result.parameters[k].name] = minimum.values[k];
    entry["residual_sum_of_squares"] = minimum.residual_sum_of_squares;
    entry["starts"] = minimum.starts;
  }
  for (const Observation& observation : plan.observe) {
    Json& entry = json["observations"].emplace_back();
    entry["match"] = observation.match;
    entry["points"] = observation.times.size();
    entry["skipped"] = observation.skipped;
  }
  Json& stats = json["stats"];
  stats["seconds"] = result.stats.seconds;
  stats["solves"] = result.stats.solves;
  stats["trials"] = result.stats.trials;
  return dump(json);
}

std::string warnings_json(const Warnings& warnings) { return dump(printable_list(warnings)); }

}  // namespace sincconv::cli
