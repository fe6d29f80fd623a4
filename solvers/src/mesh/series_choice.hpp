// Under power kernels whose orders are multiples of one number p, a solution is often a power series in t^p after a
// breakpoint. A polynomial in t^p then needs a third of the nodes of a Sinc panel, so it is tried first.
//
// A derivative by an order holds powers times log t too. With u = t^(p/q), the worst of them is u^q·log u or smoother,
// and a polynomial on n nodes misses that by only about (q!/n^q)². So a root of t^p serves there.
#pragma once

#include <span>

#include "mesh/trial.hpp"

namespace sincconv::internal {

/// That p, or 0 if there is none worth trying. See MemoryOperator for the exponents.
double common_power(std::span<const double> singular_exponents);

struct Series {
  double power = 0;             ///< see common_power()
  double logarithm = INFINITY;  ///< the lowest power of t that log t multiplies
  bool linear = true;           ///< whether the equations are
};

class SeriesChoice {
 public:
  SeriesChoice(Series series, double tolerance);

  /// Of t, in which the rules are polynomials.
  [[nodiscard]] double power() const { return power_ / root_; }
  [[nodiscard]] std::size_t coarse_nodes() const { return nodes_; }
  [[nodiscard]] std::size_t fine_nodes() const;

  /// The loop gain up to which they follow a decay to the tolerance, or 0 if they are not to be tried.
  [[nodiscard]] double stiffness() const;

  /// Starts the tries at a breakpoint, and returns whether there are any.
  bool begin(bool at_start);

  /// The length to try after this one failed, or 0 if the solution is no such series. It is then never tried again.
  double after_failure(const Trial& trial, double length);

 private:
  double power_;
  double tolerance_;
  bool has_logarithm_;
  bool linear_;
  std::size_t nodes_;
  double root_ = 1;  ///< q
  int failures_ = 0;
  double last_error_ = 0;
  double last_shrinking_ = 1;  ///< of t^p
};

}  // namespace sincconv::internal
