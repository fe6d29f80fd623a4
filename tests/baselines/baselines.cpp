#include "sincconv/baselines.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <stdexcept>

using namespace sincconv;
using std::numbers::pi;
using In = std::span<const double>;
using Out = std::span<double>;

namespace {

const std::vector<double> times = {0, 1e-4, 0.1, 0.5, 0.5, 1.25, 2};

/// E_½(−rate·√t).
double relaxed(double t, double rate = 1) { return std::exp(rate * rate * t) * std::erfc(rate * std::sqrt(t)); }

FractionalOde relaxation() {
  return {.interval = {0, 2}, .orders = {0.5}, .initial = {1}, .rhs = [](double, In y, Out f) { f[0] = -y[0]; }};
}

/// u = f + k * u.
Problem linear(const Kernel& kernel, const std::function<double(double)>& forcing) {
  return Problem(VolterraEquation{.interval = {0, 2}, .kernel = kernel, .forcing = forcing});
}

void check(const Problem& problem, const std::function<double(double)>& exact, double allowed,
           const BaselineOptions& options, std::size_t column = 0) {
  const BaselineResult result = solve_baseline(problem, times, options);
  INFO(result.message.c_str());
  REQUIRE(result.status == BaselineStatus::no_global_estimate);
  REQUIRE(result.values.size() == times.size());
  for (std::size_t k = 0; k < times.size(); ++k) {
    CAPTURE(times[k]);
    CHECK(std::abs(result.values[k][column] - exact(times[k])) < allowed);
  }
}

void check_both(const Problem& problem, const std::function<double(double)>& exact, double allowed = 1e-7,
                std::size_t column = 0) {
  for (const Baseline method : {Baseline::cvode, Baseline::ida})
    check(problem, exact, allowed, {.method = method}, column);
}

}  // namespace

TEST_CASE("the error of both baselines follows their tolerance") {
  for (const Baseline method : {Baseline::cvode, Baseline::ida}) {
    for (const double tolerance : {1e-5, 1e-8, 1e-12}) {
      check(Problem(relaxation()), [](double t) { return relaxed(t); }, 100 * tolerance,
            {.method = method, .tolerance = tolerance});
    }
  }
}

TEST_CASE("the baselines take every order") {
  for (const double order : {0.02, 0.3, 0.999, 1.0, 1.3, 2.0, 2.5}) {
    CAPTURE(order);
    const auto forcing = [=](double t) { return t + std::pow(t, order + 1) / std::tgamma(order + 2); };
    check_both(linear(-1 * fractional_kernel(order), forcing), [](double t) { return t; });
  }
}

TEST_CASE("the baselines take tempered, oscillating and general kernels") {
  const auto one = [](double) { return 1.0; };
  check_both(linear(-1 * tempered_kernel(0.5, 3), [](double t) { return std::exp(-3 * t); }),
             [](double t) { return std::exp(-3 * t) * relaxed(t); });
  const Kernel sine = Complex(0, 0.5) * exponential_kernel({0, 1}) + Complex(0, -0.5) * exponential_kernel({0, -1});
  check_both(linear(sine, one), [](double t) { return 1 + t * t / 2; });
  check_both(linear(function_kernel([](double t) { return std::sin(t); }), one),
             [](double t) { return 1 + t * t / 2; });
  check_both(linear(function_kernel([](double t) { return -1 / std::sqrt(pi * t); }), one),
             [](double t) { return relaxed(t); });
}

TEST_CASE("the baselines start again at a breakpoint, and give the value after the jump") {
  const VolterraEquation equation{.interval = {0, 2},
                                  .kernel = -1 * fractional_kernel(0.5),
                                  .forcing = [](double t) { return t < 0.5 ? 0.0 : 1.0; },
                                  .breakpoints = {0.5}};
  check_both(Problem(equation), [](double t) { return t < 0.5 ? 0 : relaxed(t - 0.5); });
}

TEST_CASE("the accuracy of the baselines does not depend on the units of a solution that starts at zero") {
  FractionalOde ode = relaxation();
  ode.initial = {0};
  ode.rhs = [](double, In y, Out f) { f[0] = 1e-12 - y[0]; };
  check_both(
      Problem(ode), [](double t) { return 1e-12 * (1 - relaxed(t)); }, 1e-19);
}

