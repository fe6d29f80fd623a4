#include "drive/one_panel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "collocation/newton.hpp"
#include "error/global_error.hpp"
#include "mesh/waypoints.hpp"
#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/sinc_rule.hpp"
#include "sincconv/internal/sinc_weights.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

/// The dense matrix of a panel has this many rows at most: 250 MB with its factors.
constexpr std::size_t most_rows = 4100;

struct Attempt {
  std::shared_ptr<const Rule> rule;
  NewtonOutcome outcome = NewtonOutcome::diverged;
  Matrix outputs;
  std::vector<double> noise;

  [[nodiscard]] bool solved() const { return outcome == NewtonOutcome::converged; }
};

Attempt collocate(const Context& context, const SincNodes& nodes, std::vector<Matrix> weights) {
  const Layout& layout = context.layout;
  const std::size_t n = nodes.size();
  require(n * layout.unknowns <= most_rows, "the number of nodes times unknowns on one Sinc panel",
          static_cast<double>(n * layout.unknowns), "at most 4100; use the automatic method");
  const Matrix initial = initial_row(layout);
  PanelMemory memory{Matrix(n, layout.terms), std::move(weights)};
  for (std::size_t k = 0; k < layout.terms; ++k) std::fill_n(memory.past.column(k), n, initial(0, layout.memory(k)));
  const Interval interval = context.interval();
  std::vector<double> offsets(nodes.left().begin(), nodes.left().end());
  for (double& offset : offsets) offset *= interval.length();
  const Times times{interval.start, offsets, NAN};

  Newton newton(layout, context.evaluator, context.stats, dense_solver(layout));
  Matrix values;
  Attempt attempt{sinc_rule(nodes), {}, Matrix(n, layout.outputs), std::vector<double>(layout.columns())};
  attempt.outcome = newton.search(times, memory, {.tolerance = epsilon, .patient = true}, initial, values, true);
  if (!attempt.solved()) return attempt;
  const auto violations = newton.violations();
  for (std::size_t s = 0; s < violations.size(); ++s) {
    double magnitude = 0;
    simd::column_magnitudes(n, 1, values.column(s), &magnitude);
    if (violations[s] > std::max(context.options.tolerance, 1e-6) * magnitude)
      attempt.outcome = NewtonOutcome::not_finite;
  }
  std::copy_n(values.column(layout.output(0)), attempt.outputs.size(), attempt.outputs.data());
  newton.measure_noise(times, memory, values, attempt.noise);
  return attempt;
}

Attempt on_paper_grid(const Context& context, int n) {
  const Options& options = context.options;
  const SincNodes nodes = paper_nodes(options.method == Method::sinc_se ? Map::se : Map::de, n, options.d);
  std::vector<Matrix> weights;
  for (const Layout::Group& group : context.layout.groups) {
    if (nodes.size() * context.layout.unknowns > most_rows) break;
    sinc_weights(nodes, context.interval().length(), group.kernel, options.weights,
                 weights.emplace_back(nodes.size(), nodes.size()).all());
  }
  ++context.stats.passes;
  return collocate(context, nodes, std::move(weights));
}

/// From the difference at the nodes of both grids, and the finest detail of the finer.
double estimate(const Context& context, const Attempt& coarse, const Attempt& fine) {
  if (!coarse.solved() || !fine.solved()) return NAN;
  constexpr double safety = 3;  // with half as many nodes again, this covers errors that fall like 1/n
  const std::size_t count = context.layout.outputs;
  std::vector<double> errors(count);
  for (const auto& [from, to] : {std::pair{&coarse, &fine}, std::pair{&fine, &coarse}}) {
    Matrix basis;
    Matrix values;
    from->rule->basis(to->rule->left(), to->rule->right(), basis);
    simd::multiply(basis, from->outputs, values);
    for (std::size_t e = 0; e < values.size(); ++e) {
      double& error = errors[e / values.rows()];
      error = std::max(error, std::abs(values.data()[e] - to->outputs.data()[e]));
    }
  }
  Matrix functionals;
  simd::multiply(fine.rule->functionals(), fine.outputs, functionals);
  GlobalError global(context.system(), context.options);
  for (std::size_t j = 0; j < count; ++j) {
    // Next to a value that the nodes never get near, the first two still differ.
    const double unfinished = std::abs(fine.outputs(1, j) - fine.outputs(0, j)) * 10;
    double magnitude = 0;
    simd::column_magnitudes(fine.outputs.rows(), 1, fine.outputs.column(j), &magnitude);
    const double error = safety * errors[j] + std::abs(functionals(Rule::first_detail, j)) + unfinished;
    // One panel can magnify noise without bound, so it is no sign that an output is zero.
    global.add({std::max(error, fine.noise[context.layout.output(j)]), magnitude}, 1, false);
  }
  return global.running().back();
}

