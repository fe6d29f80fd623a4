#include <doctest/doctest.h>

#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <numbers>

#include "libsincconv/kernel_cases.hpp"

namespace {

using namespace kernel_cases;
using namespace sincconv;
using internal::KernelAccess;
using std::numbers::pi;
using Image = std::function<Complex(Complex)>;

/// Errors count by the lag times the value, which is their share of a convolution.
void check_inverse(const Kernel& kernel, double length, const Function& exact, double allowed, double from = 1e-12) {
  for (const int variant : {0, 1}) {
    const auto profile = profile_of(kernel, length, variant);
    CHECK(running_error([&](double t) { return t * value_at(profile, t); }, [&](double t) { return t * exact(t); },
                        length, from) < allowed);
  }
}

void check_inverse(const Image& image, double length, const Function& exact, double allowed, double from = 1e-12) {
  check_inverse(laplace_kernel(image), length, exact, allowed, from);
}

double finite_warburg(double t) {
  if (t < 0.02) return 1 / std::sqrt(pi * t);
  double sum = 0;
  for (int n = 40; n >= 0; --n) sum += 2 * std::exp(-std::pow((n + 0.5) * pi, 2) * t);
  return sum;
}

}  // namespace

TEST_CASE("transforms of singular kernels are inverted") {
  check_inverse([](Complex s) { return -(std::numbers::egamma + std::log(s)) / s; }, 2,
                [](double t) { return std::log(t); }, 2e-14);
  check_inverse([](Complex s) { return std::pow(s, -0.02); }, 1,
                [](double t) { return std::pow(t, -0.98) / std::tgamma(0.02); }, 5e-14);
  check_inverse([](Complex s) { return std::pow(s, -6); }, 2, [](double t) { return std::pow(t, 5) / 120; }, 1e-13);
  check_inverse([](Complex s) { return std::tanh(std::sqrt(s)) / std::sqrt(s); }, 10, finite_warburg, 5e-14);
  check_inverse([](Complex s) { return std::exp(-std::sqrt(s)); }, 10,
                [](double t) { return std::exp(-0.25 / t) / std::sqrt(4 * pi * t * t * t); }, 5e-14, 0.03);
}

TEST_CASE("transforms with branch cuts and poles along the imaginary axis are inverted") {
  check_inverse([](Complex s) { return 1.0 / std::sqrt(s * s + 1.0); }, 300, [](double t) { return ::j0(t); }, 1e-13);
  check_inverse([](Complex s) { return std::atan(1.0 / s); }, 30, [](double t) { return std::sin(t) / t; }, 5e-14);
  check_inverse([](Complex s) { return std::exp(-1.0 / s) / s; }, 2, [](double t) { return ::j0(2 * std::sqrt(t)); },
                2e-14);
  check_inverse([](Complex s) { return 1.0 / s + 1e-6 * s / (s * s + 1e4); }, 2,
                [](double t) { return 1 + 1e-6 * std::cos(100 * t); }, 2e-14);
}

TEST_CASE("singularities in the right half-plane are found") {
  check_inverse([](Complex s) { return 1.0 / (s - 1.0); }, 100, [](double t) { return std::exp(t); }, 1e-13);
  check_inverse([](Complex s) { return 1.0 / std::sqrt(s - 1.0); }, 10,
                [](double t) { return std::exp(t) / std::sqrt(pi * t); }, 2e-14);
  check_inverse([](Complex s) { return 10.0 / ((s - 0.5) * (s - 0.5) + 100.0); }, 20,
                [](double t) { return std::exp(t / 2) * std::sin(10 * t); }, 2e-13);
}

TEST_CASE("transforms that cancel or overflow far out are inverted") {
  check_inverse([](Complex s) { return std::log(1.0 + 1.0 / s); }, 10, [](double t) { return -std::expm1(-t) / t; },
                2e-14);
  check_inverse([](Complex s) { return s / std::sqrt(s * s + 1.0) - 1.0; }, 20, [](double t) { return -::j1(t); },
                2e-12);
  check_inverse([](Complex s) { return std::sinh(std::sqrt(s)) / std::cosh(std::sqrt(s)) / std::sqrt(s); }, 10,
                finite_warburg, 5e-14);
}

TEST_CASE("a fast relaxation is found behind lags at which the kernel is below its noise") {
  check_inverse([](Complex s) { return 1.0 / (1.0 + 1e-7 * s) + 2.0 / (s * s * s); }, 1,
                [](double t) { return 1e7 * std::exp(-1e7 * t) + t * t; }, 5e-14);
}

