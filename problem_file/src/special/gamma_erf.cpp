// The gamma and error functions, and the elementary ones that the standard library has for real arguments only.
#include <complex>
#include <numbers>

#include "special/special.hpp"

namespace sincconv::reader::special {
namespace {

using Wide = std::complex<long double>;
constexpr long double pi = std::numbers::pi_v<long double>;

// The Bernoulli numbers B₂, B₄, …, which take Stirling's series to 1e-19 from this real part on.
constexpr std::array bernoulli{1.0L / 6,  -1.0L / 30,     1.0L / 42, -1.0L / 30,
                               5.0L / 66, -691.0L / 2730, 7.0L / 6,  -3617.0L / 510};
constexpr long double stirling_start = 14;

Wide stirling(Wide z) {
  Wide sum = (z - 0.5L) * std::log(z) - z + std::log(2 * pi) / 2;
  Wide power = z;
  long double k = 0;
  for (const long double b : bernoulli) {
    k += 2;
    sum += b / (k * (k - 1) * power);
    power *= z * z;
  }
  return sum;
}

Wide wide_gamma(Wide z) {
  if (z.real() < 0.5L) return pi / (std::sin(pi * z) * wide_gamma(1.0L - z));
  Wide product = 1;
  for (; z.real() < stirling_start; z += 1) product *= z;
  return std::exp(stirling(z)) / product;
}

Wide wide_digamma(Wide z) {
  if (z.real() < 0.5L) return wide_digamma(1.0L - z) - pi / std::tan(pi * z);
  Wide sum = 0;
  for (; z.real() < stirling_start; z += 1) sum -= 1.0L / z;
  sum += std::log(z) - 0.5L / z;
  Wide power = 1;
  long double k = 0;
  for (const long double b : bernoulli) {
    k += 2;
    power *= z * z;
    sum -= b / (k * power);
  }
  return sum;
}

Complex gaussian(Complex z) { return Complex(std::exp(-Wide(z) * Wide(z))); }

}  // namespace

Complex expm1(Complex z) {
  const double half_sine = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
          std::exp(z.real()) * std::sin(z.imag())};
}

Complex log1p(Complex z) {
  return {std::log1p(z.real() * (2 + z.real()) + z.imag() * z.imag()) / 2, std::atan2(z.imag(), 1 + z.real())};
}

Complex gamma(Complex z) { return Complex(wide_gamma(z)); }
Wide log_gamma(Complex z) { return stirling(z); }
Complex digamma(Complex z) { return Complex(wide_digamma(z)); }
double digamma(double x) { return digamma(Complex(x)).real(); }

double erfcx(double x) {
  constexpr double asymptotic_start = 25;  // erfc underflows soon after
  if (!(x >= asymptotic_start)) {
    const double square = x * x;
    return std::exp(square) * std::erfc(x) * (std::isfinite(square) ? 1 + std::fma(x, x, -square) : 1);
  }
  double sum = 1;
  for (int k = 8; k > 0; --k) sum = 1 - sum * (2 * k - 1) / (2 * x * x);
  return sum * std::numbers::inv_sqrtpi / x;
}

Complex erfcx(Complex z) {
  static const MittagLeffler half(0.5, 1);
  return half(-z);
}

Complex erfc(Complex z) { return z.real() < 0 ? 2.0 - erfc(-z) : gaussian(z) * erfcx(z); }

Complex erf(Complex z) {
  static const MittagLeffler kummer(1, 1.5);
  if (std::abs(z) < 1) return z * gaussian(z) * kummer(z * z);
  return z.real() < 0 ? erfc(-z) - 1.0 : 1.0 - erfc(z);
}

}  // namespace sincconv::reader::special
