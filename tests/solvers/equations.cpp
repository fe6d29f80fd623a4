// Each class of equation through the C++ API, against closed forms.
#include <numbers>
#include <tuple>

#include "libsincconv/paper_examples.hpp"
#include "support.hpp"

namespace {

using namespace sincconv;
using namespace support;
using std::numbers::pi;

GeneralEquation convolution(const Kernel& kernel, const std::function<double(double)>& g, double end) {
  return {.interval = {0, end},
          .memory = {{kernel}},
          .residual = [](double, In z, In v, Out r) { r[0] = z[0] - v[0]; },
          .integrands = [g](double t, In, In, Out out) { out[0] = g(t); }};
}

}  // namespace

TEST_CASE("the paper's nine examples solve to ten digits, from the kernel and from its transform") {
  for (int number = 1; number <= 9; ++number) {
    CAPTURE(number);
    const paper::Example example = paper::example(number);
    CHECK(converged_error(solve(convolution(example.function, example.g, 2)), example.exact) < 1e-10);
    CHECK(converged_error(solve(convolution(example.transform, example.g, 2)), example.exact) < 1e-10);
  }
}

TEST_CASE("relaxation meets every tolerance, and the estimate covers the error") {
  for (int digits = 2; digits <= 13; ++digits) {
    CAPTURE(digits);
    const double tolerance = std::pow(10, -digits);
    for (const double rate : {1.0, 20.0}) {
      const Solution solution = solve(relaxation(1, rate), {.tolerance = tolerance});
      const double error = converged_error(solution, [&](double t) { return relaxed(rate * rate * t); });
      CHECK(solution.error_estimate() <= tolerance);
      CHECK(error <= solution.error_estimate() + 1e-14);
    }
  }
}

TEST_CASE("many times are sampled at once, in any order") {
  FractionalOde ode = relaxation(300);
  ode.initial = {1, -2};
  ode.rhs = [](double, In y, Out f) { f[0] = -y[0], f[1] = -y[1]; };
  std::vector<double> times{300, 0, 1e-9, 7, 7};
  for (int i = 0; i <= 500; ++i) times.push_back(300 * std::pow(i / 500.0, 3));
  const Solution solution = solve(ode);
  const std::vector<double> values = solution.sample(times);
  REQUIRE(values.size() == 2 * times.size());
  for (std::size_t i = 0; i < times.size(); ++i) {
    CHECK(std::abs(values[2 * i] - relaxed(times[i])) + std::abs(values[2 * i + 1] + 2 * relaxed(times[i])) < 1e-10);
  }
  times.push_back(301);
  CHECK_THROWS_AS(std::ignore = solution.sample(times), std::out_of_range);
}

TEST_CASE("Caputo equations of orders from 0.02 to above 2 solve, from any start and in any units") {
  for (const double order : {0.02, 0.3, 1.0, 1.6, 2.5}) {
    for (const double unit : {1e-20, 1.0, 1e20}) {
      CAPTURE(order);
      CAPTURE(unit);
      const auto exact = [=](double t) { return unit * (1 + std::pow(t + 3, order + 1)); };
      const auto rhs = [=](double t, In y, Out f) {
        f[0] = unit * std::tgamma(order + 2) * (t + 3) + (exact(t) * exact(t) - y[0] * y[0]) / unit;
      };
      const std::vector<double> slopes(static_cast<std::size_t>(std::ceil(order)) - 1);
      const FractionalOde ode{
          .interval = {-3, -2}, .orders = {order}, .initial = {unit}, .rhs = rhs, .initial_derivatives = {slopes}};
      CHECK(converged_error(solve(ode), exact) < 1e-10);
    }
  }
}

TEST_CASE("a system takes one order for each unknown, with or without a Jacobian") {
  FractionalOde ode{.interval = {0, 3}, .orders = {0.5, 1}, .initial = {1, 0}, .rhs = [](double t, In y, Out f) {
                      f[0] = -y[0] + y[1] - std::sin(t);
                      f[1] = std::cos(t) + y[0] * y[0] - relaxed(t) * relaxed(t);
                    }};
  const Solution plain = solve(ode);
  ode.jacobian = [](double, In y, Out slopes) { slopes[0] = -1, slopes[1] = 1, slopes[2] = 2 * y[0]; };
  const Solution exact_slopes = solve(ode);
  for (const Solution& solution : {plain, exact_slopes}) {
    CHECK(converged_error(solution, relaxed) < 1e-10);
    CHECK(converged_error(
              solution, [](double t) { return std::sin(t); }, 1) < 1e-10);
  }
  CHECK(exact_slopes.stats().evaluations < plain.stats().evaluations);
}

