// Problems on which a plausible solver reports a wrong number as success, or gives up without need.
#include "solving.hpp"

using namespace support;
using sincconv::Status;

TEST_CASE("an early transient on a long interval is seen") {
  CHECK(error_of(scalar("y = t^2*exp(-t) + conv(exp(-t), 0*y)", exact("t^2*exp(-t)"), "[0, 1e6]")) < 1e-10);
  CHECK(error_of(
            scalar("conv(t^-0.7*exp(-t)/gamma(0.3), y) = t^2*exp(-t)", exact("2*t^1.7*exp(-t)/gamma(2.7)"), "[0, 1e6]"),
            1e-8) < 1e-8);
}

TEST_CASE("a kernel with a narrow peak or many jumps is followed") {
  const std::string peak = "y = conv(exp(-((t - 3)/0.001)^2), 1)";
  CHECK(error_of(scalar(peak, exact("0.001*sqrt(pi)/2*erfc((3 - t)/0.001)"))) < 1e-10);
  CHECK(error_of(scalar("y = conv(1 - 2*step(mod(t, 2) - 1), 1)", exact("1 - abs(mod(t, 2) - 1)"), "[0, 21]")) < 1e-10);
}

TEST_CASE("renewal with a box kernel reaches its limit") {
  const auto solution = solved(scalar("y = step(1 - t) + conv(step(1 - t), y)", "", "[0, 1000]"));
  CHECK(std::abs(solution(0.5)[0] - std::exp(0.5)) < 2e-10);
  CHECK(std::abs(solution(1000)[0] - 2) < 2e-10);
}

TEST_CASE("a stiff solution is followed through its layer") {
  const std::string y = "(1e6*cos(t) + 1e3*sin(t) - 1e6*exp(-1000*t))/(1e6 + 1)";
  CHECK(error_of(scalar("y' = -1000*(y - cos(t))", "initial: {y: 0}\n" + exact(y))) < 1e-10);
}

TEST_CASE("a root of an unknown that starts at zero is solved, or given up early") {
  const auto filling = [](const std::string& p) {
    const std::string source = "gamma(p + 1)/gamma(p + 0.5)*t^(p - 0.5) + t";
    return scalar("D(y, 0.5) = " + source + " - y^(1/p)",
                  "parameters: {p: " + p + "}\ninitial: {y: 0}\n" + exact("t^p"));
  };
  CHECK(error_of(filling("1.3")) < 1e-10);
  CHECK(error_of(filling("2")) < 1e-10);
  CHECK(solved(filling("6")).status() != Status::budget_spent);
}

TEST_CASE("a burst of noise does not become the scale of a solution") {
  for (const double tolerance : {1e-7, 1e-8, 2e-9, 1e-10, 1e-12}) {
    for (const std::string order : {"0.9", "0.93", "0.97"}) {
      const std::string text = scalar("I(y, a) = t^a/gamma(1 + a) + max(t - 3, 0)^(a + 1.1)*gamma(2.1)/gamma(a + 2.1)",
                                      "parameters: {a: " + order + "}\n" + exact("1 + max(t - 3, 0)^1.1"));
      const auto solution = sincconv::solve(ProblemFile::parse(text).problem(), {.tolerance = tolerance});
      CHECK((solution.ok() ? error_of(text, tolerance) < tolerance : tolerance < 1e-7));
    }
  }
}

TEST_CASE("a singularity at the end of the interval is resolved up to the end") {
  CHECK(error_of(scalar("y = sqrt(1 - t)", exact("sqrt(1 - t)"), "[0, 1]")) < 1e-10);
  CHECK(error_of(scalar("y = (1 - t)^0.2", exact("(1 - t)^0.2"), "[0, 1]"), 1e-6) < 1e-6);
  CHECK(error_of(scalar("y' = 1/sqrt(1 - t)", "initial: {y: 0}\n" + exact("2 - 2*sqrt(1 - t)"), "[0, 1]")) < 1e-10);
  const auto unbounded = solved(scalar("y = -1/sqrt(1 - t)", "", "[0, 1]"));
  CHECK(unbounded(1 - 0x1p-40)[0] == doctest::Approx(-0x1p20).epsilon(1e-10));
  CHECK(unbounded(1)[0] == -INFINITY);
}

