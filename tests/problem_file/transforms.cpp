// Transforms whose values overflow, cancel, or stand for kernels that are tiny on the interval.
#include "solving.hpp"

using namespace support;

namespace {

std::string step_response(const std::string& transform, const std::string& more, const std::string& end) {
  return scalar("y = conv(k, 1)", "kernels:\n  k: {laplace: \"" + transform + "\"}\n" + more, "[0, " + end + "]");
}

double miss(const std::string& text, double expected) {
  const auto solution = solved(text);
  return solution.ok() ? std::abs(solution(solution.interval().end)[0] / expected - 1) : INFINITY;
}

}  // namespace

TEST_CASE("a kernel that has hardly begun to rise keeps its digits") {
  for (const char* end : {"0.3", "1", "3"}) {
    CHECK(error_of(step_response("exp(-10*sqrt(s))", exact("erfc(5/sqrt(t))"), end)) < 1e-10);
  }
  // Erlang's distribution is the tail of Poisson's.
  for (const auto& [stages, end] : {std::pair{12, 3}, {30, 30}, {50, 10}}) {
    double tail = 0;
    for (int k = stages; k < 150; ++k) tail += std::pow(end, k) * std::exp(-end) / std::tgamma(k + 1);
    CHECK(miss(step_response("1/(1 + s)^" + std::to_string(stages), "", std::to_string(end)), tail) < 1e-10);
  }
}

TEST_CASE("the parts of a transform may overflow") {
  // Diffusion into a cylinder and through a slab, after their transients have died.
  CHECK(miss(step_response("besseli(1, sqrt(s))/(sqrt(s)*besseli(0, sqrt(s)))", "", "6"), 0.5) < 1e-10);
  CHECK(miss(step_response("sinh(0.99*sqrt(s))/sinh(sqrt(s))", "", "4"), 0.99) < 1e-10);
  CHECK(error_of(step_response("gamma(s + 1)/gamma(s + 1.5)", exact("2*sqrt((1 - exp(-t))/pi)"), "3")) < 1e-10);
  CHECK(error_of(step_response("exp(s)*erfc(sqrt(s))", exact("2*atan(sqrt(t))/pi"), "2")) < 1e-10);
}

TEST_CASE("Zener's modulus of a low order has its impulse split off exactly") {
  // The transform of y is (2 + s^a)/(s·(2.5 + 1.5·s^a)).
  const std::string more = "kernels:\n  k: {laplace: (1 + s^0.15)/(2 + s^0.15)}\n" +
                           exact("0.8 - (0.8 - 2/3)*mittag_leffler(-5/3*t^0.15, 0.15)");
  CHECK(error_of(scalar("y + 0.5*conv(k, y) = 1", more, "[0, 3]")) < 1e-10);
}

TEST_CASE("the modes of a ringing kernel make no noise that would shorten the panels") {
  const auto solution = solved(step_response("1/(sqrt(s) + 1)/(1 + (s/1000)^2)", "", "1.5"));
  CHECK(solution.ok());
  CHECK(solution.stats().nodes + 24 * solution.stats().rejected_panels < 24 * 700);
}

TEST_CASE("a kernel that is known by its transform has values") {
  const auto error = [](const std::string& transform, const std::string& y, const std::string& expected,
                        const std::string& interval = "[0, 10]") {
    return error_of("interval: " + interval + "\nkernels: {h: {laplace: '" + transform + "'}}\noutputs:\n  y: " + y +
                    "\n" + exact(expected));
  };
  const std::string bessel = "1/sqrt(s^2 + 1)";
  CHECK(error(bessel, "h(t)", "besselj(0, t)") < 1e-10);
  CHECK(error(bessel, "h(3*t) + h(2)", "besselj(0, 3*t) + besselj(0, 2)") < 1e-10);
  CHECK(error(bessel, "h(I(0.5, 1))", "besselj(0, t/2)") < 1e-10);
  CHECK(error(bessel, "conv(h, D(step(t - 1), 1))", "step(t - 1)*besselj(0, t - 1)") < 1e-10);
  CHECK(error("exp(-7*s)/(s + 1)", "h(t)", "step(t - 7)*exp(7 - t)", "[5, 10]") < 1e-10);
  CHECK(error("1/(1 + sqrt(s))", "I(h(t), 1)", "1 - erfcx(sqrt(t))") < 1e-10);
  CHECK(error("exp(-sqrt(s))/s", "h(t)", "erfc(0.5/sqrt(t))") < 1e-10);
  CHECK(error("1/sqrt((s - i)^2 + 1)", "im(h(t))", "sin(t)*besselj(0, t)") < 1e-10);
  CHECK(error("s^(-0.95)/(1 + s^0.05)", "h(0) + h(t + 1)", "1 + mittag_leffler(-(t + 1)^0.05, 0.05)") < 1e-10);
  CHECK(error("log(s)/s", "h(1e-100) + I(h(t), 1)", "100*log(10) - euler_gamma + t*(1 - euler_gamma) - log(t^t)") <
        1e-10);
  // The inversion has no digits left for a tail that has died out, which must not pass for 0.
  const auto tail =
      solved("interval: [45, 50]\nkernels: {h: {laplace: 1/sqrt((s + 1)^2 + 1)}}\noutputs: {y: h(t)*exp(t)}");
  CHECK(tail.status() != sincconv::Status::converged);
  check_mentions(refusal(scalar("y = h(t)", "kernels: {h: {laplace: s/(s + 1)}}")), {"impulse"});
  check_mentions(refusal(scalar("y = h", "kernels: {h: {laplace: 1/(s + 1)}}")), {"h(t) for its value"});
  check_mentions(refusal(scalar("y = D(h(t), 1)", "kernels: {h: {laplace: " + bessel + "}}")), {"a transform"});
}
