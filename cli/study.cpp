#include "study.hpp"

#include <algorithm>

#include "files.hpp"
#include "interrupt.hpp"
#include "job.hpp"
#include "log.hpp"
#include "methods.hpp"
#include "progress.hpp"

namespace sincconv::cli {

Study::Study(const Arguments& arguments)
    : arguments_(arguments),
      file_(load_problem(arguments)),
      times_(output_times(file_, arguments)),
      options_(solver_options(file_, arguments)) {
  options_.absolute_tolerance = 0;  // every rung is then judged in one measure
}

Outcome Study::solve_by(const std::string& method, const Options& options) const {
  return solve_with(method, file_.problem(), options, times_);
}

ExitCode Study::run(std::vector<std::string> methods, int rungs, int rounds) {
  if (!arguments_.methods.empty()) methods = arguments_.methods;
  const Reference reference = measure(methods, rungs, rounds);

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

Reference Study::measure(const std::vector<std::string>& methods, int rungs, int rounds) {
  constexpr double steady_seconds = 0.5;  // a longer run averages over busy spells by itself
  ProgressBar bar("measuring", arguments_);
  double done = 0;
  const auto tick = [&] {
    if (interrupted()) throw Interrupted{};
    bar.update(++done / (static_cast<double>(methods.size()) * rungs * rounds));
  };
  Reference reference = Reference::best(file_, times_, options_);
  for (const std::string& method : methods) climb_ladder(method, rungs, reference, tick);
  for (int round = 1; round < rounds; ++round) {
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      Run& run = runs_[i];
      if (run.seconds < steady_seconds) {
        run.seconds = std::min(run.seconds, climb(run.method, rungs_[i], options_).run.seconds);
      }
      tick();
    }
  }
  return reference;
}

void Study::climb_ladder(const std::string& method, int rungs, const Reference& reference,
                         const std::function<void()>& tick) {
  const std::size_t earlier_runs = runs_.size();
  std::string reason;
  for (int rung = 0; rung < rungs; ++rung) {
    auto [outcome, run, last] = climb(method, rung, options_);
    tick();
    if (outcome.ok) {
      run.method = method;
      run.nodes = outcome.stats.nodes;
      run.error = reference.error_of(outcome, options_);
      runs_.push_back(run);
      rungs_.push_back(rung);
    } else {
      reason = outcome.message;
      failures_.push_back(std::string(method).append(": ").append(reason));
    }
    if (last || outcome.status == not_applicable) break;
  }
  if (runs_.size() == earlier_runs) skipped_.emplace_back(method, reason);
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
