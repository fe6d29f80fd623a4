#include "sincconv/convolution_operator.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <unsupported/Eigen/IterativeSolvers>

#include "libsincconv/grid_error.hpp"
#include "libsincconv/paper_examples.hpp"

using namespace sincconv;
using std::numbers::pi;

namespace {

double root(double t) { return std::sqrt(t); }
double one(double /*t*/) { return 1; }

/// The largest error of Stenger weights on one of the paper's examples, at the points of its figures.
double stenger_error(int number, const Grid& grid) {
  const paper::Example example = paper::example(number);
  const ConvolutionOperator convolve(grid, example.transform, Weights::stenger);
  return error_between_nodes(grid, convolve * grid.sample(example.g), example.exact, 1);
}

/// The fractional integral of √t, shifted by `delay`.
double integral_of_root(double order, double t, double delay = 0) {
  return t > delay ? std::sqrt(pi) / 2 / std::tgamma(order + 1.5) * std::pow(t - delay, order + 0.5) : 0;
}

}  // namespace

TEST_CASE("product weights give the paper's nine examples, from the kernel and from its transform") {
  const Grid grid = Grid::de({0, 2}, 50, 1.0);
  for (int number = 1; number <= 9; ++number) {
    const paper::Example example = paper::example(number);
    CAPTURE(number);
    for (const Kernel& kernel : {example.function, example.transform}) {
      const Eigen::VectorXd p = ConvolutionOperator(grid, kernel) * grid.sample(example.g);
      CHECK(error_at_nodes(grid, p, example.exact) < 1e-12);
      // The ninth has a kink at t = 1, which no Sinc interpolant follows.
      if (number < 9) CHECK(error_between_nodes(grid, p, example.exact) < 1e-11);
    }
  }
}

TEST_CASE("Stenger weights converge at the rates of the paper's theorems") {
  for (int number = 1; number <= 8; ++number) {
    CAPTURE(number);
    const double se = number == 2 ? 2.35 : 3.14;
    const double de = number == 2 ? 0.833 : 1.57;
    for (const int n : {8, 24}) {
      CHECK(stenger_error(number, Grid::se({0, 2}, n, se)) < 20 * std::exp(-std::sqrt(pi * se * n)));
      // The theorem needs F analytic at 0, and the last two fall behind it.
      const double bound = std::exp(-pi * de * n / std::log(2 * de * n));
      CHECK(stenger_error(number, Grid::de({0, 2}, n, de)) < (number > 6 ? 1e-6 : 0) + 1e5 * bound);
    }
  }
}

TEST_CASE("Stenger weights match errors published with the paper") {
  const auto matches = [](double ours, double published) { return std::abs(ours / published - 1) < 0.01; };
  CHECK(matches(stenger_error(4, Grid::de({0, 2}, 30)), 9.50e-10));
  CHECK(matches(stenger_error(8, Grid::de({0, 2}, 20)), 5.94e-8));
  CHECK(matches(stenger_error(9, Grid::se({0, 2}, 40)), 4.29e-3));
}

TEST_CASE("a delay factor does not underflow on the DE grid") {
  CHECK(stenger_error(9, Grid::de({0, 2}, 20)) < stenger_error(9, Grid::se({0, 2}, 20)));
}

TEST_CASE("Stenger weights are the function of the integration matrix") {
  const Grid grid = Grid::de({1, 4}, 12);
  const Eigen::MatrixXd a = grid.integration_matrix();
  const auto weights = [&](const Kernel& kernel) -> Eigen::MatrixXd {
    return ConvolutionOperator(grid, kernel, Weights::stenger).matrix();
  };
  const Eigen::MatrixXd half = weights(fractional_kernel(0.5));
  CHECK((half * half - a).norm() < 1e-14 * a.norm());
  CHECK((weights(fractional_kernel(0.02)) * weights(fractional_kernel(0.98)) - a).norm() < 1e-13);
  const Eigen::MatrixXd stiff = weights(exponential_kernel(1000));  // A(1 + 1000A)⁻¹
  CHECK((stiff + 1000 * a * stiff - a).norm() < 1e-13);
  CHECK(weights(delay_kernel(0)).isIdentity());
}

TEST_CASE("Stenger weights say when they do not exist") {
  const Grid grid = Grid::de({0, 2}, 10);
  const auto build = [&](const Kernel& kernel) { return ConvolutionOperator(grid, kernel, Weights::stenger); };
  const auto no_contour = doctest::Contains("no contour");
  CHECK_THROWS_WITH_AS(build(exponential_kernel(-30)), no_contour, KernelError);
  CHECK_THROWS_WITH_AS(build(laplace_kernel([](Complex s) { return s / (s * s + 400.0); })), no_contour, KernelError);
  CHECK_THROWS_WITH_AS(build(laplace_kernel([](Complex) { return NAN; })), no_contour, KernelError);
  CHECK_THROWS_WITH_AS(build(function_kernel(one)), doctest::Contains("Laplace transform"), KernelError);
}

