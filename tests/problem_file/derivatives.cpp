// Derivatives of tables, definitions and expressions, with their jumps, against closed forms.
#include "solving.hpp"

using namespace support;
using sincconv::TableSetting;

namespace {

std::string output(const std::string& y, const std::string& more = "", const std::string& interval = "[0, 3]") {
  return "interval: " + interval + "\noutputs:\n  y: " + y + "\n" + more + "\n";
}

std::string law(const std::string& equation, const std::string& more) {
  return scalar(equation, more + "\n", "[0, 3]");
}

sincconv::Solution with_record(const std::string& text, std::vector<double> times, std::vector<double> values) {
  const auto file = ProblemFile::parse(text, "p.yaml", {}, {TableSetting("u", std::move(times), std::move(values))});
  return sincconv::solve(file.problem(), {.tolerance = 1e-10});
}

}  // namespace

TEST_CASE("a file of outputs alone differentiates what is given") {
  CHECK(error_of(output("D(t^2 + 5, 0.5)", exact("2*t^1.5/gamma(2.5)"))) < 1e-10);
  CHECK(error_of(output("D(exp(t), 1.5)", exact("t^0.5*mittag_leffler(t, 1, 1.5)"))) < 1e-10);
  CHECK(error_of(output("D(sin(t), 2)", exact("-sin(t)"))) < 1e-10);
  CHECK(error_of(output("I(RL(1 + t, 0.3), 0.8)", exact("t^0.5/gamma(1.5) + t^1.5/gamma(2.5)"))) < 1e-10);
  CHECK(error_of(output("D(abs(t - 1), 0.5)", exact("(2*max(t - 1, 0)^0.5 - t^0.5)/gamma(1.5)"))) < 1e-10);
  CHECK(error_of(output("D(exp(i*t), 1)", exact("i*exp(i*t)"))) < 1e-10);
  CHECK(ProblemFile::parse(output("t")).columns() == std::vector<std::string>{"y"});
}

TEST_CASE("a step strain gives the relaxation of each model") {
  const std::string start = "initial: {y: 0}\n";
  CHECK(error_of(law("y + y' = D(step(t - 1), 1)", start + exact("step(t - 1)*exp(1 - t)"))) < 1e-10);
  CHECK(error_of(law("y + 3*y' = 0.7*D(step(t), 1)", start + exact("0.7/3*exp(-t/3)"))) < 1e-10);
  CHECK(error_of(law("(1 + t)*y' + y = D(step(t - 1), 1)", start + exact("step(t - 1)/(1 + t)"))) < 1e-10);
  for (const std::string a : {"0.1", "0.5", "0.98"}) {
    CAPTURE(a);
    CHECK(error_of(law("y + D(y, a) = D(step(t - 1), a)",
                       start + "parameters: {a: " + a + "}\n" + exact("step(t - 1)*mittag_leffler(-(t - 1)^a, a)"))) <
          1e-10);
  }
  CHECK(error_of(law("y'' + y = D(step(t - 1), 2)", "initial: {y: 0, y': 0}\n" + exact("step(t - 1)*cos(t - 1)"))) <
        1e-10);
  CHECK(error_of(law("y = conv(1/(1 + t^2), D(t*step(t - 1) - (t - 1)*step(t - 1), 1))",
                     exact("step(t - 1)/(1 + (t - 1)^2)"))) < 1e-10);
  CHECK(error_of(law("y = conv(exp(-t)*sin(3*t), D(step(t - 1), 1))", exact("step(t - 1)*exp(1 - t)*sin(3*t - 3)"))) <
        1e-10);
  CHECK(error_of(law("y = I(D(step(t - 1), 0.4), 0.9)", exact("max(t - 1, 0)^0.5/gamma(1.5)"))) < 1e-10);
}

TEST_CASE("primes go on definitions and kernels") {
  const std::string given = "define: {f: t^3, strain: 2*step(t - 1)}\nkernels: {G: 1/(1 + t)}\n";
  CHECK(error_of(output("f'' + f'(t/2) + f'(t - 1)", given + exact("6*t + 3*t^2/4 + 3*(t - 1)^2"))) < 1e-10);
  CHECK(error_of(output("conv(G, strain')", given + exact("2*step(t - 1)/t"))) < 1e-10);
  CHECK(error_of(output("conv(G', 1)", given + exact("1/(1 + t) - 1"))) < 1e-10);
  check_mentions(refusal(output("a'", "parameters: {a: 1}")), {"cannot take a prime"});
}

