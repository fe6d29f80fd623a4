// The fractional Brusselator, a nonlinear Caputo system.
#include <cmath>
#include <cstdio>
#include <sincconv/solve.hpp>
#include <span>

int main() {
  const auto brusselator = [](double, std::span<const double> u, std::span<double> out) {
    const double reaction = u[0] * u[0] * u[1];
    out[0] = 1 - 4 * u[0] + reaction;
    out[1] = 3 * u[0] - reaction;
  };
  const auto solution = sincconv::solve(
      sincconv::FractionalOde{.interval = {0, 5}, .orders = {0.7, 0.7}, .initial = {1.2, 2.8}, .rhs = brusselator},
      {.tolerance = 1e-10});
  std::puts(solution.message().c_str());
  if (!solution.ok()) return 1;

  const auto u = solution(5);
  std::printf("x(5) = %.10f, y(5) = %.10f\n", u[0], u[1]);
  // From graded Radau collocation with direct quadrature of the history.
  return std::abs(u[0] - 0.8904632063463) < 1.3e-10 && std::abs(u[1] - 3.3266035326940) < 3.4e-10 ? 0 : 1;
}
