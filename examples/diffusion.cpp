// Time-fractional diffusion D^½ u = uₓₓ on 0 < x < 1 with u = 0 at both ends, by the method of lines. The Jacobian is
// tridiagonal; giving its pattern makes the cost grow in proportion to the number of points.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <numbers>
#include <sincconv/solve.hpp>
#include <span>
#include <vector>

int main() {
  constexpr std::size_t points = 200;
  constexpr double h = 1.0 / (points + 1);
  constexpr double pi = std::numbers::pi;

  sincconv::FractionalOde equation{.interval = {0, 1}, .orders = {0.5}};
  std::vector<double> entries;
  for (std::size_t i = 0; i < points; ++i) {
    equation.initial.push_back(std::sin(pi * h * static_cast<double>(i + 1)));
    for (std::size_t j = i > 0 ? i - 1 : 0; j < std::min(i + 2, points); ++j) {
      equation.sparsity.push_back({i, j});
      entries.push_back((i == j ? -2 : 1) / (h * h));
    }
  }
  equation.rhs = [](double, std::span<const double> u, std::span<double> out) {
    for (std::size_t i = 0; i < points; ++i) {
      const double left = i > 0 ? u[i - 1] : 0;
      const double right = i + 1 < points ? u[i + 1] : 0;
      out[i] = ((left - u[i]) + (right - u[i])) / (h * h);
    }
  };
  equation.jacobian = [&entries](double, std::span<const double>, std::span<double> out) {
    std::copy(entries.begin(), entries.end(), out.begin());
  };

  const auto solution = sincconv::solve(equation, {.tolerance = 1e-8});
  std::puts(solution.message().c_str());
  if (!solution.ok()) return 1;

  // The sine is an eigenvector of the differences, so it keeps its shape and decays like exp(λ²t) erfc(λ√t).
  const double lambda = std::pow(2 * std::sin(pi * h / 2) / h, 2);
  const double decay = std::exp(lambda * lambda) * std::erfc(lambda);
  const std::vector<double> u = solution(1);
  double error = 0;
  for (std::size_t i = 0; i < points; ++i) error = std::max(error, std::abs(u[i] / equation.initial[i] - decay));
  std::printf("error %.1e in %.3f s\n", error, solution.stats().seconds);
  return error < 1e-8 ? 0 : 1;
}
