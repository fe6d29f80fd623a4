// Growth from values so small that a long panel could damp them unseen.
#include "solving.hpp"

using namespace support;

TEST_CASE("a solution leaves an unstable state that it starts close to") {
  const std::string text =
      scalar("y' = y*(y - 1)*(2 - y)", "initial: {y: 1 + 2^-23}\n" + exact("1 + 1/sqrt(1 + (2^46 - 1)*exp(-2*t))"),
             "[0, 300]");
  for (const double tolerance : {1e-3, 1e-6}) CHECK(error_of(text, tolerance) < tolerance);
}

TEST_CASE("a stiff, unstable solution is not passed off as its smooth neighbour") {
  CHECK_FALSE(solved(scalar("y' = 1000*(y - cos(t))", "initial: {y: 1}")).ok());
}

TEST_CASE("what decays far below its peak can grow again") {
  for (const double tolerance : {1e-2, 1e-4, 1e-6, 1e-10}) {
    for (const std::string half : {"6", "7", "10", "25", "26.72", "27.46", "34.86"}) {
      const std::string more = "parameters: {c: " + half + "}\ninitial: {y: 1}\n" + exact("exp(t*(t/2 - c))");
      CHECK(error_of(scalar("y' = (t - c)*y", more, "[0, 2*c]"), tolerance) < tolerance);
    }
    const std::string logistic = exact("1/(1 + exp(50 - abs(t - 50)))") + "initial: {y: 0.5}";
    CHECK(error_of(scalar("y' = sign(t - 50)*y*(1 - y)", logistic, "[0, 100]"), tolerance) < tolerance);
  }
}

TEST_CASE("what decays past the range of doubles and grows again is not reported as zero") {
  CHECK_FALSE(solved(scalar("y' = (t - 50)*y", "initial: {y: 1}", "[0, 100]")).ok());
  CHECK(error_of(scalar("y' = -y", "initial: {y: 1}\n" + exact("exp(-t)"), "[0, 1e6]")) < 1e-10);
}

TEST_CASE("what decays may stand under a root or a logarithm") {
  for (const auto& [f, value] : {std::pair{"I(y^1.5, 1)", 2.0 / 3}, {"log(y)", -100.0}}) {
    const auto solution = solved(scalar("y' = -y", "initial: {y: 1}\noutputs:\n  z: " + std::string(f), "[0, 100]"));
    CHECK(close(solution(100)[1], value, 1e-10));
  }
}

TEST_CASE("rounding next to an unstable state is counted, and resting on that state is not") {
  CHECK_FALSE(solved(scalar("y' = y - 1", "initial: {y: 1 + 1e-12}", "[0, 30]")).ok());
  CHECK(solved(scalar("y' = y - 1", "initial: {y: 1}", "[0, 300]"))(300)[0] == doctest::Approx(1).epsilon(1e-14));
}

TEST_CASE("a dip is followed under a delay") {
  const auto solution = solved(scalar("y = 10^(2*step(t - 30) - 1)*y(t - 1)", "history: {y: 1}", "[0, 60]"));
  CHECK(close(solution(59.5)[0], 1, 1e-10));
}

TEST_CASE("a dip is followed in a large system that oscillates") {
  std::string text =
      "interval: [0, 100]\nunknowns: [a, b, c, d, f]\ninitial: {a: 1, b: 1, c: 1, d: 1, f: 1}\nequations:\n";
  for (const std::string y : {"a", "b", "c", "d", "f"}) text += "  - " + y + "' = (sign(t - 50) + 5*i)*" + y + "\n";
  CHECK(std::abs(solved(text, 1e-6)(100)[0] - std::cos(500.0)) < 1e-6);
}

TEST_CASE("an epidemic that sinks below the rounding of its past is not reported as extinct") {
  for (const std::string kernel : {"step(1 - t)", "2/sqrt(pi)*exp(-t^2)"}) {
    for (const std::string lockdown : {"3", "30"}) {
      const std::string equation = "y = k(t) + (0.2 + 2.8*step(t - c))*conv(k, y)/(1 + y)";
      const std::string text =
          scalar(equation, "parameters: {c: " + lockdown + "}\nkernels:\n  k: " + kernel, "[0, 90]");
      for (const double tolerance : {1e-4, 1e-8}) {
        const auto solution = solved(text, tolerance);
        CHECK((solution.ok() ? close(solution(90)[0], 2, tolerance) : lockdown == "30"));
      }
    }
  }
}

TEST_CASE("sizes are foreseen from part of the way, where the solution would later leave the equation's domain") {
  // The solution is 2√t, so the order would pass 1 at t = ¼.
  const auto solution = solved(scalar("D(y, 0.5 + y/2) = 2*gamma(1.5)*t^(-y/2)/gamma(1 - y/2)",
                                      "initial: {y: 0}\nevents:\n  - {when: y > 0.8, stop: true}", "[0, 2]"));
  REQUIRE(solution.status() == sincconv::Status::converged);
  CHECK(std::abs(solution(0.09)[0] - 0.6) < 1e-10);
  CHECK(solution.stats().panels < 100);
}
