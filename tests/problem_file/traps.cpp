// Problems on which a plausible solver reports a wrong number as success, or gives up without need.
#include <algorithm>

#include "sincconv/solve.hpp"
#include "support.hpp"

namespace {

using sincconv::Status;
using support::ProblemFile;
using support::scalar;

/// The error of the first column against the file's `exact`, over its largest magnitude; infinite after a failure.
double error_of(const std::string& text, double tolerance = 1e-10) {
  const auto file = ProblemFile::parse(text);
  const auto solution = sincconv::solve(file.problem(), {.tolerance = tolerance});
  if (solution.status() != Status::converged) {
    MESSAGE(solution.message());
    return INFINITY;
  }
  const auto [start, end] = solution.interval();
  std::vector<double> times{start, end};
  for (int i = 1; i < 400; ++i) times.push_back(start + (end - start) * i / 400);
  for (int k = 2; k < 80; ++k) {
    const double gap = (end - start) * std::pow(0.5, k);
    times.insert(times.end(), {start + gap, end - gap});
  }
  double error = 0;
  double size = 0;
  for (const double t : times) {
    const double miss = std::abs(solution(t)[0] - file.exact(t)[0]);
    if (std::isnan(miss)) return INFINITY;
    error = std::max(error, miss);
    size = std::max(size, std::abs(file.exact(t)[0]));
  }
  return error / size;
}

std::string exact(const std::string& y) { return "exact:\n  y: " + y + "\n"; }

sincconv::Solution solved(const std::string& text) { return sincconv::solve(ProblemFile::parse(text).problem()); }

}  // namespace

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

TEST_CASE("a solution leaves an unstable state that it starts close to") {
  const std::string text =
      scalar("y' = y*(y - 1)*(2 - y)", "initial: {y: 1 + 2^-23}\n" + exact("1 + 1/sqrt(1 + (2^46 - 1)*exp(-2*t))"),
             "[0, 300]");
  for (const double tolerance : {1e-3, 1e-6}) CHECK(error_of(text, tolerance) < tolerance);
}

TEST_CASE("a stiff solution is followed through its layer") {
  const std::string y = "(1e6*cos(t) + 1e3*sin(t) - 1e6*exp(-1000*t))/(1e6 + 1)";
  CHECK(error_of(scalar("y' = -1000*(y - cos(t))", "initial: {y: 0}\n" + exact(y))) < 1e-10);
}

TEST_CASE("a stiff, unstable solution is not passed off as its smooth neighbour") {
  CHECK_FALSE(solved(scalar("y' = 1000*(y - cos(t))", "initial: {y: 1}")).ok());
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