TEST_CASE("Volterra equations of the second kind solve, linear and nonlinear") {
  VolterraEquation equation{
      .interval = {0, 5}, .kernel = -1.0 * fractional_kernel(0.5), .forcing = [](double) { return 1.0; }};
  CHECK(converged_error(solve(equation), relaxed) < 1e-10);
  equation.forcing = [](double t) { return std::sqrt(t) + std::pow(t, 1.5) / std::tgamma(2.5); };
  equation.integrand = [](double, double u) { return u * u; };
  CHECK(converged_error(solve(equation), [](double t) { return std::sqrt(t); }) < 1e-10);
}

TEST_CASE("Volterra equations of the first kind solve, with smooth kernels and with unbounded solutions") {
  const VolterraEquation smooth{
      .interval = {0, 4}, .kind = Kind::first, .kernel = exponential_kernel(1), .forcing = [](double t) {
        return std::sin(t);
      }};
  CHECK(converged_error(solve(smooth), [](double t) { return std::sin(t) + std::cos(t); }) < 1e-10);

  const Solution abel = solve(VolterraEquation{
      .interval = {0, 4}, .kind = Kind::first, .kernel = fractional_kernel(0.5), .forcing = [](double) {
        return 1.0;
      }});
  for (const double t : {1e-30, 1e-10, 1e-3, 1.0, 4.0}) CHECK(std::abs(abel(t)[0] * std::sqrt(pi * t) - 1) < 1e-10);
  CHECK(abel(0)[0] == INFINITY);
}

TEST_CASE("a constraint of index 1 solves on the branch of its guess") {
  GeneralEquation equation{.interval = {0, 2},
                           .unknowns = 2,
                           .memory = {{fractional_kernel(0.5), 1}},
                           .residual =
                               [](double, In z, In v, Out r) {
                                 r[0] = z[0] + v[0];
                                 r[1] = z[1] * z[1] - v[0];
                               },
                           .integrands = [](double, In z, In, Out g) { g[0] = z[0]; }};
  for (const double sign : {1.0, -1.0}) {
    equation.guess = {0, 2 * sign};
    CHECK(converged_error(
              solve(equation), [&](double t) { return sign * std::sqrt(relaxed(t)); }, 1) < 1e-10);
  }
}

TEST_CASE("complex equations solve, with a complex kernel too") {
  constexpr Complex i(0, 1);
  const ComplexFractionalOde fast{
      .interval = {0, 1}, .orders = {1}, .initial = {1}, .rhs = [=](double, auto y, auto f) {
        f[0] = 60.0 * i * y[0];
      }};
  CHECK(converged_error(solve(fast), [&](double t) { return std::exp(60 * t * i); }) < 1e-10);
  const ComplexVolterraEquation turning{
      .interval = {0, 2}, .kernel = exponential_kernel(3.0 * i), .forcing = [](double) { return Complex(1); }};
  const Complex rate = 1.0 - 3.0 * i;
  CHECK(converged_error(solve(turning), [&](double t) { return 1.0 + (std::exp(rate * t) - 1.0) / rate; }) < 1e-10);
}

TEST_CASE("a complex kernel may be any function, in the general form too") {
  // z + k ∗ z = 1 with k = exp(−3it), so z = (3i + exp(−(1 + 3i)t))/(1 + 3i).
  const Complex rate(1, 3);
  const ComplexGeneralEquation equation{
      .interval = {0, 4},
      .memory = {{complex_function_kernel([](double t) { return std::polar(1.0, -3 * t); })}},
      .residual = [](double, auto z, auto v, auto r) { r[0] = z[0] + v[0] - 1.0; },
      .integrands = [](double, auto z, auto, auto g) { g[0] = z[0]; }};
  CHECK(converged_error(solve(equation), [&](double t) { return (rate - 1.0 + std::exp(-rate * t)) / rate; }) < 1e-10);
}

