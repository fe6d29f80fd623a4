#include "algebra/double_double.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <utility>

namespace sincconv::reader {
namespace {

constexpr DoubleDouble ln2{0.6931471805599453, 2.3190468138462996e-17};
constexpr DoubleDouble euler{2.718281828459045, 1.4456468917292502e-16};
constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

// Below this, the series of erf converges quickly; above it, the continued fraction of erfc does.
constexpr double erf_series_limit = 1.5;

// Knuth's two-sum, which is exact.
DoubleDouble sum(double a, double b) {
  const double high = a + b;
  const double taken = high - a;
  return {high, (a - (high - taken)) + (b - taken)};
}

DoubleDouble scaled(DoubleDouble x, int exponent) {
  return {std::ldexp(x.high, exponent), std::ldexp(x.low, exponent)};
}

// Adds up terms, each of which is the last times ratio(n) for n = 1, 2, …, until they no longer count.
template <class Ratio>
DoubleDouble sum_series(DoubleDouble term, Ratio ratio) {
  DoubleDouble total = term;
  for (int n = 1; std::abs(term.high) > dd::epsilon / 8 * std::abs(total.high); ++n) {
    term = term * ratio(static_cast<double>(n));
    total = total + term;
  }
  return total;
}

// sin(x + quarters·π/2).
DoubleDouble shifted_sine(DoubleDouble x, int quarters) {
  constexpr double most_turns = 1e15;  // beyond it, the count of quarters is no exact double
  if (!(std::abs(x.high) < most_turns)) return no_value;
  const DoubleDouble quarter = scaled(dd::pi, -1);
  const double count = std::round(x.high / quarter.high);
  const DoubleDouble rest = x - quarter * count;
  const DoubleDouble square = -(rest * rest);
  const auto quadrant = static_cast<int>(std::fmod(count, 4) + 4 + quarters) % 4;
  const double odd = quadrant % 2 == 0 ? 1 : -1;
  const DoubleDouble value = sum_series(odd > 0 ? rest : 1, [&](double n) { return square / (2 * n * (2 * n + odd)); });
  return quadrant < 2 ? value : -value;
}

}  // namespace

DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
  const DoubleDouble highs = sum(a.high, b.high);
  const DoubleDouble lows = sum(a.low, b.low);
  const DoubleDouble partial = sum(highs.high, highs.low + lows.high);
  return sum(partial.high, partial.low + lows.low);
}

DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
  const double high = a.high * b.high;
  return sum(high, std::fma(a.high, b.high, -high) + (a.high * b.low + a.low * b.high));
}

DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double first = a.high / b.high;
  const double rest = std::fma(-first, b.high, a.high) + (a.low - first * b.low);
  return sum(first, rest / b.high);
}

