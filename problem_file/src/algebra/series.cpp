#include "algebra/series.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace sincconv::reader {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// Double-double serves until 16 digits cancel. Enough terms must survive the cancellation to take over from there.
constexpr std::size_t most_terms = 14;

constexpr double same_power = 1e-13;  // powers are sums of rounded exponents

Series unknown() { return {{}, -infinity}; }
bool is_known(const Series& x) { return x.order > -infinity; }
double lead(const Series& x) { return x.terms.empty() ? x.order : x.terms.front().power; }
Series number(double x) { return Series::line({x}); }

// Gathers equal powers, and drops what cancels or lies beyond the order.
Series tidy(Series x) {
  std::ranges::stable_sort(x.terms, {}, &Series::Term::power);
  Series result{{}, x.order};
  for (auto term = x.terms.begin(); term != x.terms.end() && term->power < result.order - same_power;) {
    Series::Term sum = *term;
    for (++term; term != x.terms.end() && term->power < sum.power + same_power; ++term)
      sum.coefficient = sum.coefficient + term->coefficient;
    if (!std::isfinite(sum.coefficient.value.high) || result.terms.size() == most_terms) {
      result.order = sum.power;
    } else if (sum.coefficient.value.high != 0) {
      result.terms.push_back({std::abs(sum.power) < same_power ? 0 : sum.power, sum.coefficient});
    }
  }
  return result;
}

Series operator+(Series a, const Series& b) {
  a.terms.insert(a.terms.end(), b.terms.begin(), b.terms.end());
  a.order = std::min(a.order, b.order);
  return tidy(std::move(a));
}

Series operator*(const Series& a, const Series& b) {
  if (!is_known(a) || !is_known(b)) return unknown();
  Series product{{}, std::min(a.order + lead(b), b.order + lead(a))};
  for (const auto& x : a.terms) {
    for (const auto& y : b.terms) product.terms.push_back({x.power + y.power, x.coefficient * y.coefficient});
  }
  return tidy(std::move(product));
}

Series operator-(const Series& a, const Series& b) { return a + number(-1) * b; }

// Σ coefficient(n)·uⁿ, for a u that vanishes at 0. The coefficients are asked for in order.
template <class Coefficient>
Series compose(const Series& u, Coefficient coefficient) {
  if (!(lead(u) > 0)) return unknown();
  Series sum{{}, static_cast<double>(2 * most_terms) * lead(u)};
  Series power = number(1);
  for (int n = 0; lead(power) < sum.order; ++n, power = power * u) sum = sum + Series::line(coefficient(n)) * power;
  return sum;
}

// The value at 0, and the rest.
std::pair<Ball, Series> split(Series x) {
  if (x.terms.empty() || x.terms.front().power != 0) return {Ball{}, std::move(x)};
  const Ball value = x.terms.front().coefficient;
  x.terms.erase(x.terms.begin());
  return {value, std::move(x)};
}

// For a function whose derivatives recur: f″ = sign·f.
Series recurring(Op op, Op slope, double slope_sign, double sign, const Series& x) {
  const auto [centre, rest] = split(x);
  std::array derivatives{apply({op}, centre), Ball{slope_sign} * apply({slope}, centre)};
  Ball factorial{1};
  return compose(rest, [&](int n) {
    if (n > 0) factorial = factorial * Ball{static_cast<double>(n)};
    Ball& derivative = derivatives.at(static_cast<std::size_t>(n % 2));
    return std::exchange(derivative, Ball{sign} * derivative) / factorial;
  });
}

// The binomial series, after the leading term is taken out.
Series raise(const Series& x, double p) {
  if (x.terms.empty()) return x.order == infinity && p > 0 ? x : unknown();
  if (p == 2) return x * x;
  const auto [power, first] = x.terms.front();
  Ball binomial{1};
  const Series rest = split(x * Series{{{-power, Ball{1} / first}}}).second;
  return Series{{{p * power, apply({Op::raise, 0, p}, first)}}} * compose(rest, [&](int n) {
           return std::exchange(binomial, binomial * Ball::rounded((dd::as_typed(p) - n) / (n + 1)));
         });
}

