#include "panel/sinc/sinc_integral.hpp"

#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

namespace sincconv::internal {
namespace {

using std::numbers::pi;

/// Si(x) by its power series, for |x| up to about 3: beyond that the terms cancel.
double sine_integral_series(double x) {
  constexpr int terms = 15;
  double sum = 0;
  double power = x;
  for (int k = 1; k < 2 * terms; k += 2) {
    sum += power / k;
    power *= -x * x / ((k + 1) * (k + 2));
  }
  return sum;
}

/// π/2 − Si(x) = −Im E₁(ix), by the continued fraction of E₁, for x from about 3 on.
double sine_integral_tail(double x) {
  // The error after k levels is about exp(−√(8kx)).
  const int levels = 8 + static_cast<int>(220 / x);
  std::complex<double> fraction = 0;
  for (int k = levels; k >= 1; --k) fraction = static_cast<double>(k * k) / (std::complex(2.0 * k + 1, x) - fraction);
  return -(std::polar(1.0, -x) / (std::complex(1.0, x) - fraction)).imag();
}

}  // namespace

double sinc_integral(double v) {
  if (std::abs(v) < 1) return 0.5 + sine_integral_series(pi * v) / pi;
  const double tail = std::isinf(v) ? 0 : sine_integral_tail(pi * std::abs(v)) / pi;
  return v < 0 ? tail : 1 - tail;
}

void sinc_integral_matrix(std::size_t size, std::span<double> out) {
  std::vector<double> above(size);
  for (std::size_t k = 0; k < size; ++k) above[k] = sinc_integral(-static_cast<double>(k));
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i < size; ++i) out[i + j * size] = i > j ? 1 - above[i - j] : above[j - i];
  }
}

}  // namespace sincconv::internal
