// How far values on a grid are from a function. A NaN anywhere gives NaN.
#pragma once

#include <vector>

#include "sincconv/grid.hpp"

template <class Vector, class Function>
double error_at_nodes(const sincconv::Grid& grid, const Vector& values, const Function& exact) {
  return (values - grid.sample(exact)).cwiseAbs().template maxCoeff<Eigen::PropagateNaN>();
}

/// Of the interpolant at 201 even times, the first and last `skip` of them left out.
template <class Function>
double error_between_nodes(const sincconv::Grid& grid, const Eigen::VectorXd& values, const Function& exact,
                           int skip = 0) {
  std::vector<double> times;
  for (int k = skip; k <= 200 - skip; ++k) times.push_back(grid.interval().start + grid.interval().length() * k / 200);
  Eigen::VectorXd error = grid.interpolate(values, times);
  for (std::size_t k = 0; k < times.size(); ++k) error.data()[k] -= exact(times[k]);
  return error.cwiseAbs().maxCoeff<Eigen::PropagateNaN>();
}
