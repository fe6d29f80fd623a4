// Long records. The expected values are sums of closed-form responses to each row.
#include <doctest/doctest.h>

#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <random>
#include <thread>
#include <vector>

#include "support.hpp"

namespace {

using namespace sincconv;
using support::converged_error;
using support::In;
using support::Out;
using Wide = long double;

constexpr std::size_t rows = 300;
constexpr std::size_t few_panels = rows / 2;

Table record(Interpolation interpolation, double start = 0) {
  std::mt19937 random(3);
  const auto draw = [&] { return static_cast<double>(random() % 1000) / 1000; };
  std::vector<double> times{start};
  std::vector<double> values{1};
  while (times.size() < rows) {
    times.push_back(times.back() + 1e-3 + 0.1 * draw() * draw());
    values.push_back(std::sin(times.back()) + draw());
  }
  return {times, values, interpolation};
}

/// The response to a held or linear table, from those to a step and to a ramp.
double superpose(const Table& u, double t, const std::function<Wide(Wide)>& step,
                 const std::function<Wide(Wide)>& ramp = {}) {
  const auto times = u.times();
  Wide sum = 0;
  for (std::size_t row = 0; row + 1 < times.size() && times[row] <= t; ++row) {
    const std::size_t k = u.interpolation() == Interpolation::linear ? 1 : 0;
    const Wide change = Wide{u.piece(row)[k]} - (row == 0 ? 0 : u.piece(row - 1)[k]);
    sum += change * (k == 1 ? ramp : step)(Wide{t} - times[row]);
    if (row == 0 && k == 1) sum += u.piece(0)[0] * step(Wide{t} - times[0]);
  }
  return static_cast<double>(sum);
}

/// y under D^½ y + y = u from rest.
double filtered(const Table& u, double t) {
  const auto step = [](Wide x) { return 1 - std::exp(x) * std::erfc(std::sqrt(x)); };
  return superpose(u, t, step, [&](Wide x) { return x + step(x) - 2 * std::sqrt(x / std::numbers::pi_v<Wide>); });
}

template <class Equation>
Equation on(const Table& u, Equation equation) {
  equation.interval = {u.times().front(), u.times().back()};
  equation.breakpoints.assign(u.times().begin(), u.times().end());
  return equation;
}

FractionalOde filter(const Table& u, double initial = 0) {
  return on(u, FractionalOde{
                   .orders = {0.5}, .initial = {initial}, .rhs = [u](double t, In y, Out f) { f[0] = u(t) - y[0]; }});
}

}  // namespace

TEST_CASE("a linear equation needs no panel for each row of a record, and its estimate holds") {
  for (const auto interpolation : {Interpolation::hold, Interpolation::linear}) {
    for (const auto& [start, tolerance] : {std::pair{0.0, 1e-12}, {-3.0, 1e-5}, {1e6, 1e-9}}) {
      CAPTURE(start);
      const Table u = record(interpolation, start);
      const Solution solution = solve(filter(u, 2), {.tolerance = tolerance});
      const auto exact = [&, from = start](double t) { return 2 * support::relaxed(t - from) + filtered(u, t); };
      CHECK(converged_error(solution, exact) <= solution.error_estimate());
      CHECK(solution.error_estimate() <= tolerance);
      CHECK(solution.stats().panels < few_panels);
    }
  }
}

TEST_CASE("a record rings an oscillator, and a complex one") {
  const Table u = record(Interpolation::hold);
  const auto rhs = [&](double t, In y, Out f) { f[0] = u(t) - 100 * y[0]; };
  const Solution real =
      solve(on(u, FractionalOde{.orders = {2}, .initial = {0}, .rhs = rhs, .initial_derivatives = {{0}}}));
  const auto ringing = [](Wide x) { return (1 - std::cos(10 * x)) / 100; };
  CHECK(converged_error(real, [&](double t) { return superpose(u, t, ringing); }) < 1e-10);
  CHECK(real.stats().panels < few_panels);

  const auto turn = [&](double t, std::span<const Complex> y, std::span<Complex> f) {
    f[0] = u(t) + Complex(0, 1) * y[0];
  };
  const ComplexSolution complex = solve(on(u, ComplexFractionalOde{.orders = {1}, .initial = {0}, .rhs = turn}));
  const auto exact = [&](double t) {
    return Complex(superpose(u, t, [](Wide x) { return std::sin(x); }),
                   superpose(u, t, [](Wide x) { return 1 - std::cos(x); }));
  };
  CHECK(converged_error(complex, exact) < 1e-10);
  CHECK(complex.stats().panels < few_panels);
}

