// Any problem, put together term by term: integrals of two times, orders and delays that vary, and events.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/kernel.hpp"
#include "sincconv/solve.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

namespace internal {
template <class Scalar>
struct Blueprint;
template <class Scalar>
struct BatchData;
}  // namespace internal

/// An unknown or a memory term of the builder that made it.
enum class Variable : std::size_t {};

/// The arguments of a callback at many times. Reading a variable that the callback has not declared throws
/// std::invalid_argument. The spans last until the callback returns.
template <class Scalar>
class SINCCONV_API BasicBatch {
 public:
  explicit BasicBatch(const internal::BatchData<Scalar>& data) : data_(&data) {}

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::span<const double> t() const;
  [[nodiscard]] std::span<const Scalar> operator[](Variable variable) const;  ///< at t

  // Only in the integrand of BasicProblemBuilder::integral.
  [[nodiscard]] std::span<const double> s() const;
  [[nodiscard]] std::span<const double> lag() const;  ///< t − s, with all its digits however small it is
  [[nodiscard]] std::span<const Scalar> past(Variable variable) const;    ///< at s
  [[nodiscard]] std::span<const Scalar> lagged(Variable variable) const;  ///< at start + t − s

 private:
  const internal::BatchData<Scalar>* data_;
};

/// Builds R(t, z, v) = 0 as in BasicGeneralEquation: z holds each unknown's highest derivative, and the memory terms v
/// give the rest. A term may use the variables that were made before it. Misuse throws std::invalid_argument.
///
/// The problem keeps copies of the callbacks. They must be safe to call from every thread that solves it.
template <class Scalar>
class SINCCONV_API BasicProblemBuilder {
 public:
  using Batch = BasicBatch<Scalar>;
  using Variables = std::vector<Variable>;

  /// Writes one value for each time of the batch; outside its domain, NaN.
  using Function = std::function<void(const Batch& in, std::span<Scalar> out)>;

  /// A function of t and of the variables that it uses; or one variable as it is. Where an order, a time or a sign is
  /// wanted, its real part counts.
  class Expression {
   public:
    Expression(Variables uses, Function function) : uses_(std::move(uses)), function_(std::move(function)) {}
    Expression(Variable variable) : uses_{variable}, plain_(true) {}  // NOLINT(google-explicit-constructor)

   private:
    friend struct internal::Blueprint<Scalar>;
    Variables uses_;
    Function function_;
    bool plain_ = false;
  };

  /// A limit of an integral, as a function of t. It may be infinite.
  using Limit = std::function<double(double t)>;

  /// The variables that an event sets, each with its new value.
  using Changes = std::vector<std::pair<Variable, Expression>>;

  explicit BasicProblemBuilder(Interval interval);
  BasicProblemBuilder(const BasicProblemBuilder& other);
  BasicProblemBuilder& operator=(const BasicProblemBuilder& other);
  ~BasicProblemBuilder();

  /// A component of z. The search for its value at the start begins at `guess`.
  Variable unknown(Scalar guess = 0);

  /// initial + ∫ kernel(t − s) integrand(s) ds from the start. The cost grows like the number of panels.
  Variable convolution(const Kernel& kernel, const Expression& integrand, Scalar initial = 0);

  /// ∫ integrand ds, where the integrand reads `present` at t, `past` at s and `lagged` at start + t − s. The limits
  /// are the start and t unless given. It may be weakly singular at both; write it with Batch::lag() to keep its
  /// digits. N panels cost N², or N log N if the problem is declared linear and the kernel is smooth away from the
  /// diagonal.
  Variable integral(const Variables& present, const Variables& past, const Variables& lagged, Function integrand,
                    Limit from = {}, Limit to = {});

  /// The fractional integral of x with an order ≥ 0 that is taken at the present time. If x is y′, the order 1 − a
  /// gives Caputo's derivative of y, of order a.
  Variable varying_integral(Variable x, const Expression& order);

  /// x at the time `when`, which must not be later than t.
  Variable delayed(Variable x, const Expression& when);

  /// x before the start, for the integrals and delays that are made after this.
  void history(Variable x, std::function<Scalar(double t)> value);

  /// One equation, residual = 0, for each unknown.
  void equation(const Expression& residual);

  /// A column of the solution, to which the tolerance applies. Without any, it holds every variable in the order made.
  void output(const Expression& value);

  /// A time at which a callback jumps or has a kink, as a function of t or of s.
  void breakpoint(double time);

  /// A function that changes sign where a callback jumps or has a kink. Panels end at its zeros.
  void root(const Expression& function);

  /// Events happen at the given times, or whenever the condition turns positive. They set convolutions, whose memory is
  /// kept, and may stop the solve.
  void event_at(std::vector<double> times, const Changes& changes, bool stop = false);
  void event_when(const Expression& condition, const Changes& changes, bool stop = false);

  /// Declares every equation and integrand affine in the variables. A panel then takes one Newton step, with an exact
  /// Jacobian. The callbacks are probed with very large values, and a solve throws if one turns out not to be affine.
  void declare_linear();

  [[nodiscard]] Problem build() const;

 private:
  std::unique_ptr<internal::Blueprint<Scalar>> blueprint_;
};

using Batch = BasicBatch<double>;
using ComplexBatch = BasicBatch<Complex>;
using ProblemBuilder = BasicProblemBuilder<double>;
using ComplexProblemBuilder = BasicProblemBuilder<Complex>;

}  // namespace sincconv
