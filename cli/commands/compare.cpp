// `compare` and `convergence`, which differ only in their ladders and in how they show them.
#include <limits>
#include <map>

#include "commands.hpp"
#include "files.hpp"
#include "job.hpp"
#include "json.hpp"
#include "log.hpp"
#include "plot/chart.hpp"
#include "progress.hpp"
#include "sheet.hpp"
#include "sincconv/comparison.hpp"

namespace sincconv::cli {
namespace {

using Run = Comparison::Run;

Sheet table_of_times(const std::vector<Run>& runs, Format format) {
  Sheet sheet(format, {"method", "tolerance", "error", "seconds"});
  for (const Run& run : runs) {
    sheet.text(run.method).error(*run.tolerance).error(run.error).number(run.seconds, 3).end_row();
  }
  return sheet;
}

/// One row for each size, with the methods side by side.
Sheet table_of_grids(const std::vector<Run>& runs, Format format) {
  std::vector<std::string> methods;
  std::map<int, std::map<std::string, double>> errors;
  for (const Run& run : runs) {
    if (methods.empty() || methods.back() != run.method) methods.push_back(run.method);
    errors[*run.n][run.method] = run.error;
  }
  Sheet sheet(format);
  sheet.text("n").text("nodes");
  for (const std::string& method : methods) sheet.text(method);
  sheet.end_row();
  for (const auto& [n, row] : errors) {
    sheet.number(n).number(2 * n + 1);
    for (const std::string& method : methods) {
      sheet.error(row.contains(method) ? row.at(method) : std::numeric_limits<double>::quiet_NaN());
    }
    sheet.end_row();
  }
  return sheet;
}

Chart chart_of(const std::vector<Run>& runs) {
  const bool grids = runs.front().n.has_value();
  Chart chart{.x_label = grids ? "nodes, 2n + 1" : "seconds",
              .y_label = "largest relative error",
              .log_x = !grids,
              .log_y = true,
              .markers = true};
  for (const Run& run : runs) {
    if (chart.curves.empty() || chart.curves.back().name != run.method) chart.curves.push_back({run.method, {}, {}});
    chart.curves.back().x.push_back(grids ? 2 * *run.n + 1 : run.seconds);
    chart.curves.back().y.push_back(run.error);
  }
  return chart;
}

ExitCode run_ladders(const Arguments& arguments, decltype(compare_methods)* study, decltype(table_of_times)* tabulate) {
  const ProblemFile file = load_problem(arguments);
  const Comparison result = [&] {
    ProgressBar bar("measuring", arguments);
    return study(file, {arguments.methods, output_times(file, arguments), arguments.overrides, bar.monitor()});
  }();

  if (!result.runs.empty() || !keeps_older_file(arguments.output)) {
    if (arguments.format == Format::json) {
      write_text(arguments.output, comparison_json(result, file.warnings()) + "\n");
    } else {
      tabulate(result.runs, arguments.format).write(arguments.output);
    }
  }
  for (const auto& [method, reason] : result.failures) log::detail(method + ": " + with_flags(reason));
  for (const auto& [method, reason] : result.skipped) {
    (result.runs.empty() ? log::error : log::info)(method + " is left out: " + with_flags(reason));
  }
  if (result.runs.empty()) return exit_failure;
  log::info("errors are measured against " + result.reference);
  if (!arguments.plot.empty()) write_text(arguments.plot, draw(title_of(file, arguments), "", {chart_of(result.runs)}));
  return exit_success;
}

}  // namespace

ExitCode run_compare(const Arguments& arguments) { return run_ladders(arguments, compare_methods, table_of_times); }
ExitCode run_convergence(const Arguments& arguments) { return run_ladders(arguments, compare_grids, table_of_grids); }

}  // namespace sincconv::cli