namespace dd {

DoubleDouble as_typed(double x) {
  constexpr double exact_wholes = 0x1p53;
  constexpr double widest = 1e250;  // the powers of ten below stay within range
  const double size = std::abs(x);
  if (!(size > 1 / widest && size < widest) || (size < exact_wholes && x == std::floor(x))) return x;
  if (size == pi.high || size == euler.high) return (size == pi.high ? pi : euler) * std::copysign(1.0, x);

  std::array<char, 32> text{};  // the shortest digits that give x again, as d.ddde±dd
  std::to_chars(text.data(), text.data() + text.size() - 1, size, std::chars_format::scientific);
  double whole = 0;
  int digits = 0;
  const char* letter = text.data();
  for (; *letter != 'e'; ++letter) {
    if (*letter == '.') continue;
    whole = 10 * whole + (*letter - '0');
    ++digits;
  }
  if (digits > std::numeric_limits<double>::digits10) return x;
  const long exponent = std::strtol(letter + 1, nullptr, 10) - (digits - 1);
  DoubleDouble power = 1;
  DoubleDouble base = 10;
  for (long rest = std::abs(exponent); rest > 0; rest /= 2, base = base * base) {
    if (rest % 2 == 1) power = power * base;
  }
  const DoubleDouble value = exponent < 0 ? whole / power : whole * power;
  return {x, std::copysign(1.0, x) * (value - size).high};
}

DoubleDouble floor(DoubleDouble x) {
  const double high = std::floor(x.high);
  return high == x.high ? sum(high, std::floor(x.low)) : high;
}

DoubleDouble sqrt(DoubleDouble x) {
  const double root = std::sqrt(x.high);
  return root == 0 ? 0 : sum(root, (std::fma(-root, root, x.high) + x.low) / (2 * root));
}

DoubleDouble expm1(DoubleDouble x) {
  if (!(std::abs(x.high) < 0.5)) return exp(x) - 1;
  return sum_series(x, [&](double n) { return x / (n + 1); });
}

DoubleDouble exp(DoubleDouble x) {
  constexpr double widest = 750;  // beyond it, a double is 0 or infinite
  if (!(std::abs(x.high) < widest)) return std::exp(x.high);
  const double octaves = std::round(x.high / ln2.high);
  return scaled(expm1(x - ln2 * octaves) + 1, static_cast<int>(octaves));
}

// The inverse functions take one step of Newton's method from the double, which doubles its digits.
DoubleDouble log1p(DoubleDouble x) {
  if (!(std::abs(x.high) < 0.5)) return log(x + 1);
  const double guess = std::log1p(x.high);
  return guess + (x - expm1(guess)) / (x + 1);
}

DoubleDouble log(DoubleDouble x) {
  if (!(x.high > 0 && std::isfinite(x.high))) return no_value;
  const auto octaves = static_cast<int>(std::round(std::log2(x.high)));
  return log1p(scaled(x, -octaves) - 1) + ln2 * octaves;
}

DoubleDouble atan(DoubleDouble x) {
  const double guess = std::atan(x.high);
  const DoubleDouble sine = sin(guess);
  const DoubleDouble cosine = cos(guess);
  return guess + (x * cosine - sine) / (cosine + x * sine);
}

DoubleDouble sin(DoubleDouble x) { return shifted_sine(x, 0); }
DoubleDouble cos(DoubleDouble x) { return shifted_sine(x, 1); }

DoubleDouble erf(DoubleDouble x) {
  if (std::abs(x.high) >= erf_series_limit) return x.high > 0 ? 1 - erfc(x) : erfc(-x) - 1;
  const DoubleDouble square = x * x;
  return sum_series(x, [&](double n) { return square / (n + 0.5); }) * exp(-square) * 2 / sqrt(pi);
}

DoubleDouble erfc(DoubleDouble x) { return x.high >= erf_series_limit ? erfcx(x) * exp(-(x * x)) : 1 - erf(x); }

// Laplace's continued fraction. After n levels its error is about exp(−2x√(2n)).
DoubleDouble erfcx(DoubleDouble x) {
  if (!(x.high >= erf_series_limit)) return erfc(x) * exp(x * x);
  DoubleDouble tail = x;
  for (int n = 25 + static_cast<int>(850 / (x.high * x.high)); n > 0; --n) tail = x + 0.5 * n / tail;
  return 1 / (tail * sqrt(pi));
}

// Stirling's series, at an argument that the recurrence has raised until ten terms suffice.
DoubleDouble gamma(DoubleDouble x) {
  constexpr double widest = 170;
  constexpr double far = 40;
  constexpr std::array<std::pair<double, double>, 10> stirling{{{1, 12},
                                                                {-1, 360},
                                                                {1, 1260},
                                                                {-1, 1680},
                                                                {1, 1188},
                                                                {-691, 360360},
                                                                {1, 156},
                                                                {-3617, 122400},
                                                                {43867, 244188},
                                                                {-174611, 125400}}};
  if (!(std::abs(x.high) < widest)) return no_value;
  DoubleDouble product = 1;
  if (x.low == 0 && x.high > 0 && x.high == std::floor(x.high)) {
    for (int k = 2; k < x.high; ++k) product = product * k;
    return product;
  }
  for (; x.high < far; x = x + 1) product = product * x;
  DoubleDouble exponent = (x - 0.5) * log(x) - x;
  DoubleDouble power = x;
  for (const auto& [above, below] : stirling) {
    exponent = exponent + above / (power * below);
    power = power * x * x;
  }
  return exp(exponent) * sqrt(pi * 2) / product;
}

}  // namespace dd
}  // namespace sincconv::reader
