// Expressions that lose their digits in doubles, against forms of them that do not.
#include <utility>

#include "solving.hpp"

using namespace support;

TEST_CASE("terms that cancel keep their digits, whether they hold t or an unknown") {
  const std::string stable = exact("1/(sqrt(t^2 + 1) + t)");
  CHECK(error_of(scalar("y = sqrt(t^2 + 1) - t", stable, "[1e6, 1e7]")) < 1e-10);
  CHECK(error_of(scalar("y + t = sqrt(t^2 + 1)", stable, "[1e6, 1e7]")) < 1e-10);
  const std::string late = "interval: [1e6, 1e7]\nunknowns: [y, x]\ninitial: {x: 1e6}\n";
  CHECK(error_of(late + stable + "equations:\n  - x' = 1\n  - y = sqrt(x^2 + 1) - x\n") < 1e-10);
  CHECK(error_of(scalar("y' = (1e12 - y) - 1e12", "initial: {y: 1}\n" + exact("exp(-t)"))) < 1e-10);
  CHECK(error_of(scalar("y = cos(2*pi*t)", exact("cos(2*pi*(t - 1e9))"), "[1e9, 1e9 + 1]")) < 1e-10);
}

TEST_CASE("each function keeps 25 digits in a difference") {
  // (f(x + h) − f(x))/h is the derivative to about h.
  for (const auto& [f, slope] : {std::pair{"exp(t)", "exp(t)"},
                                 {"log(t)", "1/t"},
                                 {"sin(9*t)", "9*cos(9*t)"},
                                 {"cos(9*t)", "-9*sin(9*t)"},
                                 {"tan(t)", "1/cos(t)^2"},
                                 {"asin(t)", "1/sqrt(1 - t^2)"},
                                 {"acos(t)", "-1/sqrt(1 - t^2)"},
                                 {"atan(5*t)", "5/(1 + 25*t^2)"},
                                 {"sinh(t)", "cosh(t)"},
                                 {"cosh(t)", "sinh(t)"},
                                 {"tanh(t)", "1/cosh(t)^2"},
                                 {"t^-2.5", "-2.5*t^-3.5"},
                                 {"t^0.3", "0.3*t^-0.7"},
                                 {"t^t", "t^t*(1 + log(t))"},
                                 {"erf(3*t)", "6/sqrt(pi)*exp(-9*t^2)"},
                                 {"erfc(9*t)", "-18/sqrt(pi)*exp(-81*t^2)"},
                                 {"erfcx(3*t)", "18*t*erfcx(3*t) - 6/sqrt(pi)"},
                                 {"gamma(t)*gamma(1 - t)", "-pi^2*cos(pi*t)/sin(pi*t)^2"},
                                 {"besselj(0, 5*t)", "-5*besselj(1, 5*t)"},
                                 {"besseli(0, t)", "besseli(1, t)"},
                                 {"mittag_leffler(-t, 0.5)", "2*t*erfcx(t) - 2/sqrt(pi)"}}) {
    const std::string definition = f;
    CAPTURE(definition);
    const auto quotient =
        ProblemFile::parse(scalar("y = (f(t + 1e-14) - f(t))/1e-14", "define:\n  f: " + definition, "[0.2, 0.9]"));
    const auto derivative = ProblemFile::parse(scalar("y = " + std::string(slope), "", "[0.2, 0.9]"));
    for (const double t : {0.3, 0.45, 0.8}) CHECK(close(forcing(quotient, 0, t), forcing(derivative, 0, t), 1e-11));
  }
}

TEST_CASE("a quotient that is 0/0 at a breakpoint has its limit there, and its digits next to it") {
  struct Case {
    std::string f;
    std::string limit;
    double at = 0;
  };
  for (const Case& c : {Case{"(t - sin(t))/t^3", "1/6"},
                        {"(exp(t) - 1 - t - t^2/2 - t^3/6)/t^4", "1/24"},
                        {"(sqrt(pi)/2*erf(sqrt(t)) - sqrt(t)*exp(-t))/t^1.5", "2/3"},
                        {"1/t^2 - 1/sin(t)^2", "-1/3"},
                        {"(1/tanh(t) - 1/t)/t", "1/3"},
                        {"(1 - besselj(0, t))/t^2", "1/4"},
                        {"(1 - mittag_leffler(-t^0.7, 0.7))/t^0.7", "1/gamma(1.7)"},
                        {"(log(1 + t) - atan(t))/t^2", "-1/2"},
                        {"((1 + t)^0.3 - 1)/t", "0.3"},
                        {"(exp(t) - exp(0.3))/(t - 0.3)", "exp(0.3)", 0.3}}) {
    CAPTURE(c.f);
    const auto solution = solved(scalar("y = " + c.f, "", "[0, 1]"));
    REQUIRE_MESSAGE(solution.ok(), solution.message());
    for (const double gap : {0.0, 1e-200, 1e-30}) CHECK(close(solution(c.at + gap)[0], constant(c.limit), 1e-10));
  }
  CHECK(error_of(scalar("y' = y*(t - sin(t))/t^3 + 1 - t*(t - sin(t))/t^3", "initial: {y: 0}\n" + exact("t"))) < 1e-10);
}

TEST_CASE("a pulse that is typed as ramps leaves nothing behind") {
  for (const std::string start : {"0", "0.7"}) {
    const std::string more = "parameters: {c: " + start + "}\ndefine:\n  r: max(t - c, 0)/1e-5\ninitial: {y: 0}";
    const std::string ramps = "r(t) - r(t - 1e-5) - r(t - 0.00011) + r(t - 0.00012)";
    CHECK(close(solved(scalar("y' = " + ramps, more, "[0, 1000]"))(1000)[0], 1.1e-4, 1e-10));
  }
}

TEST_CASE("constants that cancel keep their digits") {
  CHECK(close(constant("(1 + 1e-20) - 1"), 1e-20));
  CHECK(close(constant("100000.3 - 100000.2"), 0.1));
  CHECK(constant("0.1 + 0.2 - 0.3") == 0);
}
