// Holds solutions against closed forms.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "sincconv/solve.hpp"

namespace support {

using In = std::span<const double>;
using Out = std::span<double>;

/// E_½(−√t), which solves D^½ y = −y from y = 1.
inline double relaxed(double t) { return std::exp(t) * std::erfc(std::sqrt(t)); }

inline sincconv::FractionalOde relaxation(double end = 1, double rate = 1) {
  return {.interval = {0, end}, .orders = {0.5}, .initial = {1}, .rhs = [rate](double, In y, Out f) {
            f[0] = -rate * y[0];
          }};
}

/// The error of one column over its largest magnitude, at even times and at times that crowd in on the start.
template <class Scalar, class Exact>
double error_of(const sincconv::BasicSolution<Scalar>& solution, const Exact& exact, std::size_t column = 0) {
  const auto [start, end] = solution.interval();
  std::vector<double> times{start, end};
  for (int i = 1; i < 97; ++i) times.push_back(start + (end - start) * i / 97);
  for (int k = 2; k < 30; ++k) times.push_back(start + (end - start) * std::pow(10, -k));
  double error = 0;
  double size = 0;
  for (const double t : times) {
    const double miss = std::abs(solution(t)[column] - exact(t));
    if (std::isnan(miss)) return INFINITY;
    error = std::max(error, miss);
    size = std::max(size, std::abs(exact(t)));
  }
  return error / size;
}

/// The same, and infinite unless the solve converged.
template <class Scalar, class Exact>
double converged_error(const sincconv::BasicSolution<Scalar>& solution, const Exact& exact, std::size_t column = 0) {
  if (solution.status() == sincconv::Status::converged) return error_of(solution, exact, column);
  MESSAGE(solution.message());
  return INFINITY;
}

}  // namespace support
