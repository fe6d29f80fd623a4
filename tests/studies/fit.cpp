#include "sincconv/fit.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <string>
#include <vector>

using namespace sincconv;

namespace {

ProblemFile model(const std::string& parameters, const std::string& equation,
                  const std::string& rest = "initial: {y: 1}") {
  return ProblemFile::parse("interval: [0, 4]\nunknowns: [y]\nparameters: {" + parameters + "}\nequations:\n  - " +
                            equation + "\n" + rest + "\n");
}

Observation measured(const std::function<double(double)>& truth, int count = 16, const std::string& match = "y") {
  Observation observation{.match = match};
  for (int i = 1; i <= count; ++i) {
    observation.times.push_back(4.0 * i / count);
    observation.values.push_back(truth(observation.times.back()));
  }
  return observation;
}

bool warns(const FitResult& result, const std::string& words) {
  return std::ranges::any_of(result.warnings,
                             [&](const std::string& text) { return text.find(words) != std::string::npos; });
}

bool near(double value, double wanted, double tolerance = 1e-6) {
  return std::abs(value - wanted) <= tolerance * std::abs(wanted);
}

/// The solution of D(y, 1/2) = −k·y from 1.
double relaxed(double k, double t) { return std::exp(k * k * t) * std::erfc(k * std::sqrt(t)); }

}  // namespace

TEST_CASE("the 95% intervals of 200 noisy records cover the true parameters") {
  const ProblemFile file = model("a: 0.55, k: 0.9", "D(y, a) = -k*y");
  const std::array truth{0.5, 0.8};
  std::mt19937 generator(7);  // NOLINT(cert-msc51-cpp): results must repeat
  const auto uniform = [&] { return (static_cast<double>(generator()) + 0.5) / (std::mt19937::max() + 1.0); };
  std::array covered{0, 0};
  for (int record = 0; record < 200; ++record) {
    const Observation data = measured(
        [&](double t) {
          const double radius = std::sqrt(-2 * std::log(uniform()));
          return relaxed(truth[1], t) + 0.005 * radius * std::cos(2 * std::numbers::pi * uniform());
        },
        12);
    const FitResult result = fit(file, {{{"a", 0.1, 1}, {"k", 0}}, {data}}, {.solver = Options{.tolerance = 1e-5}});
    REQUIRE(result.ok());
    for (std::size_t k = 0; k < 2; ++k)
      covered[k] += result.parameters[k].low < truth[k] && truth[k] < result.parameters[k].high ? 1 : 0;
  }
  for (const int count : covered) {
    CHECK(count >= 180);
    CHECK(count <= 198);
  }
}

TEST_CASE("a straight line has the errors of linear regression, from its scatter or from sigma") {
  const ProblemFile file = model("a: 0, b: 0", "y' = b", "initial: {y: a}");
  FitPlan plan{{{"a"}, {"b"}}, {{.match = "y", .times = {3, 0, 2, 1}, .values = {4, 0, 1, 1}}}};
  const FitResult result = fit(file, plan);
  REQUIRE(result.ok());
  CHECK(near(result.parameters[0].value, -0.3));
  CHECK(near(result.parameters[1].value, 1.2));
  CHECK(near(result.residual_sum_of_squares, 1.8));
  CHECK(near(result.parameters[1].standard_error, std::sqrt(0.9 / 5)));
  CHECK(near(result.parameters[1].high, 1.2 + 4.302652729749464 * std::sqrt(0.9 / 5)));
  CHECK(near(result.correlation[0][1], -1.5 / std::sqrt(3.5)));

  plan.observe[0].sigma = {0.1};
  const FitResult weighted = fit(file, plan);
  CHECK(near(weighted.parameters[1].standard_error, 0.1 / std::sqrt(5.0)));
  CHECK(warns(weighted, "as large as sigma"));

  plan.vary[0].min = 0;
  const FitResult bounded = fit(file, plan);
  REQUIRE(bounded.ok());
  CHECK(bounded.parameters[0].value == 0);
  CHECK(std::isnan(bounded.parameters[0].standard_error));
  CHECK(near(bounded.parameters[1].value, 15.0 / 14));
  CHECK(warns(bounded, "'a' ends on its lower bound"));
}

TEST_CASE("an order passes through a whole number") {
  const ProblemFile file = model("a: 0.6", "D(y, a) = 1", "initial: {y: 0, y': 0}");
  const Observation data = measured([](double t) { return std::pow(t, 1.4) / std::tgamma(2.4); });
  for (const bool sensitivities : {true, false}) {
    const FitResult result = fit(file, {{{"a", 0.1, 1.9}}, {data}}, {.sensitivities = sensitivities});
    REQUIRE(result.ok());
    CHECK(near(result.parameters[0].value, 1.4));
  }
}

TEST_CASE("the parts of a complex column are fitted together") {
  const Observation re = measured([](double t) { return std::exp(-0.3 * t) * std::cos(1.2 * t); }, 8, "y.re");
  const Observation im = measured([](double t) { return std::exp(-0.3 * t) * std::sin(1.2 * t); }, 8, "y.im");
  const FitResult result = fit(model("g: 0.5, w: 1", "y' = (i*w - g)*y"), {{{"g"}, {"w"}}, {re, im}});
  REQUIRE(result.ok());
  CHECK(near(result.parameters[0].value, 0.3));
  CHECK(near(result.parameters[1].value, 1.2));
  CHECK(result.warnings.empty());
}

