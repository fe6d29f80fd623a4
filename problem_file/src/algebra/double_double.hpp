// Numbers of about 32 digits, as unevaluated sums of two doubles (Dekker's double-double arithmetic).
#pragma once

namespace sincconv::reader {

struct DoubleDouble {
  constexpr DoubleDouble(double leading = 0, double rest = 0) : high(leading), low(rest) {}

  double high;
  double low;
};

DoubleDouble operator+(DoubleDouble a, DoubleDouble b);
DoubleDouble operator*(DoubleDouble a, DoubleDouble b);
DoubleDouble operator/(DoubleDouble a, DoubleDouble b);
inline DoubleDouble operator-(DoubleDouble a) { return {-a.high, -a.low}; }
inline DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

/// Outside its domain, or on overflow, each of these gives a value that is not finite.
namespace dd {

/// Bounds the relative error of one arithmetic operation.
constexpr double epsilon = 0x1p-103;

constexpr DoubleDouble pi{3.141592653589793, 1.2246467991473532e-16};

/// The number that was most likely typed to give x: π, e, a decimal of up to 15 digits, or else x itself.
DoubleDouble as_typed(double x);

DoubleDouble floor(DoubleDouble x);
DoubleDouble sqrt(DoubleDouble x);
DoubleDouble exp(DoubleDouble x);
DoubleDouble expm1(DoubleDouble x);
DoubleDouble log(DoubleDouble x);
DoubleDouble log1p(DoubleDouble x);
DoubleDouble sin(DoubleDouble x);
DoubleDouble cos(DoubleDouble x);
DoubleDouble atan(DoubleDouble x);
DoubleDouble erf(DoubleDouble x);
DoubleDouble erfc(DoubleDouble x);
DoubleDouble erfcx(DoubleDouble x);
DoubleDouble gamma(DoubleDouble x);

}  // namespace dd
}  // namespace sincconv::reader
