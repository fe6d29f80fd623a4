// Collocation on one Sinc grid with an operator of the caller's choice.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "sincconv/grid.hpp"
#include "sincconv/solve.hpp"

namespace sincconv {

/// A real linear operator on the nodes of a grid, such as ConvolutionOperator. apply(g, p) writes its action on the
/// values g to p.
template <class Operator>
concept SincOperator = requires(const Operator& op, std::span<const double> g, std::span<double> p) {
  { op.grid() } -> std::convertible_to<const Grid&>;
  op.apply(g, p);
};

namespace internal {
SINCCONV_API std::shared_ptr<const Result> collocate(const System& system, Interval interval, const SincNodes& nodes,
                                                     std::span<const double> weights);
}

/// Solves a VolterraEquation, a FractionalOde of one order up to 1 or a GeneralEquation with one kernel, with `op`
/// standing for the convolution; a kernel in the equation is not used. The operator's grid must span the equation's
/// interval. The status is fixed_grid and there is no error estimate, since there is only one grid.
/// It applies `op` once for each node, and factors a matrix of (nodes × unknowns)² in each Newton step.
template <template <class> class Equation, class Scalar, SincOperator Operator>
BasicSolution<Scalar> collocate(const Equation<Scalar>& equation, const Operator& op) {
  const Grid& grid = op.grid();
  const std::size_t size = grid.size();
  std::vector<double> weights(size * size);
  std::vector<double> unit(size);
  for (std::size_t j = 0; j < size; ++j) {
    std::fill(unit.begin(), unit.end(), 0.0);
    unit[j] = 1;
    op.apply(std::span<const double>(unit), std::span(weights).subspan(j * size, size));
  }
  return BasicSolution<Scalar>(
      internal::collocate(Problem(equation).system(), grid.interval(), grid.sinc_nodes(), weights));
}

}  // namespace sincconv