TEST_CASE("two delays at once follow the method of steps") {
  const FractionalOde ode{.interval = {0, 2.5},
                          .orders = {0.5},
                          .initial = {1},
                          .rhs = [](double, In y, Out f) { f[0] = -y[1] + 0.5 * y[2]; },
                          .delays = {1, 1.5},
                          .history = [](double, Out y) { y[0] = 1; }};
  const auto exact = [](double t) {
    const auto ramp = [t](double from, double p) { return std::pow(std::max(t - from, 0.0), p) / std::tgamma(1 + p); };
    return 1 - 0.5 * (ramp(0, 0.5) - ramp(1, 1) + 0.5 * ramp(1.5, 1) + ramp(2, 1.5));
  };
  CHECK(converged_error(solve(ode), exact) < 1e-10);
}

TEST_CASE("a jump is followed, whether or not it is listed") {
  FractionalOde ode{.interval = {0, 2}, .orders = {0.5}, .initial = {0}, .rhs = [](double t, In y, Out f) {
                      f[0] = (t < 0.7 ? 1 : 0) - y[0];
                    }};
  const auto exact = [](double t) { return (t > 0.7 ? relaxed(t - 0.7) : 1) - relaxed(t); };
  const Solution found = solve(ode, {.tolerance = 1e-6});
  CHECK(converged_error(found, exact) < 1e-6);
  ode.breakpoints = {0.7};
  const Solution told = solve(ode);
  CHECK(converged_error(told, exact) < 1e-10);
  CHECK(told.stats().panels < found.stats().panels);
}

TEST_CASE("a callback with a root at a breakpoint ends soon, however tight the tolerance") {
  const auto root = [](double t, In y, Out f) { f[0] = std::pow(std::max(t - 0.3, 0.0), 0.2) - 100 * y[0]; };
  const FractionalOde ode{.interval = {0, 1}, .orders = {0.2}, .initial = {0}, .rhs = root, .breakpoints = {0.3}};
  const Stats stats = solve(ode, {.tolerance = 1e-12}).stats();
  CHECK(stats.evaluations < 1'000'000);
}

TEST_CASE("a narrow pulse in a callback is not stepped over") {
  const FractionalOde ode{.interval = {0, 100}, .orders = {1}, .initial = {1}, .rhs = [](double t, In, Out f) {
                            f[0] = 10 * std::exp(-100 * (t - 61.3) * (t - 61.3));
                          }};
  const auto exact = [](double t) { return 1 + std::sqrt(pi) / 2 * std::erfc(10 * (61.3 - t)); };
  CHECK(converged_error(solve(ode), exact) < 1e-10);
}

TEST_CASE("a table forces an equation to the tolerance of its interpolant") {
  const Table load({0, 0.25, 1, 3}, {0, 1, -0.5, -0.5});
  const FractionalOde ode{.interval = {0, 3},
                          .orders = {0.3},
                          .initial = {0},
                          .rhs = [&](double t, In, Out f) { f[0] = load(t); },
                          .breakpoints = {load.times().begin(), load.times().end()}};
  const auto exact = [](double t) {
    const auto ramp = [t](double from) { return std::pow(std::max(t - from, 0.0), 1.3) / std::tgamma(2.3); };
    return 4 * ramp(0) - 6 * ramp(0.25) + 2 * ramp(1);
  };
  CHECK(converged_error(solve(ode), exact) < 1e-10);
}

TEST_CASE("ten times the rows of a table take ten times the work") {
  const auto work = [](int rows) {
    std::vector<double> times;
    std::vector<double> values;
    for (int i = 0; i <= rows; ++i) {
      times.push_back(i);
      values.push_back(i % 2);
    }
    const Table zigzag(times, values);
    const auto rhs = [&](double t, In, Out f) { f[0] = zigzag(t); };
    const Solution solution = solve(
        FractionalOde{.interval = {0, times.back()}, .orders = {0.5}, .initial = {0}, .rhs = rhs, .breakpoints = times},
        {.tolerance = 1e-6});
    double exact = std::pow(rows, 1.5);
    for (int i = 1; i < rows; ++i) exact += (i % 2 == 0 ? 2 : -2) * std::pow(rows - i, 1.5);
    CHECK(solution(rows)[0] == doctest::Approx(exact / std::tgamma(2.5)).epsilon(1e-6));
    return solution.stats().evaluations;
  };
  CHECK(work(2000) <= 12 * work(200));
}
