// Switches, poles and pulses whose times depend on the solution.
#include <numbers>

#include "solving.hpp"

using namespace support;

namespace {

/// y(10) for y′ = f(x), where x is an unknown that equals t.
double integral(const std::string& f, double tolerance) {
  const std::string text =
      "interval: [0, 10]\nunknowns: [y, x]\ninitial: {x: 0, y: 0}\nequations:\n  - x' = 1\n  - y' = ";
  return solved(text + f, tolerance)(10)[0];
}

}  // namespace

TEST_CASE("a brief window or pulse in an unknown is not stepped over") {
  for (const double tolerance : {1e-3, 1e-6, 1e-10}) {
    CHECK(close(integral("step(x - 6.3)*step(6.35 - x)", tolerance), 0.05, tolerance));
    CHECK(close(integral("exp(-(100*(x - 6.3))^2)", tolerance), std::sqrt(std::numbers::pi) / 100, tolerance));
    const double angle = std::acos(0.999);
    CHECK(close(integral("max(sin(x) - 0.999, 0)", tolerance), 4 * (std::sin(angle) - 0.999 * angle), tolerance));
  }
}

TEST_CASE("a pulse a millionth wide is found, whichever function makes it") {
  const double pi = std::numbers::pi;
  for (const auto& [f, area] : {std::pair{"exp(-((x - 6.3)/1e-6)^2)", 1e-6 * std::sqrt(pi)},
                                {"exp(-1e8*(x^2 - 10*x + 25))", 1e-4 * std::sqrt(pi)},
                                {"1/(1 + (1e6*(x - 4))^2)^2 + 1/cosh(1e6*(x - 5))^2", 1e-6 * (pi / 2 + 2)},
                                {"sin(pi*x/10)^1e8", 1e-3 * std::sqrt(2 / pi)},
                                {"re(i*x + exp(-1e8*(x - 7)^2))", 1e-4 * std::sqrt(pi)},
                                {"max(1 - ((x - 6.3)/1e-6)^2, 0)", 4e-6 / 3}}) {
    const std::string pulse = f;
    CAPTURE(pulse);
    CHECK(close(integral(pulse, 1e-5), area, 1e-5));
  }
}

TEST_CASE("a narrow peak in a long cubic table is found where an unknown passes through it") {
  // The rows crowd around a Gaussian, and its spline is 0 to rounding elsewhere.
  std::vector<double> times;
  std::vector<double> values;
  for (int k = -400; k <= 400; ++k) {
    const double u = std::abs(k) < 300 ? k / 20.0 : std::copysign(15 * std::pow(1.13, std::abs(k) - 300), k);
    times.push_back(6.3 + 1e-5 * u);
    values.push_back(std::exp(-u * u));
  }
  const std::string text =
      "interval: [0, 10]\nunknowns: [y, x]\ninitial: {x: 0, y: 0}\ndata: {u: {interpolation: cubic}}\n"
      "equations:\n  - x' = 1\n  - y' = 1e-5 + u(x)\n";
  const auto file = ProblemFile::parse(text, "peak.yaml", {}, {{"u", times, values}});
  const auto solution = sincconv::solve(file.problem(), {.tolerance = 1e-5});
  REQUIRE_MESSAGE(solution.ok(), solution.message());
  CHECK(close(solution(10)[0], 1e-5 * (10 + std::sqrt(std::numbers::pi)), 1e-5));
}

TEST_CASE("a sharp front is felt where its argument only comes near zero") {
  // The front is exp(−d/w), so its integral is that of a Gaussian, to a relative error of about w.
  const double peak = std::exp(-1.0) * std::sqrt(2e-6 * std::numbers::pi);
  CHECK(close(integral("exp((sin(x) - 1.000001)/1e-6)", 1e-4), 2 * peak, 1e-4));
  const double logistic = integral("1/(1 + exp((1.000012 - sin(x))/1e-6))", 1e-4);
  CHECK(close(logistic, 2 * peak * std::exp(-11.0), 1e-4));
}

TEST_CASE("a switch on a distance is found") {
  for (const double tolerance : {1e-2, 1e-6}) {
    CHECK(close(integral("step(0.03 - sqrt((x - 6.3)^2 + 0.018^2))", tolerance), 0.048, tolerance));
  }
}

TEST_CASE("a fractional equation crosses a threshold at any tolerance") {
  const std::string y = exact("2/sqrt(pi)*(sqrt(t) + 2*sqrt(max(t - pi/4, 0)))");
  for (int digits = 2; digits <= 10; ++digits) {
    const double tolerance = std::pow(10, -digits);
    CHECK(error_of(scalar("D(y, 0.5) = 1 + 2*step(y - 1)", "initial: {y: 0}\n" + y, "[0, 4]"), tolerance) < tolerance);
  }
}

