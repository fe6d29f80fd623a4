// The unknowns and their memory, in the general form: z holds each unknown's highest derivative, and every other
// derivative, integral, convolution and delayed value is a memory term.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "lower/derivatives.hpp"
#include "lower/kernels.hpp"
#include "lower/translator.hpp"
#include "lower/two_times.hpp"
#include "sincconv/equations.hpp"
#include "sincconv/internal/functional.hpp"

namespace sincconv::reader {

class IntegralReader;

/// What a memory term stands for.
struct Origin {
  const Syntax* syntax = nullptr;  ///< a call of I or conv, or a delayed value; or else a derivative:
  std::size_t unknown = 0;
  double order = 0;
  bool from_initial = false;    ///< less its initial value
  bool inverse = false;         ///< it acts on the right side of the equation that held this call, and undoes the call
  bool differentiated = false;  ///< its kernel is a derivative of the call's
  std::string_view note{};      ///< how an integral or a delay was read

  /// If it is no convolution: its real part and, in a complex graph, its imaginary part. Their inputs are states of the
  /// graph, and its kernel and integrand are stand-ins.
  std::vector<internal::Functional> functionals{};
};

/// Orders that differ by less than this are the same, computed in two ways.
constexpr double order_resolution = 1e-14;

class Memory final : public Translator::Unknowns {
 public:
  /// Reads the parameters, the interval, the orders in the equations and the initial values. Throws InputError.
  Memory(const Document& document, const Bodies& bodies, Graph& graph, const KnownShapes* earlier,
         Revisions& revisions);

  Translator& translator() { return translator_; }
  [[nodiscard]] const Document& document() const { return document_; }

  /// Times of the interval that differ by less than this are the same.
  [[nodiscard]] double slack() const {
    return time_resolution * std::max(std::abs(interval.start), std::abs(interval.end));
  }

  /// An expression in the unknowns, at a time that depends on t and the unknowns. Throws InputError.
  Id value_at(Id value, Id when, const Syntax& call);

  /// kernel ∗ integrand, for a function of the lag that was written at `place`.
  Id convolve(Id kernel, Place place, Id integrand, const Origin& origin) {
    return convolved(kernels->function(kernel, place), integrand, origin);
  }

  /// The value of a constant order, made whole if it nearly is. Throws InputError.
  double order_of(const Syntax& syntax);

  /// The Caputo derivative of an order up to the unknown's highest; order 0 is the unknown.
  Id derivative(std::size_t unknown, double order);

  [[nodiscard]] Complex initial_value(std::size_t unknown, int primes) const {
    return uses_[unknown].initial[static_cast<std::size_t>(primes)];
  }

  /// initial + kernel ∗ integrand. Equal terms are shared.
  Id term(const Kernel& kernel, Id integrand, Complex initial, const Origin& origin);

  /// parts ∗ integrand, where an undelayed impulse acts at once.
  Id convolved(KernelBuilder::Terms parts, Id integrand, const Origin& origin);

  /// Whether the expression holds an unknown's highest derivative, so that an equation in it is of the second kind.
  [[nodiscard]] bool holds_unknown(Id f) const;

  /// Whether it holds an unknown that an event sets, or whose derivative below this order an event sets.
  [[nodiscard]] bool is_set_by_events(Id f, double order) const;

  /// Removes the terms that these expressions do not need, and renumbers the rest in them. Any other expression in the
  /// unknowns is then out of date.
  void drop_unused(std::vector<Id>& equations, std::vector<Id>& outputs);

  Id translate(const Syntax& syntax) override;
  Id read(const Syntax& call) override;
  Id differentiate(Id f, const Syntax& name) override;
  Id add(Id a, Id b) override;
  void define_transform(std::size_t definition, Id transform) override;

  Interval interval;
  std::vector<double> orders;       ///< of each unknown's highest derivative
  std::vector<Complex> guess;       ///< for z
  std::vector<Assignment> missing;  ///< the initial values that conditions decide, with their guesses
  std::vector<MemoryTerm<Complex>> terms;
  std::vector<Id> integrands;
  std::vector<Origin> origins;
  std::optional<KernelBuilder> kernels;
  std::optional<Derivatives> derivatives;

  TwoTimes times;
  IntegralReader* open_integral = nullptr;  ///< the innermost one whose integrand is being translated
  std::vector<Id> watched;  ///< what only functionals use, and whose jumps and pulses count all the same
  std::vector<std::pair<Id, bool>> varying_delays;  ///< the arguments that depend on t alone; whether they read a z
  bool nonlinear = false;                           ///< whether a functional is
  std::set<std::size_t> histories_read;             ///< by unknown

 private:
  struct Use {
    bool seen = false;
    bool adjustable = false;  // a parameter takes part in the order
    Place highest{};
    std::vector<Complex> initial{};
    std::vector<std::pair<double, Id>> derivatives{};  // those below the highest that have been asked for, by order
  };

  struct Derivative {
    std::size_t unknown;
    double order;
  };

  void read_interval();
  void find_orders(const Syntax& syntax, std::vector<char>& visited, bool switched_off);
  void find_orders_within(const Syntax& syntax, std::vector<char>& visited, bool switched_off);
  double highest_order(const Syntax& syntax);
  void read_initial_values();
  void leave_to_conditions(const std::vector<std::vector<char>>& given);
  Derivative derivative_in(const Syntax& syntax);
  Id checked_derivative(const Syntax& syntax);
  Id riemann_liouville(const Syntax& syntax);
  Id convolution(const Syntax& syntax);
  Id plain_value(Id value, const Syntax& call);
  Id value_at_varying(Id value, Id when, const Syntax& call);
  Id with_varying_order(const Syntax& call);

  const Document& document_;
  const Bodies& bodies_;
  Graph& graph_;
  Translator translator_;
  std::vector<Use> uses_;
  std::multimap<Id, std::size_t> by_integrand_;
};

}  // namespace sincconv::reader
