#include "algebra/ball.hpp"
#include "special/inverse_transform.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

namespace sincconv::reader {
namespace {

// The error of an elementary function, and of one that is built from several, in units of dd::epsilon.
constexpr double function_units = 8;
constexpr double special_units = 256;

double size(const Ball& x) { return std::abs(x.value.high); }

double in_doubles(const Operation& operation, double a, const double* b) {
  double value = 0;
  apply(operation, &a, b, &value, 1);
  return value;
}

DoubleDouble raised(DoubleDouble x, double p) {
  constexpr double most_products = 64;
  if (2 * p != std::floor(2 * p) || std::abs(p) > most_products) return dd::exp(dd::log(x) * p);
  DoubleDouble result = p == std::floor(p) ? 1 : dd::sqrt(x);
  for (auto rest = static_cast<int>(std::abs(p)); rest > 0; rest /= 2, x = x * x) {
    if (rest % 2 == 1) result = result * x;
  }
  return p < 0 ? 1 / result : result;
}

// asin x = atan(x/√(1 − x²)), in the form that stays finite at ±1.
DoubleDouble arcsine(DoubleDouble x) { return dd::atan(x / (1 + dd::sqrt((1 - x) * (1 + x)))) * 2; }

DoubleDouble table_piece(const Operation& operation, double row, DoubleDouble x) {
  if (std::isnan(row)) return row;
  auto c = operation.table->piece(static_cast<std::size_t>(row));
  for (std::uint32_t k = 0; k < operation.index; ++k) c = {c[1], 2 * c[2], 3 * c[3], 0};
  return c[0] + x * (c[1] + x * (c[2] + x * c[3]));
}

// NaN where there is no formula.
DoubleDouble formula(const Operation& operation, DoubleDouble a, const DoubleDouble* b) {
  const DoubleDouble second = b != nullptr ? *b : 0;
  switch (operation.op) {
    case Op::power:
      return dd::exp(dd::log(a) * second);
    case Op::raise:
      return raised(a, operation.value.real());
    case Op::exp:
      return dd::exp(a);
    case Op::expm1:
      return dd::expm1(a);
    case Op::log:
      return b != nullptr && std::abs(second.high) < 0.5 ? dd::log1p(second) : dd::log(a);
    case Op::sin:
      return dd::sin(a);
    case Op::cos:
      return dd::cos(a);
    case Op::tan:
      return dd::sin(a) / dd::cos(a);
    case Op::asin:
      return arcsine(a);
    case Op::acos:
      return a.high > 0 ? dd::atan(dd::sqrt((1 - a) / (1 + a))) * 2 : dd::pi * 0.5 - arcsine(a);
    case Op::atan:
      return dd::atan(a);
    case Op::sinh:
      return (dd::expm1(a) - dd::expm1(-a)) * 0.5;
    case Op::cosh:
      return (dd::exp(a) + dd::exp(-a)) * 0.5;
    case Op::tanh: {
      const double side = std::copysign(1.0, a.high);
      const DoubleDouble fall = dd::expm1(a * (-2 * side));
      return fall / (fall + 2) * -side;
    }
    case Op::gamma:
      return dd::gamma(a);
    case Op::erf:
      return dd::erf(a);
    case Op::erfc:
      return dd::erfc(a);
    case Op::erfcx:
      return dd::erfcx(a);
    case Op::table_value:
      return table_piece(operation, a.high, second);
    default:
      return not_a_number;
  }
}

// The power series of a Bessel or Mittag-Leffler function, where it is short and keeps more digits than a double has.
std::optional<Ball> power_series(const Operation& operation, const Ball& x) {
  constexpr double widest_bessel = 25;
  constexpr int most_terms = 120;
  const double p = operation.value.real();
  const bool bessel = operation.op != Op::mittag_leffler;
  if (!(size(x) <= (bessel ? widest_bessel : 1))) return {};
  const Ball half = x * Ball{0.5};
  const Ball step = !bessel ? x : operation.op == Op::besselj ? -(half * half) : half * half;
  Ball power = bessel ? apply({Op::raise, 0, p}, half) / apply({Op::gamma}, {dd::as_typed(p) + 1}) : Ball{1};
  Ball total;
  for (int n = 0; n < most_terms && std::isfinite(power.value.high); ++n) {
    Ball term = power;
    if (bessel) {
      power = power * step / Ball::rounded((dd::as_typed(p) + (n + 1)) * (n + 1));
    } else {
      const Ball argument{dd::as_typed(p) * n + dd::as_typed(operation.value.imag())};
      term = power / apply({Op::gamma}, argument);
      power = power * step;
    }
    total = total + term;
    if (size(term) <= dd::epsilon * size(total)) return total;
  }
  return {};
}

// Those that pass on an operand, or that jump.
std::optional<Ball> select(const Operation& operation, const Ball& a, const Ball* b) {
  switch (operation.op) {
    case Op::abs:
      return a.value.high < 0 ? -a : a;
    case Op::min:
    case Op::max: {
      const double gap = (a.value - b->value).high;
      if (!std::isfinite(gap)) return {};
      return (gap <= 0) == (operation.op == Op::min) ? a : *b;
    }
    case Op::floor:
      return Ball{dd::floor(a.value)};
    case Op::re:
    case Op::conj:
      return a;
    default:
      return {};
  }
}

std::optional<Ball> arithmetic(Op op, const Ball& a, const Ball* b) {
  if (op == Op::add) return a + *b;
  if (op == Op::subtract) return a - *b;
  if (op == Op::gate && a.value.high == 0) return Ball{};
  if (op == Op::multiply || op == Op::gate) return a * *b;
  if (op == Op::divide) return a / *b;
  return {};
}

}  // namespace

Ball Ball::of(const Operation& leaf) { return rounded(DoubleDouble(leaf.value.real()) + leaf.value.imag() + leaf.low); }

Ball operator+(const Ball& a, const Ball& b) {
  const Ball sum{a.value + b.value, a.error + b.error};
  if (size(sum) <= sum.error) return {0, sum.error + size(sum)};
  return {sum.value, sum.error + dd::epsilon * size(sum)};
}

Ball operator*(const Ball& a, const Ball& b) {
  const DoubleDouble value = a.value * b.value;
  return {value, (size(a) + a.error) * b.error + size(b) * a.error + dd::epsilon * std::abs(value.high)};
}

Ball operator/(const Ball& a, const Ball& b) {
  const DoubleDouble value = a.value / b.value;
  return {value, (a.error + std::abs(value.high) * b.error) / size(b) + dd::epsilon * std::abs(value.high)};
}

Ball apply(const Operation& operation, const Ball& a, const Ball* b) {
  if (operation.op == Op::tan) {  // within rounding of a pole it has no value
    const Ball cosine = apply({Op::cos}, a);
    if (size(cosine) <= cosine.error) return {not_a_number, not_a_number};
  }
  const Op op = operation.op;
  std::optional<Ball> direct = arithmetic(op, a, b);
  if (!direct) direct = select(operation, a, b);
  if (op >= Op::besselj && op <= Op::mittag_leffler) direct = power_series(operation, a);
  if (direct && std::isfinite(direct->value.high)) return *direct;

  const Ball second = b != nullptr ? *b : Ball{};
  Ball result{formula(operation, a.value, b != nullptr ? &second.value : nullptr)};
  double unit = (op >= Op::gamma && op <= Op::erfcx && op != Op::erf ? special_units : function_units) * dd::epsilon;
  if (op == Op::raise || op == Op::power) unit += carried(std::log(size(result)), size(result) > 0 ? dd::epsilon : 0);
  const bool fallback = !std::isfinite(result.value.high);
  if (fallback) {
    result.value = in_doubles(operation, a.value.high, b != nullptr ? &second.value.high : nullptr);
    unit = own_rounding(op);
  }
  const Response slope = response(operation, a.value.high, second.value.high, result.value.high, true);
  const auto uncertain = [&](const Ball& x) { return x.error + (fallback ? std::abs(x.value.low) : 0); };
  result.error = carried(slope.to_a, uncertain(a)) + carried(slope.to_b, uncertain(second)) + unit * size(result);
  if (operation.inverse) result.error += operation.inverse->error(a.value.high);
  // At a zero of its argument, a root has no slope to go by.
  if (op == Op::raise && a.value.high == 0 && operation.value.real() > 0)
    result.error = std::pow(a.error, operation.value.real());
  return result;
}

Response response(const Operation& operation, double a, double b, double value, bool size_only) {
  constexpr double erf_scale = 2 * std::numbers::inv_sqrtpi;
  const double p = operation.value.real();
  switch (operation.op) {
    case Op::add:
      return {1, 1};
    case Op::subtract:
      return {1, -1};
    case Op::multiply:
      return {b, a};
    case Op::gate:
      return {a == 0 ? 0 : b, a};
    case Op::divide:
      return {1 / b, -value / b};
    case Op::power:
      return a == 0 ? Response{} : Response{b * value / a, value * std::log(std::abs(a))};
    case Op::raise:
      return {a == 0 ? (p > 1 ? 0 : std::numeric_limits<double>::infinity()) : p * value / a};
    case Op::exp:
      return {value};
    case Op::expm1:
      return {value + 1};
    case Op::log:  // near 1 it reads its second operand, if it has one
      return std::abs(b) < 0.5 && (b != 0 || a == 1) ? Response{b == 0 ? 1.0 : 0.0, 1 / a} : Response{1 / a};
    case Op::sin:
      return {size_only ? 1 : std::cos(a)};
    case Op::cos:
      return {size_only ? std::min(1.0, std::abs(a)) : -std::sin(a)};
    case Op::tan:
      return {1 + value * value};
    case Op::asin:
    case Op::acos:
      return {(operation.op == Op::asin ? 1 : -1) / std::sqrt((1 - a) * (1 + a))};
    case Op::atan:
      return {1 / (1 + a * a)};
    case Op::sinh:
      return {std::hypot(1.0, value)};
    case Op::cosh:
      return {size_only ? value * std::min(1.0, std::abs(a)) : std::sinh(a)};
    case Op::tanh:
      return {1 - value * value};
    case Op::erf:
    case Op::erfc:
      return {(operation.op == Op::erf ? erf_scale : -erf_scale) * std::exp(-a * a)};
    case Op::abs:
      return {std::copysign(1.0, a)};
    case Op::min:
    case Op::max:
      return value == a ? Response{1, 0} : Response{0, 1};
    case Op::re:
    case Op::conj:
      return {1};
    case Op::table_value:
      return {0, in_doubles({.op = Op::table_value, .index = operation.index + 1, .table = operation.table}, a, &b)};
    default:
      break;
  }
  if (operation.op < Op::gamma || operation.op > Op::inverse_transform || a == 0) return {};
  if (size_only && operation.op == Op::besselj && std::abs(a) > p + 1) return {1 / std::sqrt(std::abs(a))};
  if (size_only) return {operation.op == Op::besseli && std::abs(a) > 1 ? value : value / a};
  constexpr double step = 1e-7;  // about the square root of the functions' own accuracy
  return {(in_doubles(operation, a * (1 + step), nullptr) - value) / (a * step)};
}

}  // namespace sincconv::reader
