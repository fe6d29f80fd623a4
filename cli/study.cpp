#include "study.hpp"

#include "files.hpp"
#include "interrupt.hpp"
#include "job.hpp"
#include "log.hpp"
#include "methods.hpp"
#include "progress.hpp"

namespace sincconv::cli {

Study::Study(const Arguments& arguments)
    : arguments_(arguments), file_(load_problem(arguments)), times_(output_times(file_, arguments)) {}

Outcome Study::solve_by(const std::string& method, const Options& options) const {
  return solve_with(method, file_.problem(), options, times_);
}

ExitCode Study::run(std::vector<std::string> methods, int rungs) {
  if (!arguments_.methods.empty()) methods = arguments_.methods;
  const Reference reference = measure(methods, rungs);

  if (arguments_.format == Format::json) {
    write_text(arguments_.output, runs_json(runs_, reference.description(), skipped_) + "\n");
  } else {
    tabulate(runs_, arguments_.format).write(arguments_.output);
  }
  for (const std::string& failure : failures_) log::detail(failure);
  for (const auto& [method, reason] : skipped_) {
    (runs_.empty() ? log::error : log::info)(std::string(method).append(" is left out: ").append(reason));
  }
  if (runs_.empty()) return exit_failure;
  log::info("errors are measured against " + reference.description());
  if (!arguments_.plot.empty()) write_text(arguments_.plot, plot());
  return exit_success;
}

Reference Study::measure(const std::vector<std::string>& methods, int rungs) {
  ProgressBar bar("measuring", arguments_);
  Options options = solver_options(file_, arguments_);
  options.absolute_tolerance = 0;  // every rung is then judged in one measure
  Reference reference = Reference::best(file_, times_, options);

  for (std::size_t m = 0; m < methods.size(); ++m) {
    const std::string& method = methods[m];
    const std::size_t earlier_runs = runs_.size();
    std::string reason;
    bool climbing = true;
    for (int step = 0; climbing && step < rungs; ++step) {
      bar.update((static_cast<double>(m) + static_cast<double>(step) / rungs) / static_cast<double>(methods.size()));
      auto [outcome, run, last] = climb(method, step, options);
      if (interrupted()) throw Interrupted{};
      climbing = !last && outcome.status != not_applicable;
      if (outcome.ok) {
        run.method = method;
        run.nodes = outcome.stats.nodes;
        run.error = reference.error_of(outcome, options);
        runs_.push_back(run);
      } else {
        reason = outcome.message;
        failures_.push_back(std::string(method).append(": ").append(reason));
      }
    }
    if (runs_.size() == earlier_runs) skipped_.emplace_back(method, reason);
  }
  return reference;
}

std::string Study::plot() const {
  Chart chart = empty_chart();
  chart.y_label = "largest relative error";
  chart.log_y = true;
  chart.markers = true;
  for (const Run& run : runs_) {
    if (chart.curves.empty() || chart.curves.back().name != run.method) chart.curves.push_back({run.method, {}, {}});
    chart.curves.back().x.push_back(abscissa(run));
    chart.curves.back().y.push_back(run.error);
  }
  return draw(title_of(file_, arguments_), "", {chart});
}

}  // namespace sincconv::cli
