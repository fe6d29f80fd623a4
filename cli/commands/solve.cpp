#include <array>
#include <cmath>

#include "commands.hpp"
#include "files.hpp"
#include "interrupt.hpp"
#include "job.hpp"
#include "json.hpp"
#include "log.hpp"
#include "plot/solution_plot.hpp"
#include "progress.hpp"
#include "sheet.hpp"
#include "sincconv/cores.hpp"
#include "sincconv/internal/text.hpp"
#include "sincconv/reference.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

void print_panel(const PanelTrace& panel) {
  const std::string error =
      std::isfinite(panel.error) ? "error " + error_text(panel.error) + " of its allowance" : "no error estimate";
  log::detail("pass " + std::to_string(panel.pass) + ", t = " + internal::to_text(panel.start, 12) + " + " +
              internal::to_text(panel.length, 4) + ": " + std::string(panel.rule) + ", " +
              counted(panel.nodes, "node") + ", " + error + ", " +
              (panel.accepted ? "accepted" : "rejected: " + std::string(panel.reason)));
}

Outcome solve_with_bar(const ProblemFile& file, Options options, const std::vector<double>& times,
                       const Arguments& arguments) {
  ProgressBar bar("solving", arguments);
  options.progress = [&bar](const Progress& progress) {
    bar.update(progress.fraction, progress.pass);
    return !interrupted();
  };
  options.threads = arguments.jobs ? *arguments.jobs : available_cores();
  if (arguments.verbosity > 1) options.trace = print_panel;
  const std::string method = method_for(file, arguments.overrides);
  Outcome outcome = solve_with(method, file.problem(), options, times);
  if (!outcome.applicable()) throw UsageError("the method " + method + " cannot be used: " + outcome.message);
  return outcome;
}

void write_rows(const Outcome& outcome, std::vector<std::string> header, double tolerance, const Arguments& arguments) {
  header.insert(header.begin(), "t");
  Sheet sheet(arguments.format, header);
  const int digits = Sheet::digits_for(tolerance);
  for (std::size_t i = 0; i < outcome.times.size(); ++i) {
    sheet.number(outcome.times[i]);
    for (std::size_t k = 0; k < outcome.columns; ++k) sheet.number(outcome.value(i, k), digits);
    sheet.end_row();
  }
  std::move(sheet).write(arguments.output);
}

void summarise(const Outcome& outcome, Interval interval, std::optional<double> error) {
  const Stats& stats = outcome.stats;
  if (outcome.ok) {
    std::vector<std::string> facts;
    if (std::isfinite(outcome.error_estimate)) facts.push_back("estimated error " + error_text(outcome.error_estimate));
    if (error) facts.push_back("true error " + error_text(*error));
    facts.push_back(counted(stats.panels, outcome.solution ? "panel" : "step"));
    if (outcome.solution && !outcome.solution->events().empty()) {
      facts.push_back(counted(outcome.solution->events().size(), "event"));
      if (outcome.time_reached < interval.end) {
        facts.push_back("stopped at t = " + internal::to_text(outcome.time_reached, 12));
      }
    }
    facts.push_back(duration_text(stats.seconds));
    // The first sentence of a converged solve only repeats the estimate.
    const bool plain =
        outcome.status == to_string(Status::converged) && outcome.message.find(". ") == std::string::npos;
    log::info(outcome.status + ": " + (plain ? "" : outcome.message + "\n") + join(facts, ", "));
  } else {
    log::error(outcome.status + ": " + with_flags(outcome.message));
  }
  log::detail("nodes " + std::to_string(stats.nodes) + ", passes " + std::to_string(stats.passes) +
              ", rejected panels " + std::to_string(stats.rejected_panels) + ", evaluations " +
              std::to_string(stats.evaluations) + ", Newton iterations " + std::to_string(stats.newton_iterations) +
              ", factorizations " + std::to_string(stats.factorizations));
}

}  // namespace

ExitCode run_solve(const Arguments& arguments) {
  ProblemFile file = load_problem(arguments);
  if (!arguments.sensitivities.empty()) file = file.with_sensitivities(arguments.sensitivities);
  const std::vector<double> times = output_times(file, arguments);
  const Options options = options_for(file, arguments.overrides);
  const View view = view_of(file, arguments);
  const Outcome outcome = solve_with_bar(file, options, times, arguments);

  std::optional<double> error;
  if (outcome.ok && file.has_exact()) error = Reference::exact(file, times).error_of(outcome, options);
  if (outcome.ok || !outcome.times.empty() || !keeps_older_file(arguments.output)) {
    if (arguments.format == Format::json) {
      const std::array<std::string, 2> line{outcome_json(outcome, file.columns(), error, file.warnings()), "\n"};
      write_text(arguments.output, line);
    } else {
      write_rows(outcome, file.columns(), options.tolerance, arguments);
    }
  }
  summarise(outcome, file.problem().interval(), error);
  const bool began = outcome.ok || outcome.time_reached > file.problem().interval().start;
  if (!arguments.plot.empty() && (began || !keeps_older_file(arguments.plot))) {
    // A baseline has values only at the times that it was given.
    constexpr std::size_t points = 1201;
    const bool dense = outcome.solution || times.size() >= points || interrupted();
    const Outcome shown = dense ? outcome : solve_with_bar(file, options, file.output_times(points), arguments);
    write_text(arguments.plot, plot_solution(file, shown, view, title_of(file, arguments)));
  }
  return outcome.ok ? exit_success : exit_failure;
}

}  // namespace sincconv::cli
