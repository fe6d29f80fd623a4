#include "sincconv/running_convolution.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <stdexcept>
#include <utility>
#include <vector>

#include "sincconv/convolution_operator.hpp"

namespace {

using namespace sincconv;

/// Lengths that follow no pattern, over two decades.
double uneven(int k) { return 0.1 * std::pow(100, -std::fmod(k * std::numbers::phi, 1)); }

/// A kernel with its convolutions with 1 and with t, which are 0 before time 0.
struct Known {
  const char* name;
  Kernel kernel;
  std::function<Complex(double)> of_one;
  std::function<Complex(double)> of_ramp;
};

Known power(const char* name, double order, double delay = 0) {
  const auto integral = [=](double p) {
    return [=](double t) { return t > delay ? std::pow(t - delay, p) / std::tgamma(p + 1) : 0; };
  };
  return {name, fractional_kernel(order).delayed(delay), integral(order), integral(order + 1)};
}

Known exponential(const char* name, Kernel kernel, Complex rate, double delay = 0) {
  const auto of_one = [=](double t) { return t > delay ? (1.0 - std::exp(-rate * (t - delay))) / rate : 0; };
  return {name, std::move(kernel), of_one, [=](double t) { return t > delay ? (t - delay - of_one(t)) / rate : 0; }};
}

/// The largest error at any node, for a g that is linear on each step and jumps between them, against the direct sum.
template <class Scalar>
double error_on_uneven_steps(const Known& known, Scalar unit) {
  constexpr double horizon = 2;
  BasicRunningConvolution<Scalar> memory(known.kernel, {.columns = 2, .horizon = horizon});
  std::vector<std::array<double, 3>> changes;  // the time, and the jumps of g and of its slope
  std::vector<double> errors;
  double last_value = 0;
  double last_slope = 0;
  int k = 0;
  for (double t = 0; t < horizon; ++k) {
    const double dt = std::min(uneven(k), horizon - t);
    const double value = std::cos(3.0 * k);
    const double slope = std::sin(5.0 * k);
    changes.push_back({t, value - last_value, slope - last_slope});
    if (k % 3 == 0 && t + 4 * dt < horizon) memory.prepare(3 * dt);  // a step that is tried and dropped
    const auto step = memory.prepare(dt);
    Eigen::Matrix<Scalar, 2, 2> g;
    for (int i = 0; i < 2; ++i)
      g.row(i) << value + slope * dt * step.nodes[i], unit * (value + slope * dt * step.nodes[i]);
    const Eigen::Matrix<Scalar, 2, 2> p = step.past + step.weights.lazyProduct(g);
    for (int i = 0; i < 2; ++i) {
      Complex exact = 0;
      for (const auto [from, jump, kink] : changes) {
        const double lag = t + dt * step.nodes[i] - from;
        exact += jump * known.of_one(lag) + kink * known.of_ramp(lag);
      }
      errors.insert(errors.end(), {std::abs(p(i, 0) - exact), std::abs(p(i, 1) - unit * exact) / std::abs(unit)});
    }
    memory.append(g);
    last_value = value + slope * dt;
    last_slope = slope;
    t += dt;
  }
  return Eigen::Map<Eigen::VectorXd>(errors.data(), std::ssize(errors)).maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace

TEST_CASE("a running convolution takes every kind of kernel on uneven steps") {
  const auto ramp_from = [](double from, double p) {
    return [=](double t) { return t > from ? std::pow(t - from, p) / std::tgamma(p + 1) : 0; };
  };
  const auto triangle = [=](double p) {
    return [=](double t) { return ramp_from(0, p)(t) - ramp_from(0, p + 1)(t) + ramp_from(1, p + 1)(t); };
  };
  const std::vector<Known> kernels{
      power("half", 0.5),
      power("small order", 0.05),
      power("plain integral", 1),
      power("order above 1", 2.3),
      power("delayed power", 0.5, 0.317),
      power("delay within a step", 0.7, 0.0041),
      exponential("exponential", exponential_kernel(3), 3),
      exponential("function", function_kernel([](double t) { return std::exp(-3 * t); }), 3),
      exponential("transform", laplace_kernel([](Complex s) { return 1.0 / (s + 3.0); }), 3),
      exponential("delayed function", function_kernel([](double t) { return std::exp(-3 * t); }).delayed(0.4), 3, 0.4),
      {"impulse", delay_kernel(0.317), ramp_from(0.317, 0), ramp_from(0.317, 1)},
      {"table", table_kernel(Table({0, 1, 2}, {1, 0, 0})), triangle(1), triangle(2)}};
  for (const Known& known : kernels) {
    INFO(std::string(known.name));
    CHECK(error_on_uneven_steps(known, -2.0) < 1e-10);
  }
  CHECK(error_on_uneven_steps(kernels[0], Complex(1, 2)) < 1e-10);
  CHECK(error_on_uneven_steps(exponential("", exponential_kernel({1, 7}), {1, 7}), Complex(1, 2)) < 1e-10);
}

TEST_CASE("a running convolution is exact for polynomials of its degree, in any number of columns") {
  for (const int degree : {0, 1, 2, 3, 7, 23}) {
    constexpr int columns = 37;
    RunningConvolution memory(fractional_kernel(0.3), {.columns = columns, .horizon = 1, .degree = degree});
    for (int k = 0; k < 20; ++k) {
      const auto step = memory.prepare(0.05);
      REQUIRE(std::ssize(step.nodes) == degree + 1);
      CHECK(step.nodes.back() == 1);
      const Eigen::ArrayXd t = memory.time() + 0.05 * Eigen::Map<const Eigen::ArrayXd>(step.nodes.data(), degree + 1);
      const Eigen::RowVectorXd factors = Eigen::RowVectorXd::LinSpaced(columns, -1, 1);
      const Eigen::MatrixXd g = t.pow(degree).matrix() * factors;
      const Eigen::MatrixXd exact =
          (t.pow(degree + 0.3) * std::tgamma(degree + 1) / std::tgamma(degree + 1.3)).matrix() * factors;
      CHECK((step.past + step.weights * g - exact).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() < 1e-10);
      memory.append(g);
    }
  }
}

TEST_CASE("a Sinc step has the weights of the operator on its grid, and its singular past is kept") {
  const Grid grid = Grid::for_tolerance({0, 0.5}, 1e-12);
  const Kernel kernel = fractional_kernel(0.5);
  RunningConvolution memory(kernel, {.horizon = 1, .tolerance = 1e-12, .degree = 15});
  const auto first = memory.prepare(grid);
  CHECK((first.weights - ConvolutionOperator(grid, kernel).matrix()).norm() < 1e-14);
  memory.append(grid.sample([](double t) { return std::sqrt(t); }));

  const auto second = memory.prepare(0.5);
  const Eigen::VectorXd t = 0.5 + 0.5 * Eigen::Map<const Eigen::ArrayXd>(second.nodes.data(), 16);
  CHECK((second.past + second.weights * t.cwiseSqrt() - std::tgamma(1.5) * t).norm() < 1e-11);
}

TEST_CASE("a copy of a running convolution rolls steps back") {
  const Kernel kernel = fractional_kernel(0.4) + delay_kernel(0.25) + exponential_kernel(2).delayed(0.15) +
                        function_kernel([](double t) { return 1 / (1 + t * t); });
  RunningConvolution memory(kernel, {.horizon = 10, .degree = 0});
  const auto advance = [](RunningConvolution& running, double value) {
    double past = 0;
    for (int k = 0; k < 12; ++k) {
      past = running.prepare(uneven(k)).past(0, 0);
      running.append(std::array{value});
    }
    return past;
  };
  advance(memory, 1);
  const RunningConvolution saved = memory;
  const double first = advance(memory, 2);
  memory = saved;
  CHECK(advance(memory, 3) != first);
  memory = saved;
  CHECK(advance(memory, 2) == first);
}

TEST_CASE("the past of a running convolution does not grow with its steps") {
  constexpr int steps = 20'000;
  const Kernel kernel = fractional_kernel(0.5) + function_kernel([](double t) { return 1 / (1 + t); });
  RunningConvolution memory(kernel, {.horizon = 1, .degree = 0});
  std::size_t early = 0;
  double last = 0;
  for (int k = 0; k < steps; ++k) {
    const auto step = memory.prepare(1.0 / steps);
    last = step.past(0, 0) + step.weights(0, 0);
    memory.append(std::array{1.0});
    if (k == steps / 10) early = memory.size();
  }
  CHECK(std::abs(last - 1 / std::tgamma(1.5) - std::log(2)) < 1e-10);
  CHECK(memory.size() < early + 20);
  CHECK(memory.size() < 300);
}

TEST_CASE("misuse of a running convolution throws and changes nothing") {
  using std::invalid_argument;
  const Kernel kernel = fractional_kernel(1);
  CHECK_THROWS_AS(RunningConvolution(kernel, {}), invalid_argument);
  CHECK_THROWS_AS(RunningConvolution(kernel, {.columns = 0, .horizon = 1}), invalid_argument);
  CHECK_THROWS_AS(RunningConvolution(kernel, {.horizon = 1, .tolerance = 0}), invalid_argument);
  CHECK_THROWS_AS(RunningConvolution(kernel, {.horizon = 1, .degree = -1}), invalid_argument);
  CHECK_THROWS_AS(RunningConvolution(kernel, {.horizon = 1, .degree = 24}), invalid_argument);
  CHECK_THROWS_AS(RunningConvolution(exponential_kernel({0, 1}), {.horizon = 1}), invalid_argument);

  RunningConvolution memory(kernel, {.columns = 3, .horizon = 1});
  CHECK_THROWS_AS(memory.append(Eigen::MatrixXd::Ones(2, 3)), invalid_argument);
  memory.prepare(0.5);
  for (const double length : {0.0, -1.0, 1.5, std::nan("")}) CHECK_THROWS_AS(memory.prepare(length), invalid_argument);
  CHECK_THROWS_AS(memory.append(Eigen::MatrixXd::Ones(3, 2)), invalid_argument);
  CHECK_THROWS_AS(memory.append(std::array{1.0}), invalid_argument);
  CHECK_THROWS_AS(memory.append(Eigen::MatrixXd::Constant(2, 3, NAN)), invalid_argument);
  memory.append(Eigen::MatrixXd::Ones(2, 3));
  CHECK_THROWS_AS(memory.append(Eigen::MatrixXd::Ones(2, 3)), invalid_argument);
  CHECK(memory.prepare(0.5).past(1, 2) == doctest::Approx(0.5));
}