TEST_CASE("an operator on a grid for a tolerance meets it") {
  for (const double tolerance : {1e-4, 1e-8, 1e-12}) {
    const Grid grid = Grid::for_tolerance({0, 2}, tolerance);
    for (const double order : {0.02, 0.5, 4.0 / 3, 3.0}) {
      const auto exact = [&](double t) { return integral_of_root(order, t); };
      const Eigen::VectorXd p = ConvolutionOperator(grid, fractional_kernel(order)) * grid.sample(root);
      CAPTURE(tolerance);
      CAPTURE(order);
      CHECK(error_between_nodes(grid, p, exact) < tolerance * exact(2));
    }
  }
}

TEST_CASE("product weights take delays, impulses, kinks, tables and fast kernels") {
  const Grid grid = Grid::for_tolerance({0, 2}, 1e-13);
  const auto error = [&](const Kernel& kernel, double (*g)(double), const std::function<double(double)>& exact) {
    return error_at_nodes(grid, ConvolutionOperator(grid, kernel) * grid.sample(g), exact);
  };
  const auto delayed = [](double t) {
    return integral_of_root(0.3, t) + 2 * integral_of_root(0.5, t, 0.7) - integral_of_root(0, t, 1.2);
  };
  const Kernel half = fractional_kernel(0.5);
  CHECK(error(fractional_kernel(0.3) + 2 * half.delayed(0.7) + -1 * delay_kernel(1.2) + half.delayed(5), root,
              delayed) < 1e-13);

  const auto hat = [](double t) {
    return integral_of_root(1, t) - 2 * integral_of_root(2, t) + 2 * integral_of_root(2, t, 0.5);
  };
  CHECK(error(function_kernel([](double t) { return std::max(1 - 2 * t, 0.0); }, {0.5}), root, hat) < 1e-13);
  CHECK(error(table_kernel(Table({0, 0.2, 0.5, 2}, {1, 0.6, 0, 0})), root, hat) < 1e-13);

  const auto ramp = [](double t) { return t; };
  CHECK(error(function_kernel([](double t) { return 200 * std::sin(200 * t); }), ramp,
              [](double t) { return t - std::sin(200 * t) / 200; }) < 1e-11);
  CHECK(error(1e6 * exponential_kernel(1e6), ramp, [](double t) { return t + std::expm1(-1e6 * t) / 1e6; }) < 1e-13);
  CHECK(error(tempered_kernel(0.5, 3), one, [](double t) { return std::erf(std::sqrt(3 * t)) / std::sqrt(3); }) <
        1e-13);
}

TEST_CASE("a complex kernel needs a complex operator, with either weights") {
  const Grid grid = Grid::de({0, 1}, 40);
  const Complex rate(0.5, -1);
  const Complex factor(1, 2);
  const Kernel kernel = factor * exponential_kernel(rate);
  for (const Weights weights : {Weights::product, Weights::stenger}) {
    const Eigen::VectorXcd p = ComplexConvolutionOperator(grid, kernel, weights) * grid.sample(one);
    CHECK(error_at_nodes(grid, p, [&](double t) { return factor * (1.0 - std::exp(-rate * t)) / rate; }) < 1e-12);
  }
  CHECK_THROWS_AS(ConvolutionOperator(grid, kernel), std::invalid_argument);
}

TEST_CASE("operators sum, compose, transpose and apply to blocks") {
  const Grid grid = Grid::for_tolerance({0, 2}, 1e-12);
  const ConvolutionOperator half(grid, fractional_kernel(0.5));
  const Eigen::VectorXd g = grid.sample(root);
  CHECK(error_at_nodes(grid, (half * half + 3 * half) * g,
                       [](double t) { return integral_of_root(1, t) + 3 * integral_of_root(0.5, t); }) < 1e-11);
  CHECK(Eigen::MatrixXd(half.transpose().matrix()) == half.matrix().transpose());

  Eigen::MatrixXd block(g.size(), 2);
  block << g, 2 * g;
  Eigen::MatrixXd result(g.size(), 2);
  half.apply({block.data(), 2 * grid.size()}, {result.data(), 2 * grid.size()});
  CHECK(result.isApprox(half * block));
  CHECK(result.col(1).isApprox(2 * (half * g)));
  CHECK((half * (Complex(0, 1) * g)).imag().isApprox(half * g));

  CHECK_THROWS_AS(half * Eigen::VectorXd(3), std::invalid_argument);
  CHECK_THROWS_AS(half.apply({block.data(), 3}, {result.data(), 3}), std::invalid_argument);
  CHECK_THROWS_AS(half + ConvolutionOperator::identity(Grid::for_tolerance({0, 1}, 1e-12)), std::invalid_argument);
}

TEST_CASE("Eigen's GMRES takes an operator in place of a matrix") {
  const Grid grid = Grid::for_tolerance({0, 1}, 1e-12);
  const auto relaxation = ConvolutionOperator::identity(grid) + ConvolutionOperator(grid, fractional_kernel(0.5));
  const Eigen::GMRES<ConvolutionOperator, Eigen::IdentityPreconditioner> gmres(relaxation);
  const Eigen::VectorXd y = gmres.solve(grid.sample(one));
  CHECK(error_between_nodes(grid, y, [](double t) { return std::exp(t) * std::erfc(std::sqrt(t)); }) < 1e-12);
}