TEST_CASE("the baselines solve a stiff sparse system in any numbering, by differences") {
  constexpr std::size_t size = 41;
  const auto place = [](std::size_t i) { return 17 * i % size; };
  const double coupling = 1 / std::pow(2 * std::sin(pi / (2 * (size + 1))), 2);  // the slowest mode then has rate 1
  FractionalOde ode = relaxation();
  ode.initial.resize(size);
  for (std::size_t i = 0; i < size; ++i) {
    ode.initial[place(i)] = std::sin(pi * static_cast<double>(i + 1) / (size + 1));
    for (std::size_t j = i > 0 ? i - 1 : 0; j < std::min(i + 2, size); ++j)
      ode.sparsity.push_back({place(i), place(j)});
  }
  ode.rhs = [=](double, In u, Out f) {
    for (std::size_t i = 0; i < size; ++i) {
      f[place(i)] = coupling * ((i > 0 ? u[place(i - 1)] : 0) - 2 * u[place(i)] + (i + 1 < size ? u[place(i + 1)] : 0));
    }
  };
  check_both(
      Problem(ode), [](double t) { return relaxed(t); }, 1e-7, place(size / 2));
  const BaselineResult result = solve_baseline(Problem(ode), times);
  CHECK(result.evaluations < 4 * result.steps);  // so the band was found: dense differences would take 41 each time
}

TEST_CASE("IDA takes an implicit equation that CVODE declines") {
  const GeneralEquation equation{
      .interval = {0, 2},
      .memory = {{fractional_kernel(0.5), 1}},
      .residual = [](double, In z, In v, Out r) { r[0] = std::sinh(z[0]) + std::sinh(v[0]); },
      .integrands = [](double, In z, In, Out g) { g[0] = z[0]; }};
  check(Problem(equation), [](double t) { return -relaxed(t); }, 1e-7, {.method = Baseline::ida});
  const BaselineResult declined = solve_baseline(Problem(equation), times);
  CHECK(declined.status == BaselineStatus::not_applicable);
  CHECK(declined.message.c_str() == doctest::Contains("try ida"));
}

TEST_CASE("where no baseline applies, the message says why") {
  const auto reason = [](const Problem& problem) {
    const BaselineResult result = solve_baseline(problem, times, {.method = Baseline::ida});
    CHECK(result.status == BaselineStatus::not_applicable);
    CHECK(solve_baseline(problem, times, {.method = Baseline::cvode}).message == result.message);
    return doctest::String(result.message.c_str());
  };
  const auto ramp = [](double t) { return t; };
  CHECK(reason(linear(fractional_kernel(0.5).delayed(1), ramp)) == doctest::Contains("delay"));
  CHECK(reason(linear(function_kernel([](double t) { return t < 1 ? 1 : 0; }, {1}), ramp)) ==
        doctest::Contains("no sum"));
  CHECK(reason(Problem(VolterraEquation{
            .interval = {0, 2}, .kind = Kind::first, .kernel = fractional_kernel(0.5), .forcing = ramp})) ==
        doctest::Contains("first kind"));
}

TEST_CASE("a baseline that stops early keeps the values that it reached") {
  for (const Baseline method : {Baseline::cvode, Baseline::ida}) {
    FractionalOde ode = relaxation();
    ode.orders = {1};
    ode.rhs = [](double, In y, Out f) { f[0] = y[0] * y[0]; };
    const BaselineResult blown = solve_baseline(Problem(ode), times, {.method = method});
    CHECK(blown.status == BaselineStatus::failed);
    CHECK(blown.values.size() == 5);

    const Problem problem(relaxation());
    CHECK(solve_baseline(problem, times, {.method = method, .max_steps = 10}).status == BaselineStatus::failed);
    const auto halfway = [](const Progress& progress) { return progress.fraction < 0.5; };
    CHECK(solve_baseline(problem, times, {.method = method, .progress = halfway}).status == BaselineStatus::cancelled);

    ode.rhs = [](double t, In, Out f) { f[0] = t < 1 ? 1 : throw std::domain_error("from the callback"); };
    CHECK_THROWS_AS(solve_baseline(Problem(ode), times, {.method = method}), std::domain_error);
  }
}

TEST_CASE("the baselines refuse misuse") {
  const Problem problem(relaxation());
  CHECK_THROWS_AS(solve_baseline(problem, std::vector{1.0, 0.5}), std::invalid_argument);
  CHECK_THROWS_AS(solve_baseline(problem, std::vector{3.0}), std::invalid_argument);
  CHECK_THROWS_AS(solve_baseline(problem, times, {.tolerance = 0}), std::invalid_argument);
}
