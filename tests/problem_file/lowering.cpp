// The general form: its memory terms, its Jacobian, and solves against closed forms.
#include <numbers>

#include "support.hpp"

using namespace support;
using sincconv::fractional_kernel;

namespace {

// The largest difference between the Jacobian and central differences, over a batch of two times.
double jacobian_error(const ProblemFile& file) {
  constexpr double step = 1e-6;
  const auto& system = file.problem().system();
  const std::size_t size = system.states();
  const std::vector<double> offset{0.3, 0.8};
  const sincconv::internal::Times times{0, offset, 0.5};
  const auto evaluator = system.evaluator();
  std::vector<double> state(2 * size);
  for (std::size_t k = 0; k < state.size(); ++k) state[k] = 0.4 + 0.3 * std::sin(1 + static_cast<double>(k));
  std::vector<double> above(2 * size);
  std::vector<double> below(2 * size);
  std::vector<double> entries(2 * system.pattern.size());
  evaluator->equations(times, state.data(), above.data());
  evaluator->jacobian(times, state.data(), entries.data());
  double largest = 0;
  for (std::size_t k = 0; k < state.size(); ++k) {
    std::vector<double> moved = state;
    moved[k] += step;
    evaluator->equations(times, moved.data(), above.data());
    moved[k] -= 2 * step;
    evaluator->equations(times, moved.data(), below.data());
    std::vector<double> column(size);
    for (std::size_t e = 0; e < system.pattern.size(); ++e) {
      const auto& entry = system.pattern[e];
      if (entry.column == k / 2) column[entry.row] += entry.constant.value_or(entries[2 * e + k % 2]);
    }
    for (std::size_t row = 0; row < size; ++row) {
      const double error = std::abs(column[row] - (above[2 * row + k % 2] - below[2 * row + k % 2]) / (2 * step));
      if (!(error <= largest)) largest = std::isnan(error) ? INFINITY : error;
    }
  }
  return largest;
}

void check_solution(const std::string& text) {
  CAPTURE(text);
  const auto file = ProblemFile::parse(text);
  const auto solution = sincconv::solve(file.problem(), {.tolerance = 1e-9});
  REQUIRE_MESSAGE(solution.ok(), solution.message());
  for (const double fraction : {0.13, 0.51, 1.0}) {
    const double t = solution.interval().start + fraction * solution.interval().length();
    for (std::size_t k = 0; k < solution.size(); ++k)
      CHECK(solution(t)[k] == doctest::Approx(file.exact(t)[k]).epsilon(1e-8));
  }
}

}  // namespace

TEST_CASE("lower derivatives pass through the whole orders, and equal terms are shared") {
  const auto file = ProblemFile::parse(
      scalar("D(y, 2.5) + D(y, 0.5) + I(y', 0.5) + conv(1, y') + y = 0", "initial: {y: 0, y': 2, y'': 3}"));
  const auto& memory = file.problem().system().memory;
  const std::vector<std::pair<double, double>> expected{{0.5, 3}, {1, 2}, {1, 0}, {0.5, 0}};
  REQUIRE(memory.size() == expected.size());
  for (std::size_t k = 0; k < memory.size(); ++k) {
    CHECK((memory[k].kernel == fractional_kernel(expected[k].first)));
    CHECK(memory[k].initial == expected[k].second);
  }
}

TEST_CASE("an unknown less its initial value is a memory term of its own") {
  const auto file = ProblemFile::parse(scalar("y' = sqrt(y - 0.5) + (0.5 - y)", "initial: {y: 0.5}"));
  const auto& memory = file.problem().system().memory;
  REQUIRE(memory.size() == 2);
  CHECK(memory[1].initial == 0);
}

TEST_CASE("linear problems are known as such") {
  const auto linear = [](const std::string& equation) {
    return ProblemFile::parse(scalar(equation)).problem().system().linear;
  };
  CHECK(linear("y = sin(t)*y + step(t - 1)*I(t*y, 0.5)"));
  CHECK_FALSE(linear("y = I(y^2, 1)"));
  CHECK_FALSE(linear("y = step(y)"));
  CHECK_FALSE(linear("y = abs(y)"));
}