TEST_CASE("an impulse passes through coupled equations") {
  const std::string text =
      "interval: [0, 3]\nunknowns: [y, x]\ninitial: {x: 0, y: 0}\nequations:\n"
      "  - x' + 2*y' + 2*y = D(3*step(t - 1), 1)\n  - x' - y' - y = 0\n";
  CHECK(error_of(text + exact("step(t - 1)*exp(1 - t)")) < 1e-10);

  SUBCASE("and a derivative that is zero but for rounding does not hold the panels short") {
    for (const double tolerance : {1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11}) {
      CAPTURE(tolerance);
      const auto solution = solved(text, tolerance);
      REQUIRE(solution.status() == sincconv::Status::converged);
      CHECK(solution.stats().panels < 30);
    }
  }
}

TEST_CASE("a record is differentiated as its interpolant") {
  std::vector<double> times;
  std::vector<double> values;
  for (int k = 0; k <= 30; ++k) {
    times.push_back(k / 10.0);
    values.push_back(std::sin(k * k));
  }
  const double t = 2.95;
  double ramps = 0;
  double steps = 0;
  for (std::size_t k = 0; k < 30; ++k) {
    const double slope = (values[k + 1] - values[k]) / (times[k + 1] - times[k]);
    ramps += slope * (std::sqrt(t - times[k]) - std::sqrt(std::max(t - times[k + 1], 0.0))) / std::tgamma(1.5);
    if (k > 0) steps += (values[k] - values[k - 1]) * std::exp(times[k] - t);
  }
  CHECK(close(with_record(output("D(u, 0.5)", "data: {u: }"), times, values)(t)[0], ramps, 1e-9));
  const std::string held = "data: {u: {interpolation: hold}}\n";
  CHECK(close(with_record(output("conv(exp(-t), D(u, 1))", held), times, values)(t)[0], steps, 1e-9));
  CHECK(close(with_record(law("y' + y = D(u, 1)", held + "initial: {y: 0}"), times, values)(t)[0], steps, 1e-9));
}

TEST_CASE("expressions in the unknowns are differentiated") {
  CHECK(error_of(law("D(2*y - t, 0.5) = 0", "initial: {y: 1}\n" + exact("1 + t/2"))) < 1e-10);
  CHECK(error_of(law("D(y^2, 0.5) = t^0.5/gamma(1.5)", "initial: {y: 2}\n" + exact("sqrt(4 + t)"))) < 1e-10);
  CHECK(error_of(law("D((1 + step(t - 1))*y, 1) = 0", "initial: {y: 2}\n" + exact("2 - step(t - 1)"))) < 1e-10);
  CHECK(error_of(law("D(y + y^3, 1) = 1 + 3*t^2", "initial: {y: 0}\n" + exact("t"))) < 1e-10);
  CHECK(error_of(law("D(conv(exp(-t), y), 1) = exp(-t)", exact("1"))) < 1e-10);
  const std::string maxwell =
      "interval: [0, 3]\nunknowns: [y, flow]\ninitial: {flow: 0}\nequations:\n"
      "  - y = D(t - flow, 0.5)\n  - flow' = y\n";
  CHECK(error_of(maxwell + exact("1 - erfcx(sqrt(t))")) < 1e-10);
}

TEST_CASE("a derivative that has no value is refused") {
  check_mentions(refusal(output("D(step(t - 1), 1)")), {"p.yaml:3:6:", "impulse at t = 1", "column 'y'"});
  check_mentions(refusal(law("y' = y*D(step(t - 1), 1)", "initial: {y: 1}")), {"impulse at t = 1", "events"});
  check_mentions(refusal(output("I(step(t - 1)*D(step(t - 1), 1), 1)")), {"impulse at t = 1", "continuous"});
  check_mentions(refusal(output("D(1/(t - 1), 0.5)")), {"cannot be differentiated"});
  check_mentions(refusal(law("D(y^2, 0.5) = 1", "")), {"initial value of y"});
  check_mentions(refusal(law("y' = 1", "initial: {y: 0}\noutputs:\n  z: D(step(y - 1), 1)")), {"may jump"});
  check_mentions(refusal(law("y' = 1", "initial: {y: 0}\noutputs:\n  z: D(2*y, 2)")), {"higher derivative"});
}
