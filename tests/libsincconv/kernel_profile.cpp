#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <string>

#include "libsincconv/kernel_cases.hpp"

namespace {

using namespace kernel_cases;
using namespace sincconv;
using internal::KernelProfile;
using std::numbers::pi;

void check_integrals(const Kernel& kernel, double length, const Function& exact, double allowed, double from = 1e-12) {
  for (const int variant : {0, 1})
    CHECK(integral_error(profile_of(kernel, length, variant), exact, length, from) < allowed);
}

void check_integrals(const Function& k, double length, const Function& exact, double allowed, double from = 1e-12) {
  check_integrals(function_kernel(k), length, exact, allowed, from);
}

/// ∫ k(first + width·x) x^degree width dx.
double moment(const KernelProfile& profile, double first, double width, int degree) {
  internal::KernelQuadrature rule;
  profile.quadrature(first, width, rule);
  double sum = 0;
  for (std::size_t q = 0; q < rule.weights.size(); ++q) sum += rule.weights[q] * std::pow(rule.positions[q], degree);
  return sum;
}

}  // namespace

TEST_CASE("a profile resolves singularities at lag 0") {
  check_integrals([](double t) { return std::log(t); }, 1, [](double t) { return t * std::log(t) - t; }, 5e-15);
  check_integrals([](double t) { return std::exp(-t) / std::sqrt(pi * t); }, 20,
                  [](double t) { return std::erf(std::sqrt(t)); }, 5e-15);
  check_integrals([](double t) { return std::exp(-std::sqrt(t)) / std::sqrt(t); }, 1e4,
                  [](double t) { return -2 * std::expm1(-std::sqrt(t)); }, 1e-14);
  const double a = 1 - 0.98;
  const double b = 1 - 0.9;
  check_integrals([](double t) { return std::pow(t, -0.98) + std::pow(t, -0.9); }, 10,
                  [&](double t) { return std::pow(t, a) / a + std::pow(t, b) / b; }, 2e-14, 1e-40);
}

TEST_CASE("a profile does not depend on scales or units") {
  check_integrals([](double t) { return std::exp(-t); }, 1e9, [](double t) { return -std::expm1(-t); }, 1e-14);
  check_integrals([](double t) { return std::exp(t); }, 200, [](double t) { return std::expm1(t); }, 5e-14);
  check_integrals([](double t) { return 1e9 * std::exp(-1e9 * t); }, 1e-8,
                  [](double t) { return -std::expm1(-1e9 * t); }, 5e-15);
  check_integrals([](double t) { return 1 + 1e6 * std::exp(-1e12 * t); }, 1,
                  [](double t) { return t - 1e-6 * std::expm1(-1e12 * t); }, 1e-14);
  check_integrals([](double t) { return std::cos(t); }, 1000, [](double t) { return std::sin(t); }, 2e-12);
  check_integrals(
      tempered_kernel(1, {0.5, -3}), 10,
      [](double t) { return ((1.0 - std::exp(Complex(-0.5, 3) * t)) / Complex(0.5, -3)).real(); }, 1e-13, 1e-3);
}

TEST_CASE("a profile keeps the relative accuracy of a kernel that vanishes at lag 0") {
  const auto profile = profile_of(function_kernel([](double t) { return t * std::exp(-t * t); }), 20);
  CHECK(std::abs(value_at(profile, 1e-200) / 1e-200 - 1) < 1e-14);
  CHECK(profile.exponent() == 2);
  CHECK(profile.smooth_at_zero());
}

TEST_CASE("a profile describes lag 0") {
  const auto of = [](const Function& k) { return profile_of(function_kernel(k), 3); };
  CHECK(of([](double t) { return std::log(t); }).exponent() == 1);
  CHECK(of([](double t) { return std::cos(t) / std::cbrt(t); }).exponent() == doctest::Approx(2.0 / 3).epsilon(1e-15));
  CHECK_FALSE(of([](double t) { return std::log(t); }).smooth_at_zero());
  CHECK_FALSE(of([](double t) { return 1 + std::pow(t, 2.5); }).smooth_at_zero());
  CHECK(of([](double t) { return 1 / (1e-6 + t); }).smooth_at_zero());
}

