// What tables cost as forcing and as kernels, and how the time grows with the interval under each kind of kernel.
#include <cmath>
#include <random>
#include <stdexcept>
#include <utility>

#include "report.hpp"
#include "tuning.hpp"

namespace bench {
namespace {

using namespace sincconv;

const std::array<std::pair<std::string, Interpolation>, 3> interpolations = {
    {{"hold", Interpolation::hold}, {"linear", Interpolation::linear}, {"cubic", Interpolation::cubic}}};

struct Timed {
  double seconds = 0;
  Stats stats;
};

template <class Equation>
Timed timed(const Equation& equation, double tolerance) {
  Timed result;
  const auto work = [&] {
    const Solution solution = solve(equation, {.tolerance = tolerance});
    if (!solution.ok()) throw std::runtime_error(solution.message());
    result.stats = solution.stats();
  };
  result.seconds = fastest(work, 0.1);
  return result;
}

struct Sampling {
  std::size_t rows;
  double end;
  double jitter;  ///< of each inner time, as a share of the mean spacing
  double noise;   ///< added to each value
};

Table measured(double (*f)(double), const Sampling& sampling, Interpolation interpolation) {
  std::mt19937 random(1);
  const auto draw = [&] { return 2 * static_cast<double>(random()) / static_cast<double>(std::mt19937::max()) - 1; };
  std::vector<double> times;
  std::vector<double> values;
  for (std::size_t i = 0; i < sampling.rows; ++i) {
    const double shift = i == 0 || i + 1 == sampling.rows ? 0 : sampling.jitter * draw();
    times.push_back(sampling.end * ((static_cast<double>(i) + shift) / static_cast<double>(sampling.rows - 1)));
    values.push_back(f(times.back()) + sampling.noise * draw());
  }
  return {times, values, interpolation};
}

/// u = cos t − k ∗ u, whose solution oscillates for ever.
VolterraEquation driven(const Kernel& kernel, double end) {
  return {.interval = {0, end}, .kernel = -1.0 * kernel, .forcing = [](double t) { return std::cos(t); }};
}

double modulus(double t) { return 1 / (1 + t); }

/// D^½ y = u − y − cubic·y³, where u has uneven, noisy rows.
void forcing_tables() {
  table("forcing", {"Equation", "Rows", "Time, ms", "Per row, µs", "Panels"});
  for (const auto& [cubic, rows] : {std::pair{0.0, 10'000U}, {0.0, 1'000'000U}, {1.0, 1000U}, {1.0, 10'000U}}) {
    const Table load = measured([](double t) { return std::sin(t); }, {rows, 100, 0.4, 0.01}, Interpolation::linear);
    const auto rhs = [&load, factor = cubic](double t, std::span<const double> y, std::span<double> f) {
      f[0] = load(t) - y[0] - factor * y[0] * y[0] * y[0];
    };
    const FractionalOde ode{.interval = {0, 100},
                            .orders = {0.5},
                            .initial = {0},
                            .rhs = rhs,
                            .breakpoints = {load.times().begin(), load.times().end()}};
    const auto [seconds, stats] = timed(ode, 1e-8);
    row({cubic == 0 ? "linear" : "with −y³", std::to_string(rows), milliseconds(seconds), ratio(1e6 * seconds / rows),
         std::to_string(stats.panels)});
  }
}

void kernel_tables() {
  table("kernel tables", {"Kernel of 2,000 rows", "Clean and even, ms", "Noisy and even, ms", "Noisy and uneven, ms"});
  for (const auto& [name, interpolation] : interpolations) {
    std::vector<std::string> cells = {name};
    for (const auto& [jitter, noise] : {std::pair{0.0, 0.0}, {0.0, 0.01}, {0.4, 0.01}}) {
      const Kernel kernel = table_kernel(measured(modulus, {2000, 20, jitter, noise}, interpolation));
      cells.push_back(milliseconds(timed(driven(kernel, 20), 1e-6).seconds));
    }
    row(cells);
  }
}

/// The modulus at lags that each are a tenth longer than the last, and zero from `cut` on.
Kernel graded_table(double end, double cut) {
  std::vector<double> lags = {0};
  std::vector<double> values = {modulus(0)};
  while (lags.back() < end) {
    lags.push_back(0.1 + 1.1 * lags.back());
    values.push_back(lags.back() < cut ? modulus(lags.back()) : 0);
  }
  return table_kernel(Table(lags, values));
}

}  // namespace

void tables() {
  forcing_tables();
  kernel_tables();
}

void kernels() {
  constexpr std::array<double, 3> ends = {200, 2000, 20000};
  const std::vector<std::pair<std::string, Kernel>> kinds = {
      {"exponential", exponential_kernel(1)},
      {"tempered", tempered_kernel(0.5, 0.01)},
      {"function", function_kernel([](double t) { return 1 / std::sqrt(t + t * t); })},
      {"oscillating function", function_kernel([](double t) { return std::cos(2 * t) / std::sqrt(1 + t); })},
      {"chirp", function_kernel([](double t) { return std::sin(10 * std::sqrt(t)) / (1 + t); })},
      {"function with a jump", function_kernel([](double t) { return (t < 5 ? 1 : 0.5) / (1 + t); }, {5})},
      {"transform", laplace_kernel([](Complex s) { return std::pow(1.0 + std::pow(s, 0.7), -0.8); })},
      {"table that is zero beyond lag 50", graded_table(ends.back(), 50)},
      {"table to the end", graded_table(ends.back(), never)}};
  table("kernels",
        {"Kernel", "To 200, ms", "To 2,000, ms", "To 20,000, ms", "Largest growth", "Numbers in the history"});
  for (const auto& [name, kernel] : kinds) {
    std::vector<std::string> cells = {name};
    std::string sizes;
    double previous = never;
    double growth = 0;
    for (const double end : ends) {
      const auto [seconds, stats] = timed(driven(kernel, end), 1e-8);
      cells.push_back(milliseconds(seconds));
      sizes += (sizes.empty() ? "" : " / ") + std::to_string(stats.history_size);
      growth = std::max(growth, seconds / std::exchange(previous, seconds));
    }
    cells.insert(cells.end(), {ratio(growth), sizes});
    row(cells);
  }
}

}  // namespace bench