TEST_CASE("callbacks that only look linear with constant coefficients are not taken for such") {
  const Table u = record(Interpolation::linear);
  const auto times = u.times();
  // The extra term vanishes on the solution y, and so does not change it. But y is no part of the forcing at y = 0.
  const auto check = [&](const std::function<double(double, double)>& extra) {
    FractionalOde ode = on(u, FractionalOde{.orders = {1}, .initial = {0}});
    const auto exact = [&](double t) { return superpose(u, t, std::identity(), [](Wide x) { return x * x / 2; }); };
    ode.rhs = [&](double t, In y, Out f) { f[0] = u(t) + extra(t, y[0]) - extra(t, exact(t)); };
    const Solution solution = solve(ode, {.tolerance = 1e-8});
    CHECK(converged_error(solution, exact) < 1e-8);
    CHECK(solution.stats().panels >= rows - 1);
  };
  check([&](double t, double y) { return t > times[40] && t < times[41] ? -y : 0; });
  check([](double, double y) { return -std::exp(-16 * (y - 3) * (y - 3)); });
}

TEST_CASE("a nonlinear equation takes few nodes for each row, under a power and under another singular kernel") {
  const Table u = record(Interpolation::linear);
  const auto exact = [&](double t) { return filtered(u, t); };
  // The cubes cancel on the solution. Each is needed many times, and costs a sum over all rows.
  std::map<double, double> cubes;
  const auto g = [&](double t, double y) {
    const auto [cube, is_new] = cubes.try_emplace(t);
    if (is_new) cube->second = std::pow(exact(t), 3);
    return u(t) - y + cube->second - y * y * y;
  };
  const Kernel as_function = function_kernel([](double t) { return 1 / std::sqrt(std::numbers::pi * t); });
  for (const Kernel& kernel : {fractional_kernel(0.5), as_function}) {
    VolterraEquation equation = on(u, VolterraEquation{.kernel = kernel, .integrand = g});
    equation.interval.end = u.times()[40];
    const Solution solution = solve(equation);
    CHECK(converged_error(solution, exact) <= solution.error_estimate());
    CHECK(solution.stats().nodes < 50 * 40);
  }
}

TEST_CASE("a kernel printed to six digits, on the rows of a record, takes no more than a panel for each") {
  constexpr std::size_t count = 5000;
  std::vector<double> times;
  std::vector<double> k;
  std::vector<double> g;
  for (std::size_t i = 0; i <= count; ++i) {
    times.push_back(10 * (static_cast<double>(i) / count));
    const double digits = times[i] > 9 ? 1e7 : 1e6;
    k.push_back(std::round(digits / (1 + times[i])) / digits);
    g.push_back(1 + static_cast<double>(i * i % 7));
  }
  const Table u(times, g);
  const auto integrand = [&](double t, double) { return u(t); };
  const Solution solution =
      solve(on(u, VolterraEquation{.kernel = table_kernel(Table(times, k)), .integrand = integrand}));
  Wide exact = 0;  // the integral of a product of two lines on each row
  for (std::size_t i = 0; i < count; ++i) {
    exact += k[count - i] * (2 * g[i] + g[i + 1]) + k[count - i - 1] * (g[i] + 2 * g[i + 1]);
  }
  CHECK(std::abs(solution(10)[0] / static_cast<double>(exact / 6 * 10 / count) - 1) < 1e-10);
  CHECK(solution.stats().panels <= count);
}

TEST_CASE("threads read the solution on a record in any order") {
  const Table u = record(Interpolation::cubic);
  const Solution solution = solve(filter(u));
  REQUIRE(solution.stats().panels < few_panels);
  std::vector<double> together;
  std::thread thread([&] { together = solution.sample(u.times()); });
  std::vector<double> alone(rows);
  for (std::size_t row = rows; row-- > 0;) alone[row] = solution(u.times()[row])[0];
  thread.join();
  CHECK(alone == together);
}

TEST_CASE("a solve on a record can be cancelled") {
  const Solution solution =
      solve(filter(record(Interpolation::linear)), {.progress = [](const Progress&) { return false; }});
  CHECK(solution.status() == Status::cancelled);
}
