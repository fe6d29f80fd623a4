// Files that are large in rows, unknowns, orders or delays.
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "sincconv/internal/text.hpp"
#include "sincconv/solve.hpp"
#include "support.hpp"

namespace {

using namespace sincconv;
using support::scalar;

std::string text(double value) { return internal::to_text(value, 17); }

/// Unknowns y0, y1, … that start from 1, 2, …
template <class Equation>
std::string system_of(std::size_t size, const Equation& equation, const std::string& more = "") {
  std::string names;
  std::string equations;
  std::string initial;
  for (std::size_t j = 0; j < size; ++j) {
    const std::string name = "y" + std::to_string(j);
    names += (j > 0 ? ", " : "") + name;
    equations += "  - " + equation(name, j) + "\n";
    initial += "  " + name + ": " + std::to_string(j + 1) + "\n";
  }
  return "interval: [0, 2]\nunknowns: [" + names + "]\nequations:\n" + equations + "initial:\n" + initial + more;
}

/// A staircase of 200 steps that alternates between 0 and 1, and its integral.
constexpr const char* stairs = "define: {u: 'mod(floor(20*t), 2)'}\n";
double under_stairs(double t) { return (std::floor(10 * t) + std::max(2 * std::fmod(10 * t, 1) - 1, 0.0)) / 20; }

}  // namespace

TEST_CASE("a mean field is one further unknown for marching, and none for the baselines") {
  constexpr std::size_t size = 40;
  std::string sum = "y0";
  for (std::size_t j = 1; j < size; ++j) sum += " + y" + std::to_string(j);
  // m′ = −m², and the logarithm needs m from the very first guess.
  const auto equation = [](const std::string& y, std::size_t) { return y + "' = -" + y + "*exp(log(m))"; };
  const ProblemFile file =
      ProblemFile::parse(system_of(size, equation, "define: {m: (" + sum + ")/40}\noutputs: {mean: m}"));
  const internal::System& system = file.problem().system();
  CHECK(system.unknowns == size);
  CHECK(system.sparser().unknowns == size + 1);
  CHECK(system.sparser().pattern.size() < 6 * system.unknowns);
  const std::vector<double> values = solve(file.problem())(1.3);
  REQUIRE(values.size() == size + 1);
  for (std::size_t j = 0; j <= size; ++j) {
    const double initial = j < size ? static_cast<double>(j + 1) : 20.5;
    CHECK(std::abs(values[j] - initial / (1 + 20.5 * 1.3)) < 1e-10 * initial);
  }
}

TEST_CASE("a mean that symmetry cancels does not hold Newton's method up") {
  const auto offset = [](std::size_t j) { return "(y" + std::to_string(j) + " - 15.5)/10"; };
  std::string sum = offset(0);
  for (std::size_t j = 1; j < 30; ++j) sum += " + " + offset(j);
  const auto equation = [&](const std::string& y, std::size_t j) {
    return y + "'/10 = sin(m) - (" + offset(j) + ")^3";
  };
  const Solution solution =
      solve(ProblemFile::parse(system_of(30, equation, "define: {m: (" + sum + ")/30}")).problem());
  CHECK(std::abs(solution(2)[29] - (15.5 + 14.5 / std::sqrt(1 + 4 * 1.45 * 1.45))) < 1e-9);
  CHECK(solution.stats().rejected_panels < 8);
}

TEST_CASE("many orders that share their tables each keep their own weights") {
  const auto order = [](std::size_t j) { return 0.15 + 0.07 * static_cast<double>(j); };
  // The kink at t = 1 makes the past count: yⱼ = j + 1 + I^a |t − 1|.
  const auto equation = [&](const std::string& y, std::size_t j) {
    return "D(" + y + ", " + text(order(j)) + ") = abs(t - 1)";
  };
  const std::vector<double> values = solve(ProblemFile::parse(system_of(12, equation)).problem())(1.9);
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double a = order(j);
    const double integral =
        std::pow(1.9, a) / std::tgamma(1 + a) + (2 * std::pow(0.9, 1 + a) - std::pow(1.9, 1 + a)) / std::tgamma(2 + a);
    CHECK(std::abs(values[j] - static_cast<double>(j + 1) - integral) < 1e-10);
  }
}

TEST_CASE("many uneven delays need no panel for each pair of them") {
  constexpr int count = 30;
  std::vector<double> delays;
  std::string sum = "0";
  for (int j = 1; j <= count; ++j) {
    delays.push_back(1 + std::fmod(0.61803 * j * j, 1));
    sum += " + y(t - " + text(delays.back()) + ")";
  }
  const auto file = ProblemFile::parse(scalar("y' = -(" + sum + ")/30", "initial: {y: 1}\nhistory: {y: 1}", "[0, 3]"));
  const Solution solution = solve(file.problem(), {.tolerance = 1e-8});
  CHECK(solution.stats().panels < 100);
  for (const double t : {1.5, 2.4, 3.0}) {
    double exact = 1 - t;  // by the method of steps
    for (const double a : delays) {
      exact += std::pow(std::max(t - a, 0.0), 2) / (2 * count);
      for (const double b : delays) exact -= std::pow(std::max(t - a - b, 0.0), 3) / (6 * count * count);
    }
    CHECK(std::abs(solution(t)[0] - exact) < 1e-8);
  }
}

TEST_CASE("an output that divides by the time keeps its digits at the start of a record") {
  for (const std::string start : {"0", "1e-13"}) {
    const std::string more = "initial: {y: 0}\noutputs: {r: y/(t + " + start + ")}\n" + stairs;
    const Solution solution = solve(ProblemFile::parse(scalar("y' = 1 + u - y", more)).problem());
    CHECK(std::abs(solution(0)[1] - (start == "0" ? 1 : 0)) < 1e-10);
    CHECK(std::abs(solution(1e-12)[1] - 1e-12 / (1e-12 + std::stod(start))) < 1e-10);
  }
}

TEST_CASE("equations that only define unknowns leave a linear block without a panel for each row") {
  const std::string start = "interval: [0, 10]\nunknowns: [w, q, v]\ninitial: {q: 1}\n" + std::string(stairs);
  const auto file =
      ProblemFile::parse(start + "equations:\n  - v = w*u + step(w - 1)\n  - q' = u\n  - 2*w = log(q) + 1\n");
  const Solution solution = solve(file.problem());
  CHECK(solution.stats().panels < 20);
  for (const double t : {0.01, 0.77, 4.56, 9.92}) {
    const double w = (std::log(1 + under_stairs(t)) + 1) / 2;
    CHECK(std::abs(solution(t)[0] - w) < 1e-10);
    CHECK(std::abs(solution(t)[2] - (w * std::fmod(std::floor(20 * t), 2) + (w > 1 ? 1 : 0))) < 1e-10);
  }

  // Here w acts back on q, through a switch whose derivative is 0, and doubles its rate from 2.01 on.
  const auto loop =
      ProblemFile::parse(start + "equations:\n  - v = exp(w)\n  - q' = u*(1 + step(w - 2.01))\n  - w = q\n");
  CHECK(std::abs(solve(loop.problem())(10)[1] - (2.01 + 2 * (5 - 1.01))) < 1e-9);
}
