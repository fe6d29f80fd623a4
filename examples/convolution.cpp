// The half-integral of √t, which is √π t/2.
#include <cmath>
#include <cstdio>
#include <numbers>
#include <sincconv/convolution_operator.hpp>

int main() {
  const auto grid = sincconv::Grid::for_tolerance({0, 2}, 1e-12);
  const sincconv::ConvolutionOperator half(grid, sincconv::fractional_kernel(0.5));
  const Eigen::VectorXd p = half * grid.sample([](double t) { return std::sqrt(t); });

  const double error = grid.interpolate(p, 1.3) - std::sqrt(std::numbers::pi) * 1.3 / 2;
  std::printf("%zu nodes, error %.1e\n", grid.size(), error);
  return std::abs(error) < 1e-12 ? 0 : 1;
}
