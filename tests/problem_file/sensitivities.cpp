// How the equations of sensitivities are solved beside the problem's own. The cases under tests/cases/fit check the
// rules that derive them.
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "solving.hpp"

using namespace support;

// With y = 1 + t^a the nonlinear terms cancel, and dy/da = t^a·log t.
TEST_CASE("the derivative by an order starts on a graded panel, and meets the tolerance down to the start") {
  const auto file = ProblemFile::parse(
      scalar("D(y, a) + y^3 = gamma(1 + a) + (1 + t^a)^3", "parameters: {a: 0.5}\ninitial: {y: 1}", "[0, 2]"));
  for (const double a : {0.2, 0.39, 0.8}) {
    for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
      std::string first;
      const auto trace = [&](const sincconv::PanelTrace& panel) {
        if (panel.accepted && first.empty()) first = panel.rule;
      };
      const auto solution = sincconv::solve(file.with({{"a", a}}).with_sensitivities({"a"}).problem(),
                                            {.tolerance = tolerance, .trace = trace});
      REQUIRE(solution.ok());
      CHECK(first == "graded");
      const double largest = std::max(1 / (a * std::exp(1.0)), std::pow(2, a) * std::log(2));
      for (int k = 0; k < 300; ++k) {
        const double t = 2 * std::exp(-1e-3 * k * k);
        CHECK(std::abs(solution(t)[1] - std::pow(t, a) * std::log(t)) < tolerance * largest);
      }
    }
  }
}

// The logistic equation, whose derivatives have closed forms.
TEST_CASE("the sensitivities of a nonlinear problem take one Newton step on each panel") {
  const auto file =
      ProblemFile::parse(scalar("y' = r*y*(1 - y/K)", "parameters: {r: 2, K: 3, c: 0.01}\ninitial: {y: c}", "[0, 6]"));
  for (const double tolerance : {1e-3, 1e-6, 1e-10, 1e-12}) {
    const auto solution = sincconv::solve(file.with_sensitivities({"r", "K", "c"}).problem(), {.tolerance = tolerance});
    REQUIRE(solution.ok());
    for (int k = 0; k <= 60; ++k) {
      const double t = 0.1 * k;
      const double decay = std::exp(-2 * t);
      const double square = std::pow(1 + 299 * decay, 2);
      const std::vector<double> row = solution(t);
      CHECK(std::abs(row[1] - 897 * t * decay / square) < tolerance * 2.1);
      CHECK(std::abs(row[2] - (1 - decay) / square) < tolerance);
      CHECK(std::abs(row[3] - 9e4 * decay / square) < tolerance * 75);
    }
  }
}

// The solution rests, so only its derivatives by the initial values show the spiral exp((5 ± 200i)·t).
TEST_CASE("a fast, growing oscillation is followed in a system with many sensitivities") {
  const auto file = ProblemFile::parse(
      "interval: [0, 8]\nunknowns: [x, y]\nparameters: {p: 0, q: 0, u: 0, v: 0, w: 0}\n"
      "equations:\n  - x' = 5*x - 200*y - x^3 + 1e-9*u + v\n  - y' = 200*x + 5*y + w\ninitial: {x: p, y: q}\n");
  const auto solution =
      sincconv::solve(file.with_sensitivities({"u", "v", "w", "q", "p"}, {"x"}).problem(), {.tolerance = 1e-4});
  REQUIRE(solution.ok());
  CHECK(std::abs(solution(8).back() - std::exp(40.0) * std::cos(1600.0)) < 1e-4 * std::exp(40.0));
}

TEST_CASE("a kernel that only a sensitivity brings is named as such when it is refused") {
  const auto file = ProblemFile::parse(
      scalar("y = 1 - conv(K, y)", "parameters: {d: 0.5}\nkernels:\n  K: {laplace: exp(-d*s)/sqrt(s + 1)}"));
  CHECK(sincconv::solve(file.problem()).ok());
  const auto solution = sincconv::solve(file.with_sensitivities({"d"}).problem());
  CHECK(solution.status() == sincconv::Status::invalid_kernel);
  CHECK(solution.message().find("derivative of a kernel by a parameter") != std::string::npos);
}
