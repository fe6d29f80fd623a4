// Bessel functions: Boost's for real arguments. For complex ones, the power series, Miller's backward recurrence and
// Hankel's expansion, in long double.
#include <boost/math/special_functions/bessel.hpp>
#include <complex>
#include <limits>
#include <numbers>

#include "special/special.hpp"

namespace sincconv::reader::special {
namespace {

namespace policies = boost::math::policies;
using Quiet =
    policies::policy<policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
                     policies::overflow_error<policies::ignore_error>,
                     policies::evaluation_error<policies::ignore_error>,
                     policies::rounding_error<policies::ignore_error>>;

using Wide = std::complex<long double>;
constexpr long double pi = std::numbers::pi_v<long double>;
constexpr long double precision = 1e-19L;
constexpr int most_terms = 200;

bool is_whole(double order) { return order == std::floor(order); }

Wide series(long double order, Wide z) {
  Wide term = std::pow(z / 2.0L, order) / std::tgamma(order + 1);
  Wide sum = term;
  for (int k = 1; k < most_terms && (std::abs(term) > precision * std::abs(sum) || k < -order); ++k) {
    term *= z * z / (4 * k * (order + k));
    sum += term;
  }
  return sum;
}

// This and Miller's recurrence give exp(−z)·I(z).
Wide hankel(long double order, Wide z) {
  Wide term = 1;
  Wide growing = 1;
  Wide decaying = 1;
  for (int k = 1; k < most_terms && std::abs(term) > precision; ++k) {
    term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8.0L * k * z);
    growing += k % 2 == 0 ? term : -term;
    decaying += term;
  }
  const Wide turn = std::polar(1.0L, std::copysign(pi, z.imag()) * (order + 0.5L));
  return (growing + turn * std::exp(-2.0L * z) * decaying) / std::sqrt(2 * pi * z);
}

// The recurrence runs down from far above the order, and is scaled by Gegenbauer's sum for ν in [0, 1):
// (z/2)^ν exp(z)/Γ(1 + ν) = I(ν) + Σ 2(ν + k) Γ(2ν + k)/(k! Γ(2ν + 1)) I(ν + k).
Wide miller(long double order, Wide z) {
  constexpr long double large = 1e100L;
  const auto wanted = static_cast<int>(std::floor(order));
  const long double fraction = order - wanted;
  const int top = std::max(wanted, 0) + static_cast<int>(1.5L * std::abs(z)) + 40;
  Wide above = 0;
  Wide current = 1;
  Wide sum = 0;  // by Horner's rule in the ratios of the gamma factors
  Wide result = 0;
  for (int k = top; k >= std::min(wanted, 0); --k) {
    if (k == wanted) result = current;
    if (k > 0) sum = 2 * (fraction + k) * current + sum * ((2 * fraction + k) / (k + 1));
    if (k == 0) sum += current;
    const Wide below = above + 2 * (fraction + k) / z * current;
    const long double scale = std::abs(below.real()) + std::abs(below.imag()) > large ? 1 / large : 1;
    above = current * scale;
    current = below * scale;
    sum *= scale;
    result *= scale;
  }
  return result / sum * std::pow(z / 2.0L, fraction) / std::tgamma(1 + fraction);
}

Wide scaled(long double order, Wide z) {
  return std::abs(z) > 25 + order * order / 2 ? hankel(order, z) : miller(order, z);
}

// For Re z ≥ 0.
Wide right_besseli(long double order, Wide z) {
  const long double size = std::abs(z);
  if (!std::isfinite(size)) return std::numeric_limits<long double>::quiet_NaN();
  return size < 4 ? series(order, z) : std::exp(z) * scaled(order, z);
}

// Both functions are z^order times an even function, so turning z by `angle` only changes the phase.
Complex turned(double order, Complex turned_z, long double angle) {
  const Wide value = right_besseli(is_whole(order) ? std::abs(order) : order, turned_z);
  return Complex(value * std::polar(1.0L, angle * order));
}

}  // namespace

double besselj(double order, double x) {
  if (!std::isfinite(x) || (x < 0 && !is_whole(order))) return std::numeric_limits<double>::quiet_NaN();
  if (x == 0 && order < 0 && !is_whole(order)) return std::numeric_limits<double>::infinity();
  return boost::math::cyl_bessel_j(order, x, Quiet());
}

double besseli(double order, double x) {
  if (!std::isfinite(x) || (x < 0 && !is_whole(order))) return std::numeric_limits<double>::quiet_NaN();
  if (x == 0 && order < 0 && !is_whole(order)) return std::numeric_limits<double>::infinity();
  constexpr double overflow = 2000;
  if (std::abs(x) > overflow) return std::pow(std::copysign(1.0, x), order) * std::numeric_limits<double>::infinity();
  return boost::math::cyl_bessel_i(is_whole(order) ? std::abs(order) : order, x, Quiet());
}

Complex besselj(double order, Complex z) {
  return z.imag() >= 0 ? turned(order, {z.imag(), -z.real()}, pi / 2) : turned(order, {-z.imag(), z.real()}, -pi / 2);
}

Complex besseli(double order, Complex z) {
  return z.real() >= 0 ? turned(order, z, 0) : turned(order, -z, z.imag() >= 0 ? pi : -pi);
}

Complex scaled_besseli(double order, Complex z) {
  if (!std::isfinite(std::abs(z))) return std::numeric_limits<double>::quiet_NaN();
  return Complex(scaled(is_whole(order) ? std::abs(order) : order, z));
}

}  // namespace sincconv::reader::special
