// What sensitivities add to a solve, and what fits cost.
#include <cmath>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "report.hpp"
#include "sincconv/fit.hpp"
#include "tuning.hpp"

namespace bench {
namespace {

using namespace sincconv;

double time_of_solve(const ProblemFile& file) {
  return fastest(
      [&] {
        const Solution solution = solve(file.problem(), file.options());
        if (!solution.ok()) throw std::runtime_error(solution.message());
      },
      0.1);
}

void sensitivities_row(const std::string& name, const ProblemFile& file, const std::vector<std::string>& parameters,
                       const std::vector<std::string>& columns = {}) {
  const double plain = time_of_solve(file);
  const double both = time_of_solve(file.with_sensitivities(parameters, columns));
  row({name, milliseconds(plain), milliseconds(both), ratio(both / plain)});
}

ProblemFile equation(const std::string& text) { return ProblemFile::parse("interval: [0, 10]\n" + text); }

/// A resistor and two arcs, each a resistor beside a constant-phase element, under noisy pulses of current.
ProblemFile circuit(std::size_t rows) {
  std::mt19937 random(1);
  std::normal_distribution noise(0.0, 0.01);
  std::vector<double> times(rows);
  std::vector<double> current(rows);
  for (std::size_t i = 0; i < rows; ++i) {
    times[i] = 5000 * static_cast<double>(i) / static_cast<double>(rows - 1);
    current[i] = (std::sin(times[i] / 7) * std::sin(times[i] / 190) > 0.2 ? 2 : 0) + noise(random);
  }
  return ProblemFile::parse(
      "interval: [0, 5000]\nunknowns: [v1, v2]\ndata: {current: {}}\n"
      "parameters: {R0: 0.01, R1: 0.02, Q1: 100, a1: 0.85, R2: 0.04, Q2: 2000, a2: 0.65}\n"
      "equations:\n  - Q1*D(v1, a1) + v1/R1 = current\n  - Q2*D(v2, a2) + v2/R2 = current\n"
      "initial: {v1: 0, v2: 0}\noutputs: {V: R0*current + v1 + v2}\n",
      "circuit.yaml", {}, {{"current", times, current}});
}

void fit_row(const std::string& name, const ProblemFile& file, const FitPlan& plan, bool with_differences) {
  std::vector<std::string> cells{name};
  for (const bool sensitivities : {true, false}) {
    FitResult result;
    const auto work = [&] {
      result = fit(file, plan, {.sensitivities = sensitivities});
      if (!result.ok()) throw std::runtime_error(result.message);
    };
    const bool run = sensitivities || with_differences;
    cells.push_back(milliseconds(run ? fastest(work, 0.2) : NAN));
    cells.push_back(run ? std::to_string(result.stats.solves) : "–");
  }
  row(cells);
}

}  // namespace

void sensitivities() {
  table("sensitivities", {"Problem, with five parameters", "Solve, ms", "With sensitivities, ms", "Ratio"});
  const std::string oscillator =
      "unknowns: [y]\nparameters: {b: 0.5, a: 0.6, k: 2, c: 0.3, f: 1, w: 1.5}\n"
      "equations:\n  - y'' + b*D(y, a) + k*y + c*y^3 = f*sin(w*t)\ninitial: {y: 0, y': 0}\n";
  sensitivities_row("Duffing oscillator, fractional damping: coefficients", equation(oscillator),
                    {"b", "k", "c", "f", "w"});
  sensitivities_row("The same, with the order among them", equation(oscillator), {"b", "a", "k", "c", "f"});
  const ProblemFile brusselator = equation(
      "unknowns: [x, y]\nparameters: {A: 1, B: 3, k: 1, x0: 1.2, y0: 2.8, a: 0.8}\nequations:\n"
      "  - D(x, a) = A - (B + 1)*x + k*x^2*y\n  - D(y, a) = B*x - k*x^2*y\ninitial: {x: x0, y: y0}\n");
  sensitivities_row("Brusselator: rates and initial values", brusselator, {"A", "B", "k", "x0", "y0"});
  sensitivities_row("The same, with the order among them", brusselator, {"A", "B", "k", "x0", "a"});
  sensitivities_row("Circuit on 50,000 rows, with two orders among them", circuit(50'000),
                    {"R0", "R1", "a1", "R2", "a2"}, {"V"});
}

void fits() {
  table("fits", {"Fit", "With sensitivities, ms", "Solves", "With differences, ms", "Solves"});
  const ProblemFile creep = ProblemFile::load(SINCCONV_SOURCE_DIR "/problems/creep-fit.yaml");
  fit_row("`creep-fit.yaml`: 3 parameters, two experiments", creep, creep.fit_plan(), true);

  const ProblemFile truth = circuit(50'000);
  Observation voltage{.match = "V", .times = truth.times_of("current")};
  const std::vector<double> values = solve(truth.problem()).sample(voltage.times);
  std::mt19937 random(2);
  std::normal_distribution noise(0.0, 1e-4);
  for (std::size_t i = 0; i < voltage.times.size(); ++i) voltage.values.push_back(values[3 * i + 2] + noise(random));
  const ProblemFile guess =
      truth.with({{"R0", 0.02}, {"R1", 0.01}, {"Q1", 200.0}, {"a1", 0.7}, {"R2", 0.02}, {"Q2", 4000.0}, {"a2", 0.8}});
  const FitPlan plan{{{"R0", 0}, {"R1", 0}, {"Q1", 0}, {"a1", 0.2, 1}, {"R2", 0}, {"Q2", 0}, {"a2", 0.2, 1}},
                     {voltage}};
  fit_row("Circuit: 7 parameters, 50,000 rows", guess, plan, false);
}

}  // namespace bench
