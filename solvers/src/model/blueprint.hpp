// What a ProblemBuilder has been told.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "sincconv/builder.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::internal {

/// How many real columns hold a Scalar.
template <class Scalar>
constexpr std::size_t width_of = std::is_same_v<Scalar, Complex> ? 2 : 1;

/// A function, with the variables that it reads at t, at s and at the lag.
template <class Scalar>
struct Callback {
  typename BasicProblemBuilder<Scalar>::Function function{};
  std::vector<Variable> present{};
  std::vector<Variable> past{};
  std::vector<Variable> lagged{};

  [[nodiscard]] std::vector<Variable> inputs() const {
    std::vector<Variable> all = present;
    all.insert(all.end(), past.begin(), past.end());
    all.insert(all.end(), lagged.begin(), lagged.end());
    return all;
  }
};

template <class Scalar>
struct BatchData {
  const Callback<Scalar>* callback = nullptr;
  std::span<const double> t{};
  std::span<const double> s{};
  std::span<const double> lag{};
  const Scalar* values = nullptr;  ///< a column for each of the callback's inputs
};

template <class Scalar>
struct Blueprint {
  using Builder = BasicProblemBuilder<Scalar>;

  struct Term {
    enum class Kind { unknown, convolution, integral, delay };

    Kind kind = Kind::unknown;
    Scalar initial = 0;  ///< of an unknown, its guess
    Kernel kernel{};
    Callback<Scalar> callback{};  ///< the integrand, or the argument of a delay
    Variable delayed{};
    typename Builder::Limit from{};
    typename Builder::Limit to{};
    bool has_history = false;
    bool affine = false;  ///< in its past, even if the problem is not linear
    bool hidden = false;  ///< the builder made it for its own ends
  };

  struct Event {
    SystemEvent event;
    std::optional<Callback<Scalar>> condition;
    std::vector<std::pair<Variable, Callback<Scalar>>> changes;
  };

  Interval interval;
  std::vector<Term> terms{};  ///< by variable
  std::map<Variable, std::function<Scalar(double)>> histories{};
  std::vector<Callback<Scalar>> equations{};
  std::vector<Callback<Scalar>> outputs{};
  std::vector<Callback<Scalar>> roots{};
  std::vector<Event> events{};
  std::vector<double> breakpoints{};
  bool linear = false;

  /// These check what they are given.
  [[nodiscard]] const Term& operator[](Variable variable) const;
  [[nodiscard]] std::vector<Variable> checked(std::vector<Variable> variables) const;
  [[nodiscard]] Callback<Scalar> callback(const typename Builder::Expression& expression) const;
  void add_event(SystemEvent event, const typename Builder::Expression* condition,
                 const typename Builder::Changes& changes);

  Variable add(Term term);
};

/// Throws std::invalid_argument.
template <class Scalar>
std::shared_ptr<const System> built_system(Blueprint<Scalar> blueprint);

}  // namespace sincconv::internal
