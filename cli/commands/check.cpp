#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "commands.hpp"
#include "files.hpp"
#include "job.hpp"
#include "log.hpp"
#include "sincconv/fit_plan.hpp"
#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

std::string line_of(const FitParameter& parameter) {
  std::string line = parameter.name;
  if (std::isfinite(parameter.min)) line += ", at least " + internal::to_text(parameter.min);
  if (std::isfinite(parameter.max)) line += ", at most " + internal::to_text(parameter.max);
  return line;
}

std::string line_of(const Observation& observation) {
  constexpr std::array residuals{"absolute", "relative", "log"};
  std::string line = observation.match + ": " + counted(observation.times.size(), "point") + " of " +
                     observation.file.filename().string();
  if (observation.skipped > 0) line += " (" + counted(observation.skipped, "empty cell") + " skipped)";
  line += std::string(", ") + residuals.at(static_cast<std::size_t>(observation.residuals)) + " residuals";
  if (!observation.sigma.empty()) line += " over sigma";
  for (const Setting& setting : observation.settings) line += ", " + setting.name + " = " + setting.expression;
  for (const TableSetting& table : observation.tables) line += ", its own " + table.name;
  return line;
}

/// In the layout of ProblemFile::describe().
template <class Entry>
std::string section(const std::string& label, const std::vector<Entry>& entries) {
  std::string text;
  for (const Entry& entry : entries)
    text += (text.empty() ? label : std::string(label.size(), ' ')) + line_of(entry) + "\n";
  return text;
}

}  // namespace

ExitCode run_check(const Arguments& arguments) {
  const ProblemFile file = load_problem(arguments);
  std::string description = file.describe();
  if (file.has_fit()) {
    const FitPlan plan = file.fit_plan();
    for (const std::string& warning : plan.warnings) log::warning(warning);
    description += section("vary:        ", plan.vary) + section("observe:     ", plan.observe);
  }
  write_text("", printable(description));
  return exit_success;
}

}  // namespace sincconv::cli