TEST_CASE("a profile sees through cancellation in the kernel's expression") {
  const auto check = [](const Function& noisy, const Function& clean, double allowed) {
    const auto profile = profile_of(function_kernel(noisy), 10);
    CHECK(running_error([&](double t) { return value_at(profile, t) / clean(t); }, [](double) { return 1.0; }, 1) <
          allowed);
  };
  check([](double t) { return (1 - std::exp(-t)) / t; }, [](double t) { return -std::expm1(-t) / t; }, 1e-13);
  check([](double t) { return (1 - std::exp(-t)) / std::pow(t, 1.5); },
        [](double t) { return -std::expm1(-t) / std::pow(t, 1.5); }, 1e-13);
  check([](double t) { return (1 - std::cos(t)) / (t * t); },
        [](double t) { return 2 * std::pow(std::sin(t / 2) / t, 2); }, 1e-11);
}

TEST_CASE("the variants differ by about their error where a kernel must be extrapolated") {
  // Cancellation hides the lags below 1e-7, and the second power is one that no cap can follow.
  const Kernel kernel =
      function_kernel([](double t) { return (1 - std::exp(-t)) / std::pow(t, 1.5) + std::pow(t, 0.25); });
  const double lag = 1e-2;
  double exact = std::pow(lag, 1.25) / 1.25;
  for (int n = 0; n < 10; ++n) exact += std::pow(-lag, n) * std::sqrt(lag) / (std::tgamma(n + 2) * (n + 0.5));
  const double coarse = profile_of(kernel, 1, 0).integral(lag);
  const double fine = profile_of(kernel, 1, 1).integral(lag);
  CHECK(std::abs(fine - exact) < 1e-8);
  CHECK(std::abs(fine - exact) < std::abs(fine - coarse));
}

TEST_CASE("a profile follows jumps, kinks, singular breakpoints and narrow peaks") {
  const Function box = [](double t) { return t < 1 ? 1.0 : 0.0; };
  const Function ramp = [](double t) { return std::min(t, 1.0); };
  check_integrals(function_kernel(box, {1}), 3, ramp, 1e-15);
  check_integrals(box, 3, ramp, 1e-13);
  check_integrals(
      function_kernel([](double t) { return 1 / std::sqrt(std::abs(t - 1)); }, {1}), 3,
      [](double t) { return 2 + std::copysign(2 * std::sqrt(std::abs(t - 1)), t - 1); }, 2e-14, 1e-2);
  check_integrals([](double t) { return 1 + std::exp(-1e4 * (t - 5) * (t - 5)); }, 10,
                  [](double t) { return t + std::sqrt(pi) / 200 * std::erfc(100 * (5 - t)); }, 5e-15);
  check_integrals(
      table_kernel(Table({0, 1, 2, 8}, {0, 1, 0, 0})), 8,
      [](double t) { return t < 1 ? t * t / 2 : 1 - std::pow(std::max(2 - t, 0.0), 2) / 2; }, 5e-15);
}

TEST_CASE("a waypoint reveals a peak that sampling would miss") {
  const auto evaluate = [](std::span<const double> lags, std::span<Complex> values) {
    for (std::size_t i = 0; i < lags.size(); ++i) values[i] = 1 + 1e5 * std::exp(-std::pow((lags[i] - 2) * 1e5, 2));
  };
  const internal::KernelTerm term{
      std::make_shared<const internal::LagFunction>(internal::LagFunction{evaluate, {}, {2}})};
  CHECK(std::abs(KernelProfile({&term, 1}, 5, 0).integral(5) - 5 - std::sqrt(pi)) < 1e-10);
}

TEST_CASE("the foot of a peak takes few pieces") {
  const auto profile = profile_of(function_kernel([](double t) { return std::exp(-1 / t) / (t * t); }), 10);
  CHECK(profile.joints().size() < 40);
  CHECK(integral_error(
            profile, [](double t) { return std::exp(-1 / t); }, 10, 0.02) < 1e-14);
}

