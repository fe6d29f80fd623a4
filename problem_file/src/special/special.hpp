// The special functions of expressions, to about 1e-14. Real ones give NaN outside their real domain.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "sincconv/types.hpp"

namespace sincconv::reader {

/// E(z) = Σ zᵏ/Γ(αk + β), for α > 0 and real β, on the whole complex plane.
class MittagLeffler {
 public:
  // It was checked within these ranges.
  static constexpr double least_alpha = 0.001;
  static constexpr double highest_alpha = 10;
  static constexpr double least_beta = -5;
  static constexpr double highest_beta = 50;

  MittagLeffler(double alpha, double beta);

  double operator()(double x) const;
  Complex operator()(Complex z) const;

 private:
  struct Point {
    Complex power;   // s^α
    Complex weight;  // of 1/(s^α − z)
  };

  [[nodiscard]] Complex invert(Complex z) const;

  double alpha_;
  double beta_;
  double apex_;  // of the contour
  double step_;
  double series_radius_ = 0.25;
  std::array<double, 32> series_{};
  std::array<double, 2> asymptotic_{};       // 1/Γ(β − α) and 1/Γ(β − 2α)
  std::array<std::vector<Point>, 2> grids_;  // the upper half of the contour, and the same moved by half a step
};

namespace special {

inline double expm1(double x) { return std::expm1(x); }
inline double log1p(double x) { return std::log1p(x); }
inline double gamma(double x) { return std::tgamma(x); }
inline double erf(double x) { return std::erf(x); }
inline double erfc(double x) { return std::erfc(x); }
double erfcx(double x);
double digamma(double x);
double besselj(double order, double x);
double besseli(double order, double x);

Complex expm1(Complex z);
Complex log1p(Complex z);
Complex gamma(Complex z);

/// For Re z > 0 and |z| > 30: a logarithm of Γ(z), and exp(−z)·I(z).
std::complex<long double> log_gamma(Complex z);
Complex scaled_besseli(double order, Complex z);

Complex erf(Complex z);
Complex erfc(Complex z);
Complex erfcx(Complex z);
Complex digamma(Complex z);
Complex besselj(double order, Complex z);
Complex besseli(double order, Complex z);

}  // namespace special
}  // namespace sincconv::reader
