// Building and applying the operator for example 8 of T. Okayama, arXiv:2507.12406: the integral of order 4/3 of √t
// on [0, 2]. Each way runs at the smallest size at which it reaches an error of 1e-13.
#include <benchmark/benchmark.h>

#include <cmath>
#include <numbers>
#include <optional>
#include <stdexcept>
#include <unsupported/Eigen/MatrixFunctions>
#include <vector>

#include "sincconv/convolution_operator.hpp"
#include "sincconv/internal/dispatch.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace {

using sincconv::Grid;
using sincconv::internal::InstructionSet;
using sincconv::internal::SincNodes;

constexpr double order = 4.0 / 3;
constexpr double target = 1e-13;
constexpr sincconv::Interval interval{0, 2};

Eigen::VectorXd root(const Grid& grid) {
  return grid.sample([](double t) { return std::sqrt(t); });
}

/// At the points of the paper's figures.
double error(const Grid& grid, const Eigen::VectorXd& p) {
  const double factor = std::sqrt(std::numbers::pi) / (2 * std::tgamma(order + 1.5));
  Eigen::VectorXd errors(199);
  for (Eigen::Index k = 0; k < errors.size(); ++k) {
    const double x = 0.01 * static_cast<double>(k + 1);
    errors[k] = std::abs(grid.interpolate(p, x) - factor * std::pow(x, order + 0.5));
  }
  return errors.maxCoeff<Eigen::PropagateNaN>();
}

/// A way to compute p, on grids that grow with n.
struct Way {
  Grid (*grid)(int n);
  Eigen::VectorXd (*convolve)(const Grid&);
};

constexpr Way product{[](int n) {
                        return Grid::for_tolerance(interval, std::pow(10, -n / 4.0), {0.5, 1});
                      },
                      [](const Grid& grid) -> Eigen::VectorXd {
                        return sincconv::ConvolutionOperator(grid, sincconv::fractional_kernel(order)) * root(grid);
                      }};

constexpr Way matrix_power{[](int n) { return Grid::de(interval, n); },
                           [](const Grid& grid) -> Eigen::VectorXd {
                             const Eigen::MatrixXd a = grid.integration_matrix();
                             return Eigen::MatrixXd(a.pow(order)) * root(grid);
                           }};

int smallest_size(const Way& way) {
  for (int n = 30; n <= 120; ++n) {
    if (const Grid grid = way.grid(n); error(grid, way.convolve(grid)) <= target) return n;
  }
  throw std::runtime_error("no size reaches the target");
}

template <const Way& way>
void example_8(benchmark::State& state) {
  static const int n = smallest_size(way);
  while (state.KeepRunning()) benchmark::DoNotOptimize(way.convolve(way.grid(n)));
  const Grid grid = way.grid(n);
  state.counters["nodes"] = static_cast<double>(grid.size());
  state.counters["error"] = error(grid, way.convolve(grid));
}

/// The half-integral's weights as the solver builds them for ten digits.
void weights(benchmark::State& state, std::optional<InstructionSet> set) {
  if (set > sincconv::internal::instruction_set()) return state.SkipWithError("this processor lacks the instructions");
  const SincNodes nodes = SincNodes::for_tolerance(1e-10, 0.5, 1).computing_with(set);
  std::vector<double> matrix(nodes.size() * nodes.size());
  while (state.KeepRunning()) nodes.power_weights(0.5, matrix);
  state.counters["nodes"] = static_cast<double>(nodes.size());
}

BENCHMARK(example_8<product>)->Unit(benchmark::kMicrosecond);
BENCHMARK(example_8<matrix_power>)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(weights, scalar, std::nullopt)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(weights, portable, InstructionSet::portable)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(weights, avx2, InstructionSet::avx2)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(weights, avx512, InstructionSet::avx512)->Unit(benchmark::kMicrosecond);

}  // namespace

BENCHMARK_MAIN();
