#include <doctest/doctest.h>

#include <cmath>

#include "libsincconv/kernel_cases.hpp"
#include "sincconv/internal/exponential_sum.hpp"

namespace {

using namespace kernel_cases;
using sincconv::function_kernel;
using sincconv::internal::fit_exponentials;

/// Checks the fit against the function itself, on other lags than the fit's own, and returns the number of modes.
std::size_t check_fit(const Function& k, double shortest, double length, double tolerance) {
  const auto sum = fit_exponentials(profile_of(function_kernel(k), length), shortest, length, tolerance);
  double error = 0;
  double mass = 0;
  for (double t = shortest + 1e-20, step = 0; t < length; t += step) {
    step = std::min(0.05 * t, length / 1009);
    double value = 0;
    for (std::size_t m = 0; m < sum.rates.size(); ++m) value += (sum.weights[m] * std::exp(-sum.rates[m] * t)).real();
    error += step * std::abs(value - k(t));
    mass += step * std::abs(k(t));
  }
  CHECK(error < tolerance * mass);
  return sum.rates.size();
}

}  // namespace

TEST_CASE("a sum of exponentials is fitted by its own modes") {
  CHECK(check_fit([](double t) { return std::exp(-t) + std::exp(-100 * t) + std::cos(3 * t); }, 0, 10, 1e-11) == 3);
}

TEST_CASE("exponentials fit repeated rates, singularities and lasting oscillation") {
  CHECK(check_fit([](double t) { return t * std::exp(-t); }, 0, 30, 1e-12) < 10);
  CHECK(check_fit([](double t) { return std::exp(-t * t); }, 0, 20, 1e-10) < 12);
  CHECK(check_fit([](double t) { return std::log(t); }, 1e-10, 1, 1e-8) < 70);
  CHECK(check_fit([](double t) { return ::j0(t); }, 20, 1e4, 1e-11) < 50);
}

TEST_CASE("no sum of exponentials is passed off for a kernel with a jump") {
  const auto box = profile_of(function_kernel([](double t) { return t < 1 ? 1.0 : 0.0; }, {1}), 3);
  CHECK_THROWS_AS(fit_exponentials(box, 0, 3, 1e-4), sincconv::KernelError);
  CHECK_THROWS_AS(fit_exponentials(box, 0, 3, 0), std::invalid_argument);
}
