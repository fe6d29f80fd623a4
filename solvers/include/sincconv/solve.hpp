#pragma once

#include <memory>
#include <utility>

#include "sincconv/equations.hpp"
#include "sincconv/export.hpp"
#include "sincconv/options.hpp"
#include "sincconv/solution.hpp"

namespace sincconv {

namespace internal {
struct System;
SINCCONV_API std::shared_ptr<const Result> solve(const System& system, const Options& options);
}  // namespace internal

/// Any equation, checked and lowered to the general form in real numbers. Immutable and cheap to copy.
/// The constructors throw std::invalid_argument with the value and the constraint that it breaks.
class SINCCONV_API Problem {
 public:
  template <class Scalar>
  explicit Problem(const BasicFractionalOde<Scalar>& equation);
  template <class Scalar>
  explicit Problem(const BasicVolterraEquation<Scalar>& equation);
  template <class Scalar>
  explicit Problem(const BasicGeneralEquation<Scalar>& equation);

  [[nodiscard]] Interval interval() const;

  /// If so, its solution holds each value as its real part followed by its imaginary part.
  [[nodiscard]] bool is_complex() const;

  /// For the project's other libraries; internal::System is not part of the public interface.
  explicit Problem(std::shared_ptr<const internal::System> system) : system_(std::move(system)) {}
  [[nodiscard]] const internal::System& system() const { return *system_; }

 private:
  std::shared_ptr<const internal::System> system_;
};

/// Solves to options.tolerance, or says why not in the solution's status. Throws std::invalid_argument on misuse.
inline Solution solve(const Problem& problem, const Options& options = {}) {
  return Solution(internal::solve(problem.system(), options));
}

/// The same for a FractionalOde, VolterraEquation or GeneralEquation, real or complex.
template <template <class> class Equation, class Scalar>
BasicSolution<Scalar> solve(const Equation<Scalar>& equation, const Options& options = {}) {
  return BasicSolution<Scalar>(internal::solve(Problem(equation).system(), options));
}

}  // namespace sincconv
