#include "sincconv/fit.hpp"

#include "commands.hpp"
#include "files.hpp"
#include "fit_report.hpp"
#include "interrupt.hpp"
#include "job.hpp"
#include "json.hpp"
#include "log.hpp"
#include "plot/fit_plot.hpp"
#include "progress.hpp"
#include "sheet.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

FitResult fit_with_bar(const ProblemFile& file, const FitPlan& plan, const Arguments& arguments) {
  ProgressBar bar("fitting", arguments);
  FitOptions options{.solver = options_for(file, arguments.overrides),
                     .starts = arguments.starts.value_or(1),
                     .threads = arguments.jobs.value_or(0)};
  options.max_trials = arguments.max_trials.value_or(options.max_trials);
  options.progress = [&bar](const FitProgress& progress) {
    bar.update(progress.fraction);
    return !interrupted();
  };
  return fit(file, plan, options);
}

void write_result(const FitResult& result, const FitPlan& plan, const Warnings& warnings, const Arguments& arguments) {
  if (arguments.format == Format::json) return write_text(arguments.output, fit_json(result, plan, warnings) + "\n");
  if (result.observations.empty()) return;
  if (arguments.format == Format::table) return write_text(arguments.output, fit_report(result, plan));
  Sheet sheet(arguments.format, {"parameter", "value", "standard_error", "low", "high"});
  for (const FittedParameter& parameter : result.parameters) {
    sheet.text(parameter.name).number(parameter.value).number(parameter.standard_error);
    sheet.number(parameter.low).number(parameter.high).end_row();
  }
  std::move(sheet).write(arguments.output);
}

}  // namespace

ExitCode run_fit(const Arguments& arguments) {
  const ProblemFile file = load_problem(arguments);
  const FitPlan plan = file.fit_plan();
  for (const std::string& warning : plan.warnings) log::warning(warning);
  for (const Observation& observation : plan.observe) {
    check_spared(arguments, observation.file, "a table of measurements");
    for (const TableSetting& table : observation.tables) {
      if (!table.file.empty()) check_spared(arguments, table.file, "an experiment's table");
    }
  }
  const FitResult result = fit_with_bar(file, plan, arguments);

  Warnings warnings = file.warnings();
  warnings.insert(warnings.end(), plan.warnings.begin(), plan.warnings.end());
  warnings.insert(warnings.end(), result.warnings.begin(), result.warnings.end());
  const bool found = !result.observations.empty();
  if (interrupted() && !arguments.output.empty()) {
    // An interrupt replaces no file, and the point must not be lost.
    if (found) log::error(fit_report(result, plan));
  } else if (found || !keeps_older_file(arguments.output)) {
    write_result(result, plan, warnings, arguments);
  }
  for (const std::string& warning : result.warnings) log::warning("warning: " + warning);
  const std::string status = std::string(to_string(result.status)) + ": ";
  const std::string work = counted(result.stats.solves, "solve") + ", " + duration_text(result.stats.seconds);
  if (result.ok()) {
    log::info(status + (arguments.starts > 1U ? result.message + "\n" : "") + work);
  } else {
    log::error(status + with_flags(result.message));
    log::detail(work);
  }
  if (!arguments.plot.empty() && found && !interrupted()) {
    write_text(arguments.plot, plot_fit(file, plan, result, arguments));
  }
  return result.ok() ? exit_success : exit_failure;
}

}  // namespace sincconv::cli
