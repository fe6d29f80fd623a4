// Long nonlinear oscillations, whose errors in energy become errors in phase that grow with the square of the time.
#include "solving.hpp"

using namespace support;

namespace {

const std::string rotation = "y' = i*abs(y)^2*y";

}  // namespace

TEST_CASE("the fine track of an orbit is not drawn along by the coarse one") {
  const std::string orbit = R"(interval: [0, 2000]
unknowns: [x, y]
equations:
  - x'' = -x/(x^2 + y^2)^1.5
  - y'' = -y/(x^2 + y^2)^1.5
initial: {x: 1, y: 0, x': 0, y': 1}
exact: {x: cos(t), y: sin(t)}
)";
  CHECK(error_of(orbit, 1e-3) < 1e-3);
}

TEST_CASE("the estimate covers the drift of energy that rounding causes") {
  for (const std::string& text : {scalar(rotation, "initial: {y: 1}", "[0, 1000]"),
                                  scalar("y = exp(-t) + conv(exp(-t), y + i*abs(y)^2*y)", "", "[0, 1000]")}) {
    const auto solution = solved(text, 1e-11);
    REQUIRE(solution.interval().end == 1000);
    const std::vector<double> last = solution.partial()(1000);
    CHECK(std::hypot(last[0] - std::cos(1000.0), last[1] - std::sin(1000.0)) < solution.error_estimate());
  }
  CHECK(error_of(scalar(rotation, "initial: {y: 1}\n" + exact("exp(i*t)"), "[0, 600]")) < 3e-11);
}

TEST_CASE("a nonlinear integrand under a kernel that starts from 0 does not hold the panels short") {
  // Duffing's equation y'' + y + y³/4 = 0, whose solution is cn(√1.25·t | 0.1). The value is mpmath's.
  const auto solution = solved(scalar("y = cos(t) - conv(sin(t), y^3/4)", "", "[0, 300]"));
  REQUIRE(solution.ok());
  CHECK(std::abs(solution(300)[0] - 0.9997492222252713) < 1e-10);
  CHECK(solution.stats().panels < 1000);
}
