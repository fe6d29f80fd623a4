// What sensitivities add to a solve, and what fits cost.
#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "report.hpp"
#include "sincconv/fit.hpp"
#include "tuning.hpp"

namespace bench {
namespace {

using namespace sincconv;

/// The best times of two jobs. They take turns, so that a change in the machine's load leaves their ratio alone.
std::pair<double, double> side_by_side(const std::function<void()>& first, const std::function<void()>& second) {
  constexpr int turns = 20;
  std::pair best{never, never};
  for (int turn = 0; turn < turns; ++turn) {
    best.first = std::min(best.first, fastest(first));
    best.second = std::min(best.second, fastest(second));
  }
  return best;
}

void solve_once(const ProblemFile& file) {
  const Solution solution = solve(file.problem(), file.options());
  if (!solution.ok()) throw std::runtime_error(solution.message());
}

void sensitivities_row(const std::string& name, const ProblemFile& file, const std::vector<std::string>& parameters,
                       const std::vector<std::string>& columns = {}) {
  const ProblemFile sensitive = file.with_sensitivities(parameters, columns);
  const auto [plain, both] = side_by_side([&] { solve_once(file); }, [&] { solve_once(sensitive); });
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

/// Returns the number of solves.
std::size_t fit_once(const ProblemFile& file, const FitPlan& plan, bool sensitivities) {
  const FitResult result = fit(file, plan, {.sensitivities = sensitivities});
  if (!result.ok()) throw std::runtime_error(result.message);
  return result.stats.solves;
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
  const FitPlan own_plan = creep.fit_plan();
  std::size_t solves = 0;
  std::size_t other_solves = 0;
  const auto [direct, differenced] = side_by_side([&] { solves = fit_once(creep, own_plan, true); },
                                                  [&] { other_solves = fit_once(creep, own_plan, false); });
  row({"`creep-fit.yaml`: 3 parameters, two experiments", milliseconds(direct), std::to_string(solves),
       milliseconds(differenced), std::to_string(other_solves)});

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
  const double seconds = fastest([&] { solves = fit_once(guess, plan, true); });
  row({"Circuit: 7 parameters, 50,000 rows", milliseconds(seconds), std::to_string(solves), "–", "–"});
}

}  // namespace bench
