// The time that each method needs for an error of 1e-10 and of 1e-6.
#include <algorithm>
#include <cmath>

#include "adams.hpp"
#include "cases.hpp"
#include "report.hpp"
#include "sincconv/problem_file.hpp"

namespace bench {
namespace {

using sincconv::Baseline;
using sincconv::BaselineOptions;

/// The Adams method has values at its steps alone, so it is judged at the reference's evenly spaced times only.
double adams_seconds(const sincconv::FractionalOde& ode, const Reference& reference, double target) {
  constexpr std::size_t max_steps = 1 << 20;
  const double spacing = reference.times.back() - reference.times.end()[-2];
  const auto intervals = static_cast<std::size_t>(std::lround(ode.interval.length() / spacing));
  const auto error = [&](std::size_t stride) {
    const Values all = adams(ode, intervals * stride, stride);
    if (all.empty()) return never;
    Values computed = reference.values;
    for (std::size_t k = 0; k < computed.size(); ++k) {
      const double position = (reference.times[k] - ode.interval.start) / spacing;
      if (position == std::round(position)) computed[k] = all[static_cast<std::size_t>(position)];
    }
    return reference.error(computed);
  };
  for (std::size_t stride = 1; intervals * stride <= max_steps;) {
    const double missed = error(stride) / target;
    if (missed <= 1) return fastest([&] { adams(ode, intervals * stride, stride); });
    // The order is at most 2, so no fewer steps than these can do, once the method is stable.
    const double factor = missed * target < 1e-3 ? std::max(std::sqrt(missed), 1.2) : 2;
    stride = static_cast<std::size_t>(std::ceil(static_cast<double>(stride) * factor));
  }
  return never;
}

struct Sundials {
  Tuned<BaselineOptions> plain;  ///< with the modes that the tolerance implies
  Tuned<BaselineOptions> tuned;
};

/// The best of both integrators, from the callbacks or from the file.
Sundials best_sundials(const std::vector<MakeProblem>& forms, const Reference& reference, double target) {
  constexpr double hopeless = 1.5;  // times the fastest
  std::vector<Tuned<BaselineOptions>> runs;
  for (const MakeProblem& form : forms) {
    for (const Baseline method : {Baseline::cvode, Baseline::ida}) {
      runs.push_back(tune_tolerance(form, {.method = method}, reference, target));
    }
  }
  Sundials best;
  best.plain = *std::ranges::min_element(runs, {}, &Tuned<BaselineOptions>::seconds);
  for (const auto& candidate : runs) {
    if (candidate.seconds > hopeless * best.plain.seconds) continue;
    auto tuned = tune_modes(candidate, reference, target);
    if (tuned.seconds < best.tuned.seconds) best.tuned = std::move(tuned);
  }
  return best;
}

/// Prints one row, and returns its ratios.
std::vector<double> measure(const Case& problem, double target) {
  const auto file = sincconv::ProblemFile::load(gallery_file(problem.name));
  const Reference reference = gallery_reference(problem.name);
  const MakeProblem from_file = [&] { return file.problem(); };
  auto ours = tune_solver(problem.native, reference, target);
  auto yaml = tune_solver(from_file, reference, target);
  auto [plain, tuned] = best_sundials({problem.native, from_file}, reference, target);
  // In turns, so that a slow spell of the machine does not fall on one method.
  for (int round = 0; round < 5; ++round) {
    for (auto* solver : {&ours, &yaml}) solver->repeat(reference);
    for (auto* baseline : {&plain, &tuned}) baseline->repeat(reference);
  }
  if (plain.seconds < tuned.seconds) tuned = plain;
  std::vector ratios = {tuned.seconds / ours.seconds, plain.seconds / ours.seconds, yaml.seconds / ours.seconds};
  row({problem.name, milliseconds(ours.seconds),
       milliseconds(tuned.seconds) + (tuned.options.method == Baseline::ida ? " (IDA)" : ""),
       milliseconds(adams_seconds(problem.ode, reference, target)), ratio(ratios[0]), ratio(ratios[1]),
       ratio(ratios[2])});
  if (ours.seconds < never && tuned.seconds < never) {
    const sincconv::Stats stats = sincconv::solve(ours.problem(), ours.options).stats();
    const auto work = sincconv::solve_baseline(tuned.problem(), reference.times, tuned.options);
    std::fprintf(stderr,
                 "    sincconv: tolerance %.1e, error %.1e, %zu panels, %zu rejected, %zu passes, %zu evaluations\n"
                 "    SUNDIALS: tolerance %.1e, error %.1e, %zu steps, %zu modes, %zu evaluations\n",
                 ours.options.tolerance, ours.error, stats.panels, stats.rejected_panels, stats.passes,
                 stats.evaluations, tuned.options.tolerance, tuned.error, work.steps, work.modes, work.evaluations);
  }
  return ratios;
}

}  // namespace

void work_precision(const std::vector<Case>& cases) {
  for (const char* target : {"1e-10", "1e-6"}) {
    table(target, {std::string("Error ") + target, "sincconv, ms", "SUNDIALS, ms", "Adams, ms", "SUNDIALS / sincconv",
                   "with default modes", "YAML / C++"});
    std::vector<std::vector<double>> ratios(cases.size());
    for (std::size_t k = 0; k < cases.size(); ++k) ratios[k] = measure(cases[k], std::stod(target));
    mean_row(ratios, 3);
  }
}

}  // namespace bench
