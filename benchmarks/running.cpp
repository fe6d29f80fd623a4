// The half-integral of 1 + t on even steps, by RunningConvolution and by the direct sum that application codes use.
#include <benchmark/benchmark.h>

#include <cmath>
#include <numeric>
#include <vector>

#include "sincconv/running_convolution.hpp"

namespace {

/// At t = 1.
const double exact = 1 / std::tgamma(1.5) + 1 / std::tgamma(2.5);

/// The arguments are the numbers of steps and of columns.
void running(benchmark::State& state) {
  const auto steps = state.range(0);
  const auto columns = state.range(1);
  const double dt = 1.0 / static_cast<double>(steps);
  Eigen::MatrixXd g(2, columns);
  Eigen::RowVectorXd p(columns);
  while (state.KeepRunning()) {
    sincconv::RunningConvolution memory(sincconv::fractional_kernel(0.5),
                                        {.columns = static_cast<std::size_t>(columns), .horizon = 1});
    for (std::int64_t n = 0; n < steps; ++n) {
      const auto step = memory.prepare(dt);
      for (int i = 0; i < 2; ++i) g.row(i).setConstant(1 + memory.time() + dt * step.nodes[i]);
      p = step.past.row(1) + step.weights.row(1).lazyProduct(g);
      memory.append(g);
    }
    state.counters["stored"] = static_cast<double>(memory.size());
  }
  state.counters["error"] = std::abs(p[columns - 1] - exact);
}

/// The product trapezoid rule, with its weights computed once and every value kept.
void direct_sum(benchmark::State& state) {
  const auto steps = state.range(0);
  const auto columns = state.range(1);
  const double dt = 1.0 / static_cast<double>(steps);
  const double scale = std::sqrt(dt) / std::tgamma(2.5);
  const auto power = [](double k) { return k > 0 ? k * std::sqrt(k) : 0; };
  Eigen::RowVectorXd p(columns);
  while (state.KeepRunning()) {
    Eigen::RowVectorXd weights(steps);  // by lag, the longest first
    for (std::int64_t k = 0; k < steps; ++k) {
      const auto lag = static_cast<double>(steps - 1 - k);
      weights[k] = scale * (power(lag + 1) - 2 * power(lag) + power(lag - 1));
    }
    Eigen::MatrixXd g(steps, columns);
    for (std::int64_t n = 1; n <= steps; ++n) {
      const auto count = static_cast<double>(n);
      g.row(n - 1).setConstant(1 + count * dt);
      p.noalias() = weights.tail(n) * g.topRows(n);
      p.array() += scale * (power(count - 1) - (count - 1.5) * std::sqrt(count));  // the weight of g(0) = 1
    }
  }
  state.counters["stored"] = static_cast<double>(steps * columns);
  state.counters["error"] = std::abs(p[columns - 1] - exact);
}

BENCHMARK(running)->Args({100'000, 1})->Args({1'000'000, 1})->Args({1000, 10'000})->Unit(benchmark::kMillisecond);
BENCHMARK(direct_sum)->Args({100'000, 1})->Args({1000, 10'000})->Unit(benchmark::kMillisecond);

}  // namespace

BENCHMARK_MAIN();
