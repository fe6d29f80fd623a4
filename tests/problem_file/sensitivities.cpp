// How the equations of sensitivities are kept, and solved beside the problem's own. The cases under tests/cases/fit
// check the rules that derive them.
#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>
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

TEST_CASE("a parameter may be called s, like the variable of a transform") {
  const auto file =
      ProblemFile::parse(scalar("D(y, s) = gamma(1 + s)",
                                "parameters: {s: 0.6}\ninitial: {y: 0}\noutputs:\n  m: mittag_leffler(-t^s, s)\n"
                                "  u: I(m, s)",
                                "[0, 2]"));
  const auto solution = sincconv::solve(file.with_sensitivities({"s"}).problem());
  REQUIRE(solution.ok());
  // y = t^s, and u = 1 − m.
  CHECK(std::abs(solution(2)[3] - std::pow(2, 0.6) * std::log(2)) < 1e-9);
  CHECK(std::abs(solution(2)[4]) > 0.1);
  CHECK(std::abs(solution(2)[4] + solution(2)[5]) < 1e-9);
}

namespace {

// The last row of the solution, or the reason why there is none.
std::pair<std::vector<double>, std::string> outcome(const std::function<ProblemFile()>& make) {
  try {
    const auto solution = sincconv::solve(make().problem(), {.tolerance = 1e-5});
    REQUIRE_MESSAGE(solution.ok(), solution.message());
    return {solution(solution.interval().end), ""};
  } catch (const sincconv::InputError& error) {
    return {{}, error.what()};
  }
}

// The derivatives by a and b are asked for once, and then the parameters take each of the settings in turn.
void check_settings(const std::string& equation, const std::string& rest,
                    const std::vector<std::vector<sincconv::Setting>>& turns) {
  auto plain = ProblemFile::parse(scalar(equation, rest, "[0, 2]"));
  auto sensitive = plain.with_sensitivities({"a", "b"});
  std::size_t solved = 0;
  for (const auto& settings : turns) {
    INFO(equation, " with ", settings.front().name, " = ", settings.front().expression);
    plain = plain.with(settings);
    const auto kept = outcome([&] { return sensitive = sensitive.with(settings); });
    const auto fresh = outcome([&] { return plain.with_sensitivities({"a", "b"}); });
    CHECK(kept == fresh);
    if (!kept.first.empty()) ++solved;
  }
  // Two equal refusals compare no numbers.
  CHECK_MESSAGE(2 * solved > turns.size(), equation);
}

}  // namespace

TEST_CASE("new values of the parameters give the sensitivities that deriving anew would give") {
  const std::string rest = "parameters: {a: 0.7, b: 0.4, c: 2}\ninitial: {y: 1, y': 0}";
  SUBCASE("orders that keep their places, swap them, meet, and pass a whole number") {
    const std::vector<std::vector<sincconv::Setting>> orders{{{"a", 0.8}}, {{"b", 0.1}}, {{"b", 0.9}}, {{"a", 0.9}},
                                                             {{"a", 0.6}}, {{"a", 1}},   {{"a", 1.3}}, {{"b", 0.3}},
                                                             {{"a", 1.5}}, {{"b", 1.2}}, {{"b", 1}},   {{"b", 0.2}}};
    for (const char* equation : {"D(y, a) + D(y, b) = -c*y", "D(y, a) + I(y, b) = D(sin(t), b)",
                                 "D(y, a) + D(y + y^3/9, b/2) = -y", "D(y, a) + D(y, b) = step(t - 1) - y"}) {
      check_settings(equation, rest, orders);
    }
  }
  SUBCASE("a term that is switched off and on") {
    check_settings("D(y, a) + b*D(y, 1.5) + c*sqrt(y) = 2", rest, {{{"b", 0}}, {{"b", 0.5}}, {{"c", 0}}, {{"c", 1}}});
  }
  SUBCASE("a parameter that comes to follow another, and stops") {
    check_settings("D(y, a) = -c*y + b", rest,
                   {{{"c", "3*a"}}, {{"a", 0.5}}, {{"c", "a^2"}}, {{"a", 0.6}}, {{"c", 1}}});
  }
  SUBCASE("a problem that becomes complex") {
    check_settings("D(y, a) = -c*abs(y - b)", rest, {{{"c", "1 + i"}}, {{"c", 1}}});
  }
  SUBCASE("values that the rules write into the equations") {
    const std::vector<std::vector<sincconv::Setting>> values{{{"b", 0.6}}, {{"c", 0.5}}, {{"b", 2.5}}, {{"b", 1.5}}};
    for (const char* equation : {"D(y, a) = step(t - b) - y", "y' = -a*y(t - b)", "D(y, a) = -y/gamma(b*c)",
                                 "D(y, a) = 1 - y^b", "y' = a*step(c - y) + b", "y' = -a*y + besselj(c, b*t)"}) {
      check_settings(equation, "parameters: {a: 0.7, b: 0.4, c: 2}\ninitial: {y: 1}\nhistory: {y: 1}", values);
    }
  }
}