TEST_CASE("an integrable pole inside the interval is crossed") {
  const std::string y = "2*sqrt(5) + 2*sign(t - 5)*sqrt(abs(t - 5))";
  CHECK(error_of(scalar("y' = 1/sqrt(abs(t - 5))", "initial: {y: 0}\n" + exact(y))) < 1e-10);
  CHECK_FALSE(solved(scalar("y' = 1/abs(t - 5)", "initial: {y: 0}")).ok());
}

TEST_CASE("a pole at a time that is no double is not integrated through") {
  for (const std::string pole : {"1/(t^2 - 2)", "tan(t)", "1/cos(t)"}) {
    for (const double tolerance : {1e-3, 1e-5, 1e-10}) {
      const auto solution = solved(scalar("y' = " + pole, "initial: {y: 0}", "[0, 3]"), tolerance);
      CHECK_FALSE(solution.ok());
      CHECK(solution.message().find("near t = 1.") != std::string::npos);
    }
  }
}

TEST_CASE("blow-up is named at any tolerance, even where it is as slow as a logarithm") {
  for (const std::string equation : {"y' = 1 + y^2", "y' = exp(y)", "D(y, 0.1) = exp(y)"}) {
    for (const double tolerance : {1e-2, 1e-10}) {
      CHECK(solved(scalar(equation, "initial: {y: 0}"), tolerance).status() == Status::blow_up);
    }
  }
}

TEST_CASE("an output that is zero up to rounding is measured against its terms") {
  const std::string zero = "initial: {y: 1, y': 0}\noutputs: {z: y^2 + y'^2 - 1, w: (y + 0.1)*3 - 3*y - 0.3}";
  for (const double tolerance : {1e-3, 1e-10}) {
    const auto solution = solved(scalar("y'' = -y", zero, "[0, 50]"), tolerance);
    CHECK(std::abs(solution(50)[1]) + std::abs(solution(50)[2]) < tolerance);
  }
}

TEST_CASE("an unknown at a node of symmetry is zero up to rounding") {
  const auto solution = solved(
      "interval: [0, 1]\nunknowns: [a, b, c]\ninitial: {a: 1, b: sin(pi), c: sin(1.5*pi)*(0.1 + 0.2)/0.3}\n"
      "equations:\n  - D(a, 0.5) = 100*(b - 2*a)\n  - D(b, 0.5) = 100*(a - 2*b + c)\n"
      "  - D(c, 0.5) = 100*(b - 2*c)\n");
  CHECK(std::abs(solution(1e-4)[0] - std::exp(4.0) * std::erfc(2.0)) < 1e-10);
  CHECK(std::abs(solution(1)[1]) < 1e-12);
}

TEST_CASE("a solution that drowns in its noise is not taken for zero") {
  const auto late = ProblemFile::parse(scalar("conv(exp(-t)/sqrt(t), y) = step(t - 1)", "", "[0, 3]"));
  CHECK_FALSE(sincconv::solve(late.problem(), {.tolerance = 1e-3, .method = sincconv::Method::sinc_de}).ok());
  const std::string text = scalar("conv(t^9*exp(-t), y) = t^10*exp(-t)/10", exact("exp(-t)"), "[0, 1]");
  CHECK(error_of(text, 1e-3) < 1e-3);
}

TEST_CASE("an initial value that no solution takes is refused") {
  for (const std::string equation : {"RL(y, 0.5) = -y", "RL(y, 0.9) = 1"}) {
    const auto solution = solved(scalar(equation, "initial: {y: 1}"));
    CHECK(solution.status() == Status::no_solution);
    CHECK(solution.message().find("initial values") != std::string::npos);
  }
}

TEST_CASE("a coefficient that is infinite at the start is no obstacle") {
  CHECK(error_of(scalar("y'' + 2/t*y' + y^5 = 0", "initial: {y: 1, y': 0}\n" + exact("1/sqrt(1 + t^2/3)"))) < 1e-10);
}

TEST_CASE("the history keeps its accuracy behind a strong singularity") {
  for (const std::string a : {"0.1", "0.05"}) {
    const std::string more = "initial: {y: 1}\n" + exact("mittag_leffler(-t^" + a + ", " + a + ")");
    CHECK(error_of(scalar("y' = -RL(y, 1 - " + a + ")", more)) < 1e-10);
  }
}

