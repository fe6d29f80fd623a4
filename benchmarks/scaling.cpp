// How the time grows with the interval and with the unknowns, and what a cache saves.
#include <malloc.h>
#include <sys/resource.h>

#include <chrono>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "cases.hpp"
#include "report.hpp"

namespace bench {
namespace {

using std::numbers::pi;

sincconv::Stats solved(const sincconv::FractionalOde& ode, const sincconv::Options& options) {
  const sincconv::Solution solution = sincconv::solve(ode, options);
  if (!solution.ok()) throw std::runtime_error(solution.message());
  return solution.stats();
}

/// E_½(−√t), for which D^½ φ = −φ.
double amplitude(double t) { return std::exp(t) * std::erfc(std::sqrt(t)); }

/// D^½ u = u_xx − u³ + source on (0, 1) by central differences, with u = 0 at both ends. The source makes
/// amplitude(t)·sin πx the exact solution of the discrete system.
struct Diffusion {
  explicit Diffusion(std::size_t size) : ode{.interval = {0, 1}, .orders = {0.5}} {
    const auto cells = static_cast<double>(size + 1);
    const double coupling = cells * cells;
    const double eigenvalue = 4 * coupling * std::pow(std::sin(pi / (2 * cells)), 2);
    for (std::size_t i = 0; i < size; ++i) {
      ode.initial.push_back(std::sin(pi * static_cast<double>(std::min(i + 1, size - i)) / cells));
      ode.sparsity.push_back({i, i});
    }
    for (std::size_t i = 1; i < size; ++i) ode.sparsity.insert(ode.sparsity.end(), {{i, i - 1}, {i - 1, i}});
    ode.rhs = [=, shape = ode.initial](double t, std::span<const double> u, std::span<double> f) {
      const double height = amplitude(t);
      for (std::size_t i = 0; i < size; ++i) {
        const double exact = height * shape[i];
        const double bend = ((i > 0 ? u[i - 1] : 0) - u[i]) + ((i + 1 < size ? u[i + 1] : 0) - u[i]);
        f[i] = coupling * bend - u[i] * u[i] * u[i] + exact * (eigenvalue - 1 + exact * exact);
      }
    };
    ode.jacobian = [=](double, std::span<const double> u, std::span<double> slopes) {
      for (std::size_t i = 0; i < size; ++i) slopes[i] = -2 * coupling - 3 * u[i] * u[i];
      std::ranges::fill(slopes.subspan(size), coupling);
    };
    reference.times = {1e-4, 1e-3, 0.01, 0.1, 0.25, 0.5, 0.75, 1};
    for (const double t : reference.times) {
      for (double& value : reference.values.emplace_back(ode.initial)) value *= amplitude(t);
    }
  }

  [[nodiscard]] MakeProblem problem() const {
    return [this] { return sincconv::Problem(ode); };
  }

  /// The time with options found on a smaller system, whose tolerance is tightened if it must be.
  template <class Options>
  [[nodiscard]] double seconds(Options options, double target) const {
    for (int attempt = 0; attempt < 6; ++attempt, options.tolerance /= 2) {
      Values values;
      const auto from_cold = [&] {
        malloc_trim(0);  // or else only the smallest system would find its memory still mapped
        values = run(problem(), reference.times, options);
      };
      const double time = fastest(from_cold, 1.0);
      if (reference.error(values) <= target) return time;
    }
    return never;
  }