TEST_CASE("a profile's quadrature is exact for polynomials on ranges of any size") {
  const auto profile = profile_of(function_kernel([](double t) { return std::pow(t, -0.7) + std::pow(t, 0.2); }), 8);
  for (const double width : {1e-280, 1e-30, 1e-3, 5.0}) {
    for (const int n : {0, 1, 7, 23}) {
      const double mass = std::pow(width, 0.3) / 0.3 + std::pow(width, 1.2) / 1.2;
      const double exact = std::pow(width, 1 - 0.7) / (n + 1 - 0.7) + std::pow(width, 1.2) / (n + 1.2);
      CHECK(std::abs(moment(profile, 0, width, n) - exact) < 1e-13 * mass);
    }
  }
  CHECK(moment(profile, 1, 1e-280, 23) * 24 / 2e-280 == doctest::Approx(1).epsilon(1e-13));
  const auto integral = [](double t) { return std::pow(t, 0.3) / 0.3 + std::pow(t, 1.2) / 1.2; };
  CHECK(std::abs(moment(profile, 1e-20, 3, 0) - (integral(3) - integral(1e-20))) < 3e-14);
}

TEST_CASE("a kernel that cannot be used is refused with the cause") {
  const auto message = [](const Kernel& kernel, double length = 2) {
    try {
      (void)profile_of(kernel, length);
    } catch (const KernelError& error) {
      return std::string(error.what());
    }
    return std::string();
  };
  const auto mentions = [&](const Function& k, const char* cause) {
    return message(function_kernel(k)).starts_with(std::string("the kernel ") + cause);
  };
  CHECK(mentions([](double t) { return 1 / t; }, "is not integrable at lag 0"));
  CHECK(mentions([](double t) { return 1 / (t - 1); }, "is not integrable"));
  CHECK(mentions([](double t) { return 1 / (t * std::log(t / 3)); }, "is not integrable"));
  CHECK(mentions([](double t) { return std::sqrt(1 - t); }, "is not finite"));
  CHECK(mentions([](double t) { return std::sqrt(t - 0.001); }, "is not finite"));
  CHECK(mentions([](double t) { return std::exp(1000 * t); }, "is not finite"));
  CHECK(mentions([](double t) { return std::sin(1 / t); }, "is not integrable, or too singular"));
  CHECK(mentions([](double t) { return 2 + std::cos(1e7 * t); }, "cannot be resolved"));
  CHECK(message(table_kernel(Table({0, 1}, {1, 1}))).starts_with("the kernel's table covers the lags from 0 to 1"));
  CHECK(message(table_kernel(Table({0.1, 3}, {1, 1}))).starts_with("the kernel's table covers"));
}

TEST_CASE("a very narrow peak at a listed lag is not taken for noise") {
  for (const double width : {1e-6, 1e-7, 1e-8}) {
    const auto peaked = [width](double t) { return 1 + std::exp(-std::pow((t - 3.1) / width, 2)) / width; };
    const Kernel kernel = function_kernel(peaked, {3.1});
    for (const int variant : {0, 1}) {
      const double integral = profile_of(kernel, 10, variant).integral(10);
      CHECK(std::abs(integral - (10 + std::sqrt(std::numbers::pi))) < 1e-15 / width);  // the lags are rounded
    }
  }
}

TEST_CASE("cancellation in a 0/0 at a listed lag is not taken for a peak") {
  const Kernel kernel = function_kernel([](double t) { return (t - 1 - std::sin(t - 1)) / std::pow(t - 1, 3); }, {1});
  double exact = 0;  // the Taylor series, integrated from −1 to 4
  for (int n = 0; n < 20; ++n) {
    exact += (n % 2 == 0 ? 1 : -1) * (std::pow(4, 2 * n + 1) + 1) / (2 * n + 1) / std::tgamma(2 * n + 4);
  }
  for (const int variant : {0, 1}) CHECK(std::abs(profile_of(kernel, 5, variant).integral(5) - exact) < 1e-11);
}

TEST_CASE("rounding noise leaves the pieces of a long oscillation of like width") {
  // The history takes a piece under a tenth of the mean for a narrow feature, and then gives up its fast ways.
  const Kernel chirp = function_kernel([](double t) { return std::cos(t * t / 20000) / (1 + t); });
  for (const int variant : {0, 1}) {
    const KernelProfile profile = profile_of(chirp, 20000, variant);
    CHECK(profile.smooth_span(100) > 20000 / static_cast<double>(profile.joints().size()) / 10);
  }
}
