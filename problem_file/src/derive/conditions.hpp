// A problem with `conditions`, as initial value problems in the values that its file leaves out.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lower/lowering.hpp"
#include "sincconv/internal/matrix.hpp"
#include "sincconv/solution.hpp"

namespace sincconv::reader {

/// What one choice of the missing values leads to. Each matrix has a column for each of them.
struct Shot {
  std::vector<double> values{};
  std::vector<double> mismatch{};        ///< the left side of each condition, less its right
  std::vector<double> mismatch_error{};  ///< from the errors of the solve
  internal::Matrix jacobian{};
  internal::Matrix magnitudes{};  ///< of the terms that make up the Jacobian
  double jacobian_error = 0;      ///< relative to those
  std::vector<double> peaks{};    ///< the largest magnitude of each column of the solution
  internal::Matrix influence{};   ///< that of each column's derivatives
  bool linear = false;            ///< whether the mismatch is affine in the values
};

/// All numbers are real: a complex value or condition counts as its two parts.
class OpenProblem {
 public:
  /// Throws InputError. `earlier` holds kernels that were built for the document.
  OpenProblem(const Document& document, const Bodies& bodies, KnownShapes earlier);

  std::vector<double> guess;
  std::vector<std::string> names;  ///< such as "y'(0)"; the values that sensitivities add come last, and have none

  /// Whether to look for further solutions: the file has not chosen one, and this is no derived problem.
  bool undecided = false;

  /// The problem with the file's own columns. Throws InputError.
  [[nodiscard]] std::shared_ptr<const internal::System> closed(std::span<const double> values) const;

  /// Solves a system, and returns nothing if that fails.
  using Solver = std::function<std::optional<Solution>(const internal::System&)>;

  /// Nothing if a solve fails or a condition has no value. `tolerance` is that of the solver.
  [[nodiscard]] std::optional<Shot> shoot(std::span<const double> values, const Solver& solver, double tolerance) const;

 private:
  struct Samples;

  [[nodiscard]] std::optional<Samples> sample(std::span<const double> values, bool derivatives, const Solver& solver,
                                              double tolerance) const;
  [[nodiscard]] std::optional<Samples> by_differences(std::span<const double> values, const Solver& solver,
                                                      double tolerance) const;
  [[nodiscard]] std::vector<double> mismatch(std::span<const double> readings) const;

  std::shared_ptr<const Document> plain_;
  std::shared_ptr<const Document> sampled_;  // with one more output for each reading
  KnownShapes shapes_;
  std::size_t parts_;                 // of a value
  std::size_t columns_ = 0;           // of the file
  std::vector<std::size_t> missing_;  // the parameters that stand for the missing values
  std::vector<std::size_t> read_;     // and for the readings, such as y(2), in the conditions
  std::vector<double> times_;         // of the readings, and then a grid
  std::vector<Syntax> conditions_;
};

}  // namespace sincconv::reader