  sincconv::FractionalOde ode;
  Reference reference;
};

/// The same on the unit square, with side² unknowns and the solution amplitude(t)·sin πx·sin πy.
sincconv::FractionalOde on_a_square(std::size_t side) {
  const Diffusion line(side);
  const auto cells = static_cast<double>(side + 1);
  const double coupling = cells * cells;
  const double eigenvalue = 8 * coupling * std::pow(std::sin(pi / (2 * cells)), 2);
  const std::size_t size = side * side;
  sincconv::FractionalOde ode{.interval = {0, 1}, .orders = {0.5}};
  std::vector<sincconv::Entry> links;
  for (std::size_t i = 0; i < size; ++i) {
    ode.initial.push_back(line.ode.initial[i % side] * line.ode.initial[i / side]);
    ode.sparsity.push_back({i, i});
    if (i % side > 0) links.insert(links.end(), {{i, i - 1}, {i - 1, i}});
    if (i >= side) links.insert(links.end(), {{i, i - side}, {i - side, i}});
  }
  ode.sparsity.insert(ode.sparsity.end(), links.begin(), links.end());
  ode.rhs = [=, shape = ode.initial](double t, std::span<const double> u, std::span<double> f) {
    const double height = amplitude(t);
    for (std::size_t i = 0; i < size; ++i) {
      const double exact = height * shape[i];
      const auto rise = [&](bool inside, std::size_t j) { return (inside ? u[j] : 0) - u[i]; };
      const double bend = (rise(i % side > 0, i - 1) + rise(i % side + 1 < side, i + 1)) +
                          (rise(i >= side, i - side) + rise(i + side < size, i + side));
      f[i] = coupling * bend - u[i] * u[i] * u[i] + exact * (eigenvalue - 1 + exact * exact);
    }
  };
  ode.jacobian = [=](double, std::span<const double> u, std::span<double> slopes) {
    for (std::size_t i = 0; i < size; ++i) slopes[i] = -4 * coupling - 3 * u[i] * u[i];
    std::ranges::fill(slopes.subspan(size), coupling);
  };
  return ode;
}

/// A row of wall times on one thread and on two, with the error at the end.
void threads_row(const std::string& name, const sincconv::FractionalOde& ode, double tolerance, int runs) {
  std::array seconds{never, never};
  double error = 0;
  for (int k = 0; k < 2 * runs; ++k) {
    const auto began = std::chrono::steady_clock::now();
    const sincconv::Solution solution = sincconv::solve(ode, {.tolerance = tolerance, .threads = k % 2 == 0 ? 1U : 2U});
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
    seconds.at(k % 2) = std::min(seconds.at(k % 2), taken.count());
    const std::vector<double> last = solution(1.0);
    for (std::size_t i = 0; i < last.size(); ++i) {
      const double miss = std::abs(last[i] / ode.initial[i] - amplitude(1));
      if (!(miss <= error)) error = miss;
    }
  }
  row({name, format("%.0e", error), milliseconds(seconds[0]), milliseconds(seconds[1]),
       ratio(seconds[0] / seconds[1])});
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

}  // namespace

void growth() {
  table("growth", {"End of the interval", "Time, ms", "Growth", "Panels", "Numbers in the history"});
  double previous = NAN;
  for (const double end : {20, 200, 2000, 20000}) {
    sincconv::Stats stats;
    const double seconds = fastest([&] { stats = solved(brusselator(end), {.tolerance = 1e-8}); }, 0.3);
    row({format("%.0f", end), milliseconds(seconds), ratio(seconds / previous), std::to_string(stats.panels),
         std::to_string(stats.history_size)});
    previous = seconds;
  }
}

void reuse() {
  table("reuse", {"Relaxation of order 0.5", "Without a cache, ms", "With one, ms", "Gain"});
  constexpr int rates = 20;
  for (const double end : {1, 1000}) {
    const auto seconds = [&](const sincconv::Cache* cache) {
      const auto solve_all = [&] {
        for (int k = 0; k < rates; ++k) solved(relaxation(0.5, 1 + 0.05 * k, end), {.cache = cache});
      };
      return fastest(solve_all, 0.2) / rates;
    };
    const sincconv::Cache cache;
    const double cold = seconds(nullptr);
    const double warm = seconds(&cache);
    row({format("on [0, %.0f]", end), milliseconds(cold), milliseconds(warm), ratio(cold / warm)});
  }
}

void threads() {
  table("threads", {"Unknowns on a line", "Error", "One thread, ms", "Two threads, ms", "Gain"});
  threads_row("10,000", Diffusion(10000).ode, 1e-8, 3);
}

void plate() {
  table("plate", {"Unknowns on a square", "Error", "One thread, ms", "Two threads, ms", "Gain"});
  threads_row("40,000", on_a_square(200), 1e-4, 1);
}

void diffusion() {
  constexpr double target = 1e-8;
  const std::array<Diffusion, 3> systems = {Diffusion(100), Diffusion(1000), Diffusion(10000)};
  const Diffusion& small = systems.front();
  const auto ours = tune_solver(small.problem(), small.reference, target);
  // All our runs come first, since the peak of memory never falls.
  std::vector<double> seconds;
  std::vector<double> megabytes;
  for (const Diffusion& system : systems) {
    seconds.push_back(system.seconds(ours.options, target));
    megabytes.push_back(peak_megabytes());
  }
  const auto theirs = tune_modes(tune_tolerance(small.problem(), {}, small.reference, target), small.reference, target);
  table("diffusion", {"Unknowns", "sincconv, ms", "Growth", "Peak memory, MB", "CVODE, ms", "CVODE / sincconv"});
  for (std::size_t k = 0; k < systems.size(); ++k) {
    const double cvode = systems[k].seconds(theirs.options, target);
    row({std::to_string(systems[k].ode.initial.size()), milliseconds(seconds[k]),
         ratio(k > 0 ? seconds[k] / seconds[k - 1] : NAN), format("%.0f", megabytes[k]), milliseconds(cvode),
         ratio(cvode / seconds[k])});
  }
}

}  // namespace bench
