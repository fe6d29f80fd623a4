// A nonlinear Volterra equation: u(t) = exp(−2t) + ∫ exp(−2(t − s)) u(s)² ds, whose solution is 2/(1 + exp(2t)).
#include <cmath>
#include <cstdio>
#include <sincconv/solve.hpp>

int main() {
  const auto solution =
      sincconv::solve(sincconv::VolterraEquation{
                          .interval = {0, 5},
                          .kernel = sincconv::function_kernel([](double lag) { return std::exp(-2 * lag); }),
                          .forcing = [](double t) { return std::exp(-2 * t); },
                          .integrand = [](double, double u) { return u * u; },
                      },
                      {.tolerance = 1e-10});
  std::puts(solution.message().c_str());
  if (!solution.ok()) return 1;

  const double error = solution(1.5)[0] - 2 / (1 + std::exp(3.0));
  std::printf("error %.1e, estimated %.1e\n", error, solution.error_estimate());
  return std::abs(error) < 1e-10 ? 0 : 1;
}
