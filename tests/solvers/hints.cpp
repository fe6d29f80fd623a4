// What a caller can tell the solver about callbacks, whose expressions it cannot see.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <span>
#include <stdexcept>

#include "sincconv/solve.hpp"

using namespace sincconv;

TEST_CASE("a waypoint shows a pulse in time that is far narrower than any scan") {
  constexpr double width = 1e-5;
  FractionalOde ode{.interval = {0, 10}, .orders = {1}, .initial = {0}};
  ode.rhs = [](double t, std::span<const double>, std::span<double> out) {
    out[0] = 1 + std::exp(-std::pow((t - 6.3) / width, 2)) / width;
  };
  const auto solution = solve(ode, {.tolerance = 1e-7, .waypoints = {6.3}});
  REQUIRE(solution.ok());
  CHECK(std::abs(solution(10)[0] - 10 - std::sqrt(std::numbers::pi)) < 1e-6);
  CHECK_THROWS_AS(solve(ode, {.waypoints = {NAN}}), std::invalid_argument);
}

TEST_CASE("a root function shows a switch that an unknown only grazes") {
  constexpr double level = 0.99999;
  FractionalOde ode{.interval = {0, 7}, .orders = {1}, .initial = {0, 0}};
  ode.rhs = [](double t, std::span<const double> y, std::span<double> out) {
    out[0] = std::cos(t);
    out[1] = y[0] > level ? 1 : 0;
  };
  Options options{.tolerance = 1e-6};
  options.roots.emplace_back([](double, std::span<const double> y) { return y[0] - level; });
  const auto solution = solve(ode, options);
  REQUIRE(solution.ok());
  CHECK(std::abs(solution(7)[1] / (2 * std::acos(level)) - 1) < 1e-6);
  options.roots.emplace_back();
  CHECK_THROWS_AS(solve(ode, options), std::invalid_argument);
}
