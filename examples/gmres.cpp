// The operator in place of a matrix in Eigen's GMRES. It solves u + I^½ u = 1, whose solution is exp(t) erfc(√t).
#include <cmath>
#include <cstdio>
#include <sincconv/convolution_operator.hpp>
#include <unsupported/Eigen/IterativeSolvers>

int main() {
  using sincconv::ConvolutionOperator;
  const auto grid = sincconv::Grid::for_tolerance({0, 1}, 1e-12);
  const auto system = ConvolutionOperator::identity(grid) + ConvolutionOperator(grid, sincconv::fractional_kernel(0.5));

  // GMRES only ever multiplies by the operator, so it needs a preconditioner that reads no entries.
  Eigen::GMRES<ConvolutionOperator, Eigen::IdentityPreconditioner> gmres(system);
  gmres.setTolerance(1e-13);
  const Eigen::VectorXd u = gmres.solve(Eigen::VectorXd::Ones(system.rows()));

  const double error = grid.interpolate(u, 0.5) - std::exp(0.5) * std::erfc(std::sqrt(0.5));
  std::printf("%td iterations, error %.1e\n", gmres.iterations(), error);
  return gmres.info() == Eigen::Success && std::abs(error) < 1e-11 ? 0 : 1;
}