TEST_CASE("the Jacobian agrees with differences, for real and complex problems") {
  for (const std::string f :
       {"y*v/(t + y) - v^3", "y^v + 2^y + sqrt(v)", "exp(y) - 1 + log(1 + v)", "sin(y)*cos(v) + tan(y)",
        "asin(y) + acos(v) + atan(y)", "sinh(y) + cosh(v)*tanh(y)", "abs(y - 2)*v + step(t - 0.1)*y^2",
        "min(y, v) + 2*max(y, t) + mod(3*y, 0.9)", "gamma(y + 1) + erf(v) + erfc(2*y) + erfcx(y)",
        "besselj(0, 9*y) + besseli(1.5, v)", "mittag_leffler(-3*y, 0.6) + mittag_leffler(v, 1.5, 0.7)",
        "re(y)*conj(v*y) + im(conj(y)^2) + abs(conj(v) + y)^2"}) {
    CAPTURE(f);
    const std::string define = "define:\n  v: I(y^2, 0.5)";
    CHECK(jacobian_error(ProblemFile::parse(scalar("y = " + f, define))) < 1e-7);
    CHECK(jacobian_error(ProblemFile::parse(scalar("y = (1 + 2*i)*(" + f + ")", define))) < 1e-7);
  }
}

TEST_CASE("a batch too large for the registers is run in pieces") {
  std::string sum = "0";
  for (int k = 1; k <= 500; ++k) sum += " + (y + " + std::to_string(k) + ")*y*t";
  const auto file = ProblemFile::parse(scalar(sum + " = 0"));
  std::vector<double> t(5000);
  for (std::size_t k = 0; k < t.size(); ++k) t[k] = static_cast<double>(k);
  std::vector<double> out(t.size());
  const auto evaluator = file.problem().system().evaluator();
  evaluator->equations({0, t, 1}, t.data(), out.data());
  for (const std::size_t k : {1, 4999}) CHECK(out[k] == (500 * t[k] + 125250) * t[k] * t[k]);
  evaluator->jacobian({0, t, 1}, t.data(), out.data());
  for (const std::size_t k : {1, 4999}) CHECK(out[k] == (1000 * t[k] + 125250) * t[k]);
}

TEST_CASE("each kind of memory solves to its closed form") {
  check_solution(scalar("y' = RL(y, 0.5) - 1/sqrt(pi*(t - 3)) + 1 - 2*sqrt((t - 3)/pi)",
                        "initial: {y: 1}\nexact: {y: t - 2}", "[3, 5]"));
  check_solution(scalar("y' = y(t - 1)",
                        "initial: {y: 0}\nhistory: {y: sqrt(-t)}\nexact:\n  y: 2/3*(1 - max(1 - t, 0)^1.5) + "
                        "step(t - 1)*(2/3*(t - 1) - 4/15*(1 - (2 - t)^2.5))",
                        "[0, 1.9]"));
  check_solution(scalar("m*y'' + y' + y = 0", "parameters: {m: 0}\ninitial: {y: 1, y': 0}\nexact: {y: exp(-t)}"));
  check_solution(scalar("y' = i*abs(y)^2*y",
                        "initial: {y: 2}\noutputs: {w: conj(y)}\nexact: {y: 2*exp(4*i*t), w: 2*exp(-4*i*t)}",
                        "[0, 1]"));
  check_solution(scalar("y = k(t) + conv(k, y)",
                        "kernels: {k: 2*exp(-2*t)}\noutputs:\n  total: I(y, 1)\nexact: {y: 2, total: 2*t}"));
  check_solution(scalar("y' = exp(-((t - 5)/1e-4)^2)/1e-4", "initial: {y: 0}\nexact: {y: sqrt(pi)*step(t - 5)}"));
  check_solution(scalar("y^2 = 1 + t", "initial: {y: -1}\nexact: {y: -sqrt(1 + t)}"));
}