Result conclude(const Context& context, const Attempt& attempt, double error) {
  const Interval interval = context.interval();
  Result result{
      Status::fixed_grid,
      "Solved on a fixed grid of " + std::to_string(attempt.rule->size()) + " nodes; the tolerance was not enforced.",
      error,
      {},
      interval,
      Trajectory(context.layout.outputs)};
  if (attempt.solved()) {
    const Panel panel{attempt.rule.get(), {interval.start}, interval.length(), interval.start};
    result.trajectory.append(panel, attempt.outputs.data(), {});
    return result;
  }
  const bool not_finite = attempt.outcome == NewtonOutcome::not_finite || attempt.outcome == NewtonOutcome::no_output;
  result.status = not_finite ? Status::domain_error : Status::no_solution;
  result.message = not_finite ? "The equations have no finite value somewhere on the one Sinc panel"
                              : "Newton's method found no solution on one Sinc panel";
  result.message += ", so nothing was computed beyond t = " + to_text(interval.start) + "; try the automatic method.";
  result.interval.end = interval.start;
  return result;
}

/// The shortest stretch between known features, over the length of the interval. No grid may step over it.
double narrowest_feature(const Context& context) {
  const auto [start, end] = context.interval();
  std::vector<double> times = context.system().waypoints;
  if (!context.system().waypoints_known) add_pulses(context, times);
  if (!times.empty()) return 0;
  times = context.system().breakpoints;
  std::erase_if(times, [&](double t) { return !(t > context.interval().start && t < context.interval().end); });
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  double narrowest = end - start;
  for (std::size_t i = 1; i < times.size(); ++i) narrowest = std::min(narrowest, times[i] - times[i - 1]);
  return narrowest / (end - start);
}

}  // namespace

Result solve_on_one_panel(const Context& context) {
  const Options& options = context.options;
  if (options.n > 0) {
    const Attempt fine = on_paper_grid(context, options.n);
    try {
      return conclude(context, fine,
                      options.n < 3 ? NAN : estimate(context, on_paper_grid(context, 2 * options.n / 3), fine));
    } catch (const KernelError&) {  // Stenger's weights may exist on one grid and not on a coarser one
      return conclude(context, fine, NAN);
    }
  }

  const double narrowest = narrowest_feature(context);
  constexpr int largest_n = 400;
  Attempt best = on_paper_grid(context, 8);
  double best_error = NAN;
  Attempt last = best;
  bool cancelled = false;
  for (int n = 12; n <= largest_n && (2 * static_cast<std::size_t>(n) + 1) * context.layout.unknowns <= most_rows / 2;
       n += n / 2) {
    Attempt next = on_paper_grid(context, n);
    const auto nodes = last.rule->left();
    const bool sees_all = nodes[nodes.size() / 2 + 1] - nodes[nodes.size() / 2] < narrowest;
    const double error = sees_all ? estimate(context, last, next) : NAN;
    if (next.solved() && !(error >= best_error) && (std::isnan(best_error) || !std::isnan(error))) {
      best = next;
      best_error = error;
    }
    last = std::move(next);
    const Progress progress{context.interval().end, 1, static_cast<int>(context.stats.passes)};
    if (error <= options.tolerance) break;
    cancelled = options.progress && !options.progress(progress);
    if (cancelled) break;
  }
  Result result = conclude(context, best, best_error);
  if (best_error <= options.tolerance) {
    result.status = Status::converged;
    result.message = "The tolerance was met.";
  } else if (cancelled) {
    result.status = Status::cancelled;
    result.message = "Cancelled while refining the one Sinc panel.";
  } else if (best.solved()) {
    result.status = Status::tolerance_not_met;
    result.message = "The tolerance " + to_text(options.tolerance) + " was not met on one Sinc panel: " +
                     (std::isnan(best_error) ? "its error cannot be estimated"
                                             : "the error estimate stays at " + to_text(best_error, 2)) +
                     "; try the automatic method.";
  }
  return result;
}

Result solve_with_weights(const Context& context, const SincNodes& nodes, std::span<const double> weights) {
  Matrix matrix(nodes.size(), nodes.size());
  std::copy(weights.begin(), weights.end(), matrix.data());
  ++context.stats.passes;
  return conclude(context, collocate(context, nodes, std::vector(context.layout.groups.size(), matrix)), NAN);
}

}  // namespace sincconv::internal
