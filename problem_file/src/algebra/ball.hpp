// Real operations in double-double, each with a bound on its error to first order (ball arithmetic).
#pragma once

#include "algebra/double_double.hpp"
#include "algebra/operation.hpp"

namespace sincconv::reader {

struct Ball {
  DoubleDouble value{};
  double error = 0;

  /// A number that is right to its last digit.
  static Ball rounded(DoubleDouble x) { return {x, dd::epsilon * std::abs(x.high)}; }

  /// The value of an Op::constant, or the root of an Op::time.
  static Ball of(const Operation& leaf);
};

/// A sum that is no larger than its error is 0.
Ball operator+(const Ball& a, const Ball& b);
Ball operator*(const Ball& a, const Ball& b);
Ball operator/(const Ball& a, const Ball& b);
inline Ball operator-(const Ball& a) { return {-a.value, a.error}; }
inline Ball operator-(const Ball& a, const Ball& b) { return a + -b; }

/// `b` is null if there is no such operand. Where no formula of 32 digits is at hand, as for digamma or for a Bessel
/// function of a large argument, the value is that of doubles and the error says so.
Ball apply(const Operation& operation, const Ball& a, const Ball* b = nullptr);

/// How the value of an operation responds to its operands.
struct Response {
  double to_a = 0;
  double to_b = 0;
};

/// The partial derivatives at (a, b), where the operation has this value. If `size_only`, a result that would take
/// another call of a function gives way to a rough bound on its size.
Response response(const Operation& operation, double a, double b, double value, bool size_only);

/// The relative error of an operation in doubles.
constexpr double own_rounding(Op op) {
  constexpr double unit = std::numeric_limits<double>::epsilon() / 2;
  if (is_switch(op) || op == Op::abs || op == Op::min || op == Op::max || op == Op::table_time) return 0;
  return op >= Op::erfcx && op <= Op::mittag_leffler ? 16 * unit : op >= Op::power ? 2 * unit : unit;
}

/// The error that an operand's error causes. An infinite slope does no harm to an exact operand.
inline double carried(double slope, double error) { return error == 0 || slope == 0 ? 0 : std::abs(slope) * error; }

}  // namespace sincconv::reader
