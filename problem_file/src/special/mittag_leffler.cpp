// Away from 0, E(z) is the inverse Laplace transform of s^(α−β)/(s^α − z) at time 1. It is summed by the trapezoid
// rule on the parabola s = μ(1 + iu)². What a simple pole does to that rule is known in closed form, so the poles are
// added afterwards, on whichever side they lie, and one contour serves every z.
#include <algorithm>
#include <complex>
#include <limits>
#include <numbers>

#include "special/special.hpp"

namespace sincconv::reader {
namespace {

using Wide = std::complex<long double>;
constexpr long double pi = std::numbers::pi_v<long double>;

constexpr double negligible = 45;  // exp(−45) is 3e-20

double reciprocal_gamma(long double x) {
  return x <= 0 && x == std::floor(x) ? 0 : static_cast<double>(1 / std::tgamma(x));
}

template <class Scalar>
Scalar horner(const std::array<double, 32>& coefficients, Scalar z) {
  Scalar sum = 0;
  for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) sum = sum * z + *c;
  return sum;
}

bool series_serves(const std::array<double, 32>& coefficients, double radius) {
  constexpr std::size_t leading = 4;
  double head = 0;
  double tail = 0;
  double term = 0;
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    term = std::abs(coefficients[k]) * std::pow(radius, static_cast<double>(k));
    if (k < leading) head = std::max(head, term);
    if (k >= leading) tail += term;
  }
  return 4 * tail < head && term < 1e-18 * head && radius < 1e9;
}

// a/b for a b of moderate size, without the scaling that slows the library's division.
Complex quotient(Complex a, Complex b) {
  const double scale = 1 / (b.real() * b.real() + b.imag() * b.imag());
  return {(a.real() * b.real() + a.imag() * b.imag()) * scale, (a.imag() * b.real() - a.real() * b.imag()) * scale};
}

}  // namespace

// The contour passes through the saddle point of exp(s) s^(α−β) if there is one. The branch point lies at u = i, so the
// rule's error is about exp(−2π/step).
MittagLeffler::MittagLeffler(double alpha, double beta)
    : alpha_(alpha), beta_(beta), apex_(std::max(1.0, beta - alpha)), step_(0.125 / std::cbrt(apex_)) {
  for (std::size_t k = 0; k < series_.size(); ++k)
    series_[k] = reciprocal_gamma(static_cast<long double>(k) * alpha + beta);
  // The series serves as far as its last terms are negligible, and one of its first four outweighs all later ones.
  for (double radius = 0.25; series_serves(series_, radius); radius *= 1.5) series_radius_ = radius;
  asymptotic_ = {reciprocal_gamma(static_cast<long double>(beta) - alpha), reciprocal_gamma(beta - 2.0L * alpha)};
  const double growth = std::max(0.0, 3 * alpha - beta);  // of the integrand, as a power of s
  const double last = std::sqrt((negligible + 5 * growth) / apex_);
  for (std::size_t grid = 0; grid < 2; ++grid) {
    for (int k = 0; k * step_ < last; ++k) {
      const Complex w(1, (k + 0.5 * static_cast<double>(grid)) * step_);
      const Complex s = apex_ * w * w;
      const Complex log_s = std::log(s);
      const double share = w.imag() == 0 ? 0.5 : 1;  // the two halves meet on the axis
      grids_[grid].push_back({std::exp(alpha * log_s),
                              std::exp(s + (alpha - beta) * log_s) * w * (share * apex_ * step_ / std::numbers::pi)});
    }
  }
}

double MittagLeffler::operator()(double x) const {
  return std::abs(x) <= series_radius_ ? horner(series_, x) : invert(x).real();
}

Complex MittagLeffler::operator()(Complex z) const {
  return std::abs(z) <= series_radius_ ? horner(series_, z) : invert(z);
}

Complex MittagLeffler::invert(Complex z) const {
  const double size = std::abs(z);
  if (std::isnan(size)) return size;
  // Here there is no branch cut, and so nothing but the pole.
  if (alpha_ == 1 && beta_ <= 1 && beta_ == std::floor(beta_))
    return std::pow(z, static_cast<int>(1 - beta_)) * std::exp(z);

  // The poles s^α = z of the principal sheet, in long double because exp(s) magnifies their rounding.
  const long double angle = std::arg(Wide(z));
  const long double turns = alpha_ * pi;
  const auto first = static_cast<int>(std::ceil((-turns - angle) / (2 * pi)));
  const auto last = static_cast<int>(std::floor((turns - angle) / (2 * pi)));
  std::array<Complex, 2> poles{};
  std::array<double, 2> closeness{};
  for (int k = first; k <= last; ++k) {
    const Wide log_s(std::log(std::abs(Wide(z))) / alpha_, (angle + 2 * pi * k) / alpha_);
    const Wide s = std::exp(log_s);
    const Wide residue = std::exp(s + (1.0L - beta_) * log_s) / static_cast<long double>(alpha_);
    if (residue == 0.0L) continue;
    // exp(−2πi u/step) at the pole, where 1 + iu = √(s/μ).
    const Wide log_phase = -2 * pi / step_ * (std::sqrt(s / static_cast<long double>(apex_)) - 1.0L);
    if (log_phase.real() > negligible) continue;  // as far from the contour as the branch point
    const Wide phase = std::exp(log_phase);
    for (std::size_t grid = 0; grid < 2; ++grid) {
      const Wide gap = grid == 0 ? 1.0L - phase : 1.0L + phase;
      poles[grid] += Complex(residue / gap);
      closeness[grid] = std::max(closeness[grid], static_cast<double>(1 / std::norm(gap)));
    }
  }
  const std::size_t grid = closeness[1] < closeness[0] ? 1 : 0;

  // For large z, two terms of the asymptotic series come out first, lest a small E be left to cancellation:
  // 1/(p − z) = −1/z − p/z² + (p/z)²/(p − z).
  constexpr double huge = 1e100;
  const bool large = size > 4 * std::pow(apex_ + 2 * alpha_, alpha_);
  Complex sum = 0;
  for (const Point& point : grids_[grid]) {
    if (size > huge) break;
    const Complex weight = large ? point.weight * point.power * point.power : point.weight;
    const Complex upper = quotient(weight, point.power - z);
    sum += upper + std::conj(z.imag() == 0 ? upper : quotient(weight, point.power - std::conj(z)));
  }
  if (large) sum = ((sum - asymptotic_[1]) / z - asymptotic_[0]) / z;
  return sum + poles[grid];
}

}  // namespace sincconv::reader