// f(x) as f(x(0)) + ∫ slope·x′ dτ, where `slope` is f′(x).
Series integrate(const Operation& f, const Series& x, const Series& slope) {
  auto [centre, rest] = split(x);
  if (!(lead(rest) > 0)) return unknown();
  for (auto& term : rest.terms) term.coefficient = term.coefficient * Ball::rounded(dd::as_typed(term.power));
  Series sum = slope * rest;  // τ times the integrand
  for (auto& term : sum.terms) term.coefficient = term.coefficient / Ball::rounded(dd::as_typed(term.power));
  return lead(sum) > 0 ? Series::line(apply(f, centre)) + sum : unknown();
}

Series bessel(const Operation& operation, const Series& x) {
  const double p = operation.value.real();
  const Series half = number(0.5) * x;
  const Series sum = compose(number(operation.op == Op::besselj ? -1 : 1) * half * half, [&](int n) {
    return Ball{1} / (apply({Op::gamma}, {n + 1.0}) * apply({Op::gamma}, {dd::as_typed(p) + (n + 1)}));
  });
  return p == 0 ? sum : raise(half, p) * sum;
}

Series choose(bool larger, const Series& a, const Series& b) {
  const Series gap = a - b;
  if (gap.terms.empty()) return gap.order == infinity ? a : unknown();
  return (gap.terms.front().coefficient.value.high > 0) == larger ? a : b;
}

}  // namespace

Series Series::line(const Ball& value, double slope) { return tidy({{{0, value}, {1, {slope}}}}); }

Ball Series::at(double distance) const {
  if (terms.empty()) return {0, infinity};
  Ball sum;
  Ball last;
  for (const auto& [power, coefficient] : terms) {
    last = power == 0 ? coefficient : coefficient * apply({Op::raise, 0, power}, {distance});
    sum = sum + last;
  }
  if (order < infinity && distance > 0) sum.error += std::abs(last.value.high);
  return sum;
}

Series apply(const Operation& operation, const Series& a, const Series* b) {
  if (operation.op == Op::gate && a.terms.empty() && a.order == infinity) return a;
  if (!is_known(a)) return unknown();
  const auto of = [&](Op op) { return apply({op}, a); };
  switch (operation.op) {
    case Op::add:
      return a + *b;
    case Op::subtract:
      return a - *b;
    case Op::multiply:
    case Op::gate:
      return a * *b;
    case Op::divide:
      return a * raise(*b, -1);
    case Op::power:
      return apply({Op::exp}, *b * of(Op::log));
    case Op::raise:
      return raise(a, operation.value.real());
    case Op::exp:
      return recurring(Op::exp, Op::exp, 1, 1, a);
    case Op::expm1:
      return of(Op::exp) - number(1);
    case Op::log:
      return lead(a) == 0 ? integrate({Op::log}, a, raise(a, -1)) : unknown();
    case Op::sin:
      return recurring(Op::sin, Op::cos, 1, -1, a);
    case Op::cos:
      return recurring(Op::cos, Op::sin, -1, -1, a);
    case Op::sinh:
      return recurring(Op::sinh, Op::cosh, 1, 1, a);
    case Op::cosh:
      return recurring(Op::cosh, Op::sinh, 1, 1, a);
    case Op::tan:
      return of(Op::sin) * raise(of(Op::cos), -1);
    case Op::tanh:
      return of(Op::sinh) * raise(of(Op::cosh), -1);
    case Op::asin:
    case Op::acos:
      return integrate(operation, a, number(operation.op == Op::asin ? 1 : -1) * raise(number(1) - a * a, -0.5));
    case Op::atan:
      return integrate(operation, a, raise(number(1) + a * a, -1));
    case Op::erf:
    case Op::erfc: {
      const Ball scale = Ball::rounded((operation.op == Op::erf ? 2 : -2) / dd::sqrt(dd::pi));
      return integrate(operation, a, Series::line(scale) * apply({Op::exp}, number(-1) * a * a));
    }
    case Op::erfcx:
      return apply({Op::exp}, a * a) * of(Op::erfc);
    case Op::besselj:
    case Op::besseli:
      return bessel(operation, a);
    case Op::mittag_leffler:
      return compose(a, [&](int n) {
        const DoubleDouble argument = dd::as_typed(operation.value.real()) * n + dd::as_typed(operation.value.imag());
        return Ball{1} / apply({Op::gamma}, {argument});
      });
    case Op::abs:
      return choose(true, a, number(-1) * a);
    case Op::min:
    case Op::max:
      return choose(operation.op == Op::max, a, *b);
    default:
      return unknown();
  }
}

}  // namespace sincconv::reader
