#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

namespace internal {
struct Result;
}

enum class Status {
  converged,          ///< the tolerance was met
  fixed_grid,         ///< solved on the grid that was asked for; the tolerance was not enforced
  local_control,      ///< solved under local error control; there is no global estimate
  tolerance_not_met,  ///< tightening stopped helping: rounding, ill-conditioning, a singularity or chaos
  blow_up,            ///< the solution grows without bound, or past the range of doubles
  domain_error,       ///< the equation has no finite value beyond the time reached
  invalid_kernel,     ///< a kernel is not integrable or cannot be resolved
  no_solution,        ///< no function satisfies the equation beyond the time reached
  budget_spent,       ///< Options::max_panels was reached
  cancelled,          ///< the progress callback returned false
  events_pile_up,     ///< events follow each other ever faster, or set each other off without end
};

/// The enumerator's name, as the command line prints it.
SINCCONV_API std::string_view to_string(Status status);

/// Work counters, summed over all passes and including the error estimate, except where stated.
struct Stats {
  double seconds = 0;
  std::size_t panels = 0;       ///< of the solution
  std::size_t nodes = 0;        ///< of the solution
  std::size_t evaluations = 0;  ///< of the equation at one time
  std::size_t rejected_panels = 0;
  std::size_t newton_iterations = 0;
  std::size_t factorizations = 0;
  std::size_t passes = 0;
  std::size_t history_size = 0;  ///< the most numbers that one history held to stand for the past
};

/// An event that happened.
struct EventTime {
  double time = 0;
  std::size_t event = 0;  ///< its place among the problem's events, from 0
};

/// Thrown on reading the values of a solve that failed.
class SINCCONV_API SolveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What a solve produced and how it ended. Immutable, cheap to copy and safe to share between threads.
template <class Scalar>
class SINCCONV_API BasicSolution {
 public:
  /// Made by solve().
  explicit BasicSolution(std::shared_ptr<const internal::Result> result);

  [[nodiscard]] Status status() const;

  /// Whether the status is converged, fixed_grid or local_control.
  [[nodiscard]] bool ok() const;

  /// One sentence on the outcome; after a failure, the cause and the time reached.
  [[nodiscard]] const std::string& message() const;

  /// The estimated global error over interval(), in the measure of Options::tolerance. NaN if there is none.
  [[nodiscard]] double error_estimate() const;

  [[nodiscard]] const Stats& stats() const;

  /// The whole interval if ok(), and otherwise the part that can be trusted, whose length may be 0. The one-panel
  /// methods keep their best attempt over the whole interval, however large its error_estimate().
  [[nodiscard]] Interval interval() const;

  /// The number of values at each time.
  [[nodiscard]] std::size_t size() const;

  /// All values at time t; at a jump, those just after it. Throws SolveError unless ok() or taken from partial(), and
  /// std::out_of_range outside interval(). An unbounded value is infinite at its singular time, and NaN so near that
  /// time that it would have no correct digit.
  std::vector<Scalar> operator()(double t) const;

  /// The same at many times, one row after another. It is several times faster for times in order, and may round
  /// differently.
  [[nodiscard]] std::vector<Scalar> sample(std::span<const double> times) const;

  /// The same solution, readable over interval() whatever its status.
  [[nodiscard]] BasicSolution partial() const;

  /// The events within interval(), in order. One that stops the solve ends interval() early, and is a success.
  [[nodiscard]] const std::vector<EventTime>& events() const;

 private:
  void require_readable(std::span<const double> times) const;

  std::shared_ptr<const internal::Result> result_;
  bool partial_ = false;
};

extern template class BasicSolution<double>;
extern template class BasicSolution<Complex>;

using Solution = BasicSolution<double>;
using ComplexSolution = BasicSolution<Complex>;

}  // namespace sincconv