TEST_CASE("the errors of many jumps do not add up unseen") {
  const std::string text =
      "interval: [0, 200]\nunknowns: [y, x]\ninitial: {x: 0, x': 1, y: 0}\n"
      "equations:\n  - x'' = -x\n  - y' = step(x - 0.99)\n";
  for (const double tolerance : {1e-6, 1e-8, 1e-10}) {
    CHECK(close(solved(text, tolerance)(200)[0], 64 * std::acos(0.99), tolerance));
  }
  std::string grazing = text;
  grazing.replace(text.find("0.99"), 4, "0.9999").replace(text.find("200"), 3, "20");
  for (const double tolerance : {1e-6, 1e-8}) {
    const auto solution = solved(grazing, tolerance);
    REQUIRE_MESSAGE(solution.ok(), solution.message());
    CHECK(close(solution(20)[0], 6 * std::acos(0.9999), tolerance));
  }
}

TEST_CASE("a steep marker is not approached below its rounding") {
  CHECK(close(integral("abs(sin(1000*pi*x))", 1e-4), 20 / std::numbers::pi, 1e-4));
}

TEST_CASE("saturated elimination does not step across its pole") {
  for (const auto& [k, tolerance] :
       {std::pair{"1e-5", 1e-3}, {"1e-6", 1e-4}, {"1e-9", 1e-6}, {"1e-12", 1e-3}, {"1e-20", 1e-10}}) {
    const std::string equation = "y' = -y/(" + std::string(k) + " + y)";
    CHECK(error_of(scalar(equation, "initial: {y: 1}\n" + exact("max(1 - t, 0)")), tolerance) < tolerance);
  }
}

TEST_CASE("an output may have a kink or a jump") {
  const auto solution =
      solved(scalar("y' = cos(t)", "initial: {y: 0}\noutputs:\n  a: max(y - 0.9, 0)\n  b: step(y - 0.5)"));
  for (int i = 0; i <= 1000; ++i) {
    const double y = std::sin(i / 100.0);
    CHECK(std::abs(solution(i / 100.0)[1] - std::max(y - 0.9, 0.0)) < 1e-11);
    CHECK(std::abs(solution(i / 100.0)[2] - (y > 0.5 ? 1 : 0)) < 1e-10);
  }
}

TEST_CASE("the echo of a switch through a delayed kernel is found") {
  // A thermostat: y relaxes towards 2 or 0, and turns 0.3 after it has crossed 1.
  const auto thermostat = [](double t) {
    double since = 0.3;
    double from = 0;
    for (double aim = 2; t > since; aim = 2 - aim) {
      const double turn = since + std::log((aim - from) / (aim - 1)) + 0.3;
      from = aim + (from - aim) * std::exp(since - std::min(t, turn));
      since = turn;
    }
    return from;
  };
  const std::string text = scalar("y = conv(step(t - 0.3)*exp(0.3 - t), 2*step(1 - y))");
  for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10}) {
    const auto solution = solved(text, tolerance);
    for (const double t : {3.0, 8.19, 10.0}) CHECK(std::abs(solution(t)[0] - thermostat(t)) < tolerance);
  }
}

TEST_CASE("a sliding mode ends the solve where it begins") {
  const auto solution = solved(scalar("y' = -sign(y)", "initial: {y: 1}"));
  CHECK_FALSE(solution.ok());
  CHECK(close(solution.interval().end, 1, 1e-9));
}

TEST_CASE("a zero of a denominator may be harmless") {
  CHECK(error_of(scalar("y' = sin(y)^2/y^2 + 1 - (1 - cos(2*y))/(2*y^2)", "initial: {y: -1}\n" + exact("t - 1")),
                 1e-6) < 1e-6);
  const std::string gate = "(y + 40)/(1 - exp(-(y + 40)/10))";  // as in Hodgkin and Huxley's rates
  const std::string equation = "y' = 10*cos(t) + (y + 45 - 10*sin(t))*" + gate + "/100";
  CHECK(error_of(scalar(equation, "initial: {y: -45}\n" + exact("10*sin(t) - 45"))) < 1e-10);
}

TEST_CASE("a phase may jump at a branch cut, or at the pole of a quotient") {
  const auto turning = solved(scalar("y' = i*y", "initial: {y: 1}\noutputs: {phase: im(log(y)), root: sqrt(y)}"));
  const auto swinging = solved(scalar("y'' = -y", "initial: {y: 1, y': 0}\noutputs: {phase: atan(-y'/y)}"));
  REQUIRE((turning.ok() && swinging.ok()));
  const double pi = std::acos(-1.0);
  for (const double t : {1.0, 3.14, 3.15, 9.5}) {
    CHECK(std::abs(turning(t)[2] - std::remainder(t, 2 * pi)) < 1e-9);
    CHECK(std::abs(turning(t)[4] - std::cos(std::remainder(t, 2 * pi) / 2)) < 1e-9);
    CHECK(std::abs(swinging(t)[1] - std::remainder(t, pi)) < 1e-9);
  }
}