TEST_CASE("a damped oscillation is inverted after it has sunk into the noise") {
  for (int damping = 40; damping < 60; ++damping) {
    const double a = damping + 0.3;
    check_inverse([&](Complex s) { return (s + a) / ((s + a) * (s + a) + 62.8 * 62.8); }, 1,
                  [&](double t) { return std::exp(-a * t) * std::cos(62.8 * t); }, 1e-13);
  }
}

TEST_CASE("a complex kernel's transform gives its real and imaginary parts") {
  const Kernel kernel = complex_laplace_kernel([](Complex s) { return 1.0 / std::sqrt(s + Complex(0, 2)); });
  check_inverse(
      kernel, 10, [](double t) { return std::cos(2 * t) / std::sqrt(pi * t); }, 5e-14);
  check_inverse(
      Complex(0, 1) * kernel, 10, [](double t) { return std::sin(2 * t) / std::sqrt(pi * t); }, 1e-12, 1e-3);
}

TEST_CASE("the mass that a distributed order holds below the shortest lag is kept") {
  // The kernel ∫ t^(a−1)/Γ(a) da over 0 < a < 1 has a thousandth of its integral below the lag 1e-300.
  const auto profile = profile_of(laplace_kernel([](Complex s) { return (s - 1.0) / (s * std::log(s)); }), 1);
  constexpr double integral_of_reciprocal_factorial = 1.0851426643574701;  // ∫ da/Γ(1 + a), by mpmath
  CHECK(std::abs(profile.integral(1) - integral_of_reciprocal_factorial) < 2e-14);
}

TEST_CASE("the constant in a transform is split off as an impulse") {
  const Kernel lead_lag = 2.0 * laplace_kernel([](Complex s) { return (1.0 + 3.0 * s) / (1.0 + s); }).delayed(0.5);
  const auto terms = internal::split_impulses(KernelAccess::terms(lead_lag), 10);
  REQUIRE(terms.size() == 2);
  CHECK(std::holds_alternative<internal::ImpulseShape>(terms[1].shape));
  CHECK(std::abs(terms[1].factor - 6.0) < 1e-14);
  CHECK(terms[1].delay == 0.5);
  const internal::KernelProfile rest({terms.data(), 1}, 10, 0);
  CHECK(integral_error(
            rest, [](double t) { return 4 * std::expm1(-t); }, 10) < 2e-14);

  const Kernel fast = laplace_kernel([](Complex s) { return 1.0 / (1.0 + 1e-18 * s); });
  CHECK(internal::split_impulses(KernelAccess::terms(fast), 1).size() == 1);
}

TEST_CASE("a delay hidden in a transform is split off") {
  // A lossy line: after the travel time τ, exp(−2t)·I₁(r)·τ/r with r = √(t² − τ²), behind an impulse exp(−2τ).
  const double delay = std::numbers::sqrt2;
  const Kernel line =
      laplace_kernel([&](Complex s) { return std::exp(-delay * std::sqrt(s + 1.0) * std::sqrt(s + 3.0)); });
  const auto terms = internal::split_impulses(KernelAccess::terms(line), 10);
  REQUIRE(terms.size() == 1);
  CHECK(std::abs(terms[0].delay - delay) < 1e-15);
  const internal::KernelProfile profile(terms, 10, 0);
  const double r = std::sqrt(1 + 2 * delay);
  CHECK(std::abs(value_at(profile, 1) - std::exp(-2 * (1 + delay)) * boost::math::cyl_bessel_i(1, r) * delay / r) <
        1e-11);
  CHECK(std::abs(profile.integral(1e-12) - std::exp(-2 * delay)) < 1e-10);

  const Kernel diffusion = laplace_kernel([](Complex s) { return std::exp(-std::sqrt(s)); });
  CHECK(internal::split_impulses(KernelAccess::terms(diffusion), 10)[0].delay == 0);
}

TEST_CASE("a transform that cannot be inverted is refused") {
  const auto invert = [](const Image& image, double length) { return profile_of(laplace_kernel(image), length); };
  CHECK_THROWS_WITH_AS(invert([](Complex s) { return std::sqrt(s); }, 1), doctest::Contains("grows with s"),
                       KernelError);
  CHECK_THROWS_WITH_AS(invert([](Complex s) { return std::tanh(s) / s; }, 5), doctest::Contains("keeps oscillating"),
                       KernelError);
  CHECK_THROWS_WITH_AS(invert([](Complex s) { return 1.0 / (s - 1.0); }, 1000), doctest::Contains("right half-plane"),
                       KernelError);
  CHECK_THROWS_AS(invert([](Complex s) { return std::log(s); }, 1), KernelError);
  CHECK_THROWS_AS(invert([](Complex s) { return 1.0 / (s + Complex(1, 2)); }, 1), KernelError);
}