TEST_CASE("an unbounded solution has no value where it has no digit") {
  const auto solution = solved(scalar("y = 1/sqrt(t) + 0.5*I(y, 1) - sqrt(t)"));
  CHECK(close(solution(1e-36)[0], 1e18, 1e-10));
  CHECK(std::isnan(solution(1e-200)[0]));
}

TEST_CASE("a delayed kernel may be fast or kinked") {
  const std::string fast = "kernels:\n  k:\n    laplace: exp(-3*s)/(s + 100)\n";
  CHECK(error_of(scalar("y = conv(k, 1)", fast + exact("(1 - exp(-100*max(t - 3, 0)))/100"))) < 1e-10);
  CHECK(error_of(scalar("y = conv(step(t - 3)*cos(20*(t - 3)), 1)", exact("sin(20*max(t - 3, 0))/20"))) < 1e-10);
  const std::string kinked = exact("step(t - 1)*(0.09 + (t - 1.3)*abs(t - 1.3))/2");
  CHECK(error_of(scalar("y = conv(step(t - 1)*abs(t - 1.3), 1)", kinked)) < 1e-10);
}

TEST_CASE("an equation of the first kind stops shrinking its panels where noise takes over") {
  const std::string text = "interval: [0, 3]\nunknowns: [y, x]\nequations:\n  - x = min(t, 1)\n  - I(y, 0.5) = x\n";
  CHECK(error_of(text + exact("2/sqrt(pi)*(sqrt(t) - sqrt(max(t - 1, 0)))"), 1e-3) < 1e-3);
}

TEST_CASE("a small singular part that shows only on short panels is not taken for noise") {
  const auto solution = solved(scalar("conv(exp(-t)/sqrt(pi*t), y) = exp(-t)*(1e-5 + t)"), 1e-4);
  for (const double t : {1e-20, 1e-12, 1.0}) {
    CHECK(close(solution(t)[0], std::exp(-t) * (1e-5 + 2 * t) / std::sqrt(std::acos(-1.0) * t), 1e-4));
  }
}

TEST_CASE("very stiff kinetics are solved, or given up soon") {
  const std::string text =
      scalar("y = 10*exp(-E/2)*(1 - I(y, 0.5)*(1 + exp(E)))", "define: {E: abs(t - 40) - 20 + y/2}", "[0, 80]");
  CHECK(solved(text, 1e-6).ok());
  CHECK(solved(text).stats().evaluations < 2'000'000);
}

TEST_CASE("Newton's method does not pass a leap for convergence, nor trust a size that never comes") {
  for (const double tolerance : {1e-3, 1e-6, 1e-10}) {
    for (const char* interval : {"[0, 20]", "[0, 150]"}) {
      CHECK(error_of(scalar("exp(y) = 1 + I(exp(t), 1)", exact("t"), interval), tolerance) < tolerance);
    }
    const std::string one = "initial: {y: 1}\n";
    CHECK(error_of(scalar("y^5 = exp(t)", one + exact("exp(t/5)"), "[0, 600]"), tolerance) < tolerance);
    CHECK(error_of(scalar("cosh(y) = cosh(1 + 99*t)", one + exact("1 + 99*t"), "[0, 1]"), tolerance) < tolerance);
  }
}

TEST_CASE("an imaginary part that is mere rounding is measured against the real part") {
  const auto solution = solved(R"(interval: [0, 1]
unknowns: [x, y]
equations:
  - x + 0.2*I(x, 0.4) = t^2
  - y = x + i*I(x, 2)
)");
  REQUIRE(solution.ok());
  CHECK(close(solution(1)[3], constant("2*mittag_leffler(-0.2, 0.4, 5)"), 1e-10));
  CHECK(solution.stats().rejected_panels < 20);
}

TEST_CASE("an expression that loses its digits is not blamed on the budget") {
  CHECK(error_of(scalar("y = acos(1 - t)", exact("2*asin(sqrt(t/2))"), "[0, 1]")) < 1e-10);
  // What passes through complex values stays in doubles.
  const auto file = ProblemFile::parse(scalar("y = acos(1 - abs(i*t))", "", "[0, 1]"));
  const auto solution = sincconv::solve(file.problem(), {.max_panels = 2000});
  CHECK_FALSE(solution.ok());
  CHECK(solution.message().find("lose its digits") != std::string::npos);
}
