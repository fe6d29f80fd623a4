// Under power kernels whose orders are multiples of one number p, a solution is often a power series in t^p after a
// breakpoint. A polynomial in t^p then needs a third of the nodes of a Sinc panel, so it is tried first.
#pragma once

#include <span>

#include "mesh/trial.hpp"

namespace sincconv::internal {

/// That p, or 0 if there is none worth trying. See MemoryOperator for the exponents.
double common_power(std::span<const double> singular_exponents);

class SeriesChoice {
 public:
  SeriesChoice(double power, double tolerance);

  [[nodiscard]] double power() const { return power_; }
  [[nodiscard]] std::size_t coarse_nodes() const { return nodes_; }
  [[nodiscard]] std::size_t fine_nodes() const;

  /// Starts the tries at a breakpoint, and returns whether there are any.
  bool begin(bool at_start);

  /// The length to try after this one failed, or 0 if the solution is no such series. It is then never tried again.
  double after_failure(const Trial& trial, double length);

 private:
  double power_;
  std::size_t nodes_;
  int failures_ = 0;
  double last_error_ = 0;
  double last_shrinking_ = 1;  ///< of t^p
};

}  // namespace sincconv::internal