TEST_CASE("a trial that blows up is a rejected step, and a first guess that does is a failure") {
  const FitPlan plan{{{"k"}}, {measured([](double t) { return 1 / (1 - 0.24 * t); })}};
  const FitResult result = fit(model("k: 0.1", "y' = k*y^2"), plan);
  REQUIRE(result.ok());
  CHECK(near(result.parameters[0].value, 0.24));
  CHECK(fit(model("k: 1", "y' = k*y^2"), plan).status == FitStatus::solve_failed);
}

TEST_CASE("starts on several threads find the different minima, and repeat") {
  const ProblemFile file = model("w: 9", "y'' = -w^2*y", "initial: {y: 1, y': 0}");
  const FitPlan plan{{{"w", 0.5, 10}}, {measured([](double t) { return std::cos(2 * t); }, 32)}};
  const FitResult result = fit(file, plan, {.solver = Options{.tolerance = 1e-6}, .starts = 12, .threads = 3});
  REQUIRE(result.ok());
  CHECK(near(result.parameters[0].value, 2));
  CHECK(warns(result, "different minima"));
  CHECK(fit(file, plan, {.solver = Options{.tolerance = 1e-6}, .starts = 12, .threads = 1}).parameters[0].value ==
        result.parameters[0].value);
}

TEST_CASE("a fit that is cut short has its best point and no errors") {
  const ProblemFile file = model("k: 30", "y' = -k*y");
  const FitPlan plan{{{"k", 0}}, {measured([](double t) { return std::exp(-0.1 * t); })}};
  const FitResult spent = fit(file, plan, {.max_trials = 1});
  const FitResult stopped =
      fit(file, plan, {.progress = [](const FitProgress& progress) { return progress.solves < 3; }});
  CHECK(spent.status == FitStatus::not_converged);
  CHECK(stopped.status == FitStatus::cancelled);
  for (const FitResult* result : {&spent, &stopped}) {
    CHECK(result->parameters[0].value < 30);
    CHECK(std::isnan(result->parameters[0].standard_error));
  }
}

TEST_CASE("a derivative that does not exist, or has no rule, is refused at its place") {
  const auto refusal = [](const ProblemFile& file) -> std::string {
    try {
      return file.with_sensitivities({"p"}).describe();
    } catch (const InputError& error) {
      return error.what();
    }
  };
  CHECK(refusal(model("p: 0", "y' = abs(p)*y")).starts_with("problem.yaml:5:10: the derivative by 'p' does not exist"));
  CHECK(refusal(model("p: 1", "D(y, p) = -y", "initial: {y: 1, y': 2}")).find("passes a whole number") !=
        std::string::npos);
  CHECK(refusal(model("p: 1", "y' = step(t - p)*step(t - 1)")).find("another switch") != std::string::npos);
  CHECK(refusal(model("p: 0.1", "D(y, 0.5 + p*t) = -y")).find("cannot be taken through an order") != std::string::npos);
}

TEST_CASE("a second solution of the conditions is mentioned") {
  const auto file = ProblemFile::parse(
      "interval: [0, 1]\nunknowns: [y]\nequations: [y'' = -exp(y)]\ninitial: {y: 0}\nconditions: [y(1) = 0]\n");
  const Solution solution = solve(file.problem(), {.tolerance = 1e-7});
  REQUIRE(solution.ok());
  CHECK(solution.message().find("y'(0) = 0.54935") != std::string::npos);
  CHECK(solution.message().find("another has y'(0) = 10.85") != std::string::npos);
}

TEST_CASE("the message on the conditions names no initial value that only sensitivities have") {
  const ProblemFile file = model("l: 1", "y'' = l*y", "initial: {y: 0}\nconditions: [y(4) = sinh(4)]");
  const Solution solution = solve(file.with_sensitivities({"l"}).problem(), {.tolerance = 1e-12});
  REQUIRE(solution.ok());
  CHECK(solution.message().ends_with("The conditions give y'(0) = 1."));
}

TEST_CASE("logarithms of values that are 0 within the tolerance neither stop a search nor pass for a minimum") {
  Observation data = measured([](double t) { return 2 * std::exp(-1.5 * t); });
  data.residuals = Residuals::log;
  const ProblemFile file = model("k: 30, c: 0.5", "y' = -k*y", "initial: {y: c}");
  const FitResult found = fit(file, {{{"k", 0}, {"c", 0}}, {data}});
  REQUIRE(found.ok());
  CHECK(near(found.parameters[0].value, 1.5));
  CHECK(near(found.parameters[1].value, 2));

  const FitResult lost = fit(file.with({{"k", 500.0}}), {{{"k", 400}}, {data}});
  CHECK(lost.status == FitStatus::not_converged);
  CHECK(lost.message.find("0 within the tolerance") != std::string::npos);
}

TEST_CASE("the late tail of a decay can be fitted by its logarithms") {
  Observation data{.match = "y", .residuals = Residuals::log};
  for (int i = 0; i <= 10; ++i) {
    data.times.push_back(3 + 0.1 * i);
    data.values.push_back(2 * std::exp(-3 * data.times.back()));
  }
  const FitResult found = fit(model("k: 2, c: 1", "y' = -k*y", "initial: {y: c}"), {{{"k", 0}, {"c", 0}}, {data}});
  REQUIRE(found.ok());
  CHECK(near(found.parameters[0].value, 3));
  CHECK(near(found.parameters[1].value, 2, 1e-5));
}
