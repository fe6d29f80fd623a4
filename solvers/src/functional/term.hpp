// One memory term that is no convolution, on one track.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "sincconv/internal/functional.hpp"
#include "sincconv/internal/memory_operator.hpp"

namespace sincconv::internal {

/// A time at which the solution is less smooth than elsewhere, after passing through so many delays.
struct Kink {
  double time = 0;
  int generation = 0;
};

/// The matrices `values` have a row for each node of the prepared panel, and start with a column for each state.
class FunctionalTerm {
 public:
  virtual ~FunctionalTerm() = default;

  /// A panel of length 0 has one node, and stands for the moment just after a breakpoint.
  virtual void prepare(const Panel& panel) = 0;

  /// The term at each node, or NaN. Without `adapt` its quadrature stays as it is, so that it is smooth in the values.
  virtual void evaluate(const Matrix& values, bool adapt, double* out) = 0;

  /// At the values of the last evaluation, adds ∂(term at node i)/∂(input at node j) to the matrix of each input.
  virtual void linearise(std::span<Matrix* const> slopes) = 0;

  virtual void append(const Panel& panel, const Matrix& values) = 0;

  /// Of the last evaluation: the size of the terms whose rounding errors it holds.
  [[nodiscard]] virtual double cancelled() const = 0;

  /// Once the panel is solved: how far the interpolant of its nodal values misses what the past delivers between the
  /// nodes, relative to the size of that past.
  virtual double missed(const Matrix& /*values*/) { return 0; }

  /// Adds the times inside the prepared panel at which it reads one of the known kinks, which are sorted.
  virtual void find_kinks(std::span<const Kink> /*known*/, std::vector<Kink>& /*found*/) const {}

  /// How many numbers stand for the past.
  [[nodiscard]] virtual std::size_t size() const = 0;
};

struct TermSetting {
  const Functional& functional;
  Interval interval;
  Approximation approximation;
  std::string& remark;  ///< receives the reason whenever the term has no value
};

std::unique_ptr<FunctionalTerm> general_integral(const TermSetting& setting);
std::unique_ptr<FunctionalTerm> varying_delay(const TermSetting& setting);

}  // namespace sincconv::internal
