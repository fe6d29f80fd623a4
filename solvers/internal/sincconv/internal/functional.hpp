// Memory terms that are no convolutions: integrals of two times, and delays that vary.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace sincconv::internal {

/// A function of two times and some states, at `count` points. `in` has the columns t − start, s − start and t − s,
/// each with its full relative accuracy, and then one for each input. The first column of `out` takes the value and, if
/// `slopes`, the next ones its derivative by each input. An integrand gets the same t, and the same inputs at t, at all
/// the points of one call.
using TwoTimeFunction = std::function<void(std::size_t count, const double* in, double* out, bool slopes)>;

/// A TwoTimeFunction may hold scratch space, so each solve makes its own.
using MakeFunction = std::function<TwoTimeFunction()>;

/// The number of columns of times in the arguments of a TwoTimeFunction.
constexpr std::size_t time_columns = 3;

/// An end of an integral.
struct IntegralLimit {
  double value = 0;        ///< s − start, or t − s; it may be infinite
  bool is_lag = false;     ///< which of the two
  MakeFunction varying{};  ///< if set, it gives s − start from t, and takes no inputs
};

/// A memory term that is
///
///     ∫ F(t, s, present(t), past(s), lagged(start + t − s)) ds    or    past(start + F(t, present(t))),
///
/// where the inputs are states that come before its own. Its kernel is an impulse, and the solver puts this in the
/// place of its integrand G. The row of G in System::pattern must have an entry for each input, none of them constant.
struct Functional {
  enum class Kind { integral, delay };

  Kind kind = Kind::integral;
  std::size_t term = 0;  ///< among System::memory
  std::vector<std::size_t> present{};
  std::vector<std::size_t> past{};  ///< a delay has one, which F does not take; before the start it keeps its value
  std::vector<std::size_t> lagged{};
  MakeFunction function{};

  bool affine = false;  ///< F is known to be affine in past(s)
  bool smooth = false;  ///< it is known, or promised, to have no jump or kink other than at the cuts

  /// An integral that reads past or lagged states is cut down to the times from the start to t. For a delay, `from` is
  /// the least value that F may take.
  IntegralLimit from{};
  IntegralLimit to{.is_lag = true};
  std::vector<double> cuts{};      ///< the sorted s − start at which F jumps, has a kink or has a narrow feature
  std::vector<double> lag_cuts{};  ///< likewise the t − s

  std::string name{};  ///< for messages: "at file:3"

  [[nodiscard]] std::size_t inputs() const { return present.size() + past.size() + lagged.size(); }
};

}  // namespace sincconv::internal
