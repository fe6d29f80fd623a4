// Breakpoints, narrow pulses, and accuracy next to singular points.
#include <algorithm>
#include <numbers>

#include "support.hpp"

using namespace support;
using std::numbers::pi;

namespace {

ProblemFile forced(const std::string& f, const std::string& interval = "[0, 10]") {
  return ProblemFile::parse(scalar("y = " + f, "", interval));
}

}  // namespace

TEST_CASE("jumps, kinks and singularities are found from the expression") {
  const std::vector<std::pair<std::string, std::vector<double>>> cases{
      {"step(3*t - 1) + sign(t - 20)", {1.0 / 3}},
      {"abs(sin(t))", {pi, 2 * pi, 3 * pi}},
      {"max(t^2, 2) + min(t, 4)", {std::sqrt(2), 4}},
      {"step(1 - mod(t, 4))", {1, 4, 5, 8, 9}},
      {"floor(sqrt(t))", {1, 4, 9}},
      {"abs(abs(t - 5) - 2)", {3, 5, 7}},
      {"sqrt(1 + cos(t))", {pi, 3 * pi}},
      {"log(t - 2) + 1/(t - 3) + (t - 4)^1.5 + (t - 6)^2", {2, 3, 4}},
      {"step(1e-12 - (t - 5)^2)", {5 - 1e-6, 5 + 1e-6}},
      {"step(besselj(0, t))", {2.4048255576957728, 5.5200781102863106, 8.6537279129110122}},
      {"step(mittag_leffler(-t^2, 2))", {pi / 2, 3 * pi / 2, 5 * pi / 2}},
      {"tan(t/2)", {pi, 3 * pi}},
      {"1/(1 + t^2) + sin(t)/t + sqrt(t) + abs(y)", {}},
  };
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    const ProblemFile file = forced(entry.first);
    const std::vector<double>& found = file.problem().system().breakpoints;
    REQUIRE(found.size() == entry.second.size());
    for (std::size_t k = 0; k < found.size(); ++k) CHECK(close(found[k], entry.second[k]));
  }
  CHECK(forced("sign(sin(1000*t))").problem().system().breakpoints.size() == 3183);  // ⌊10000/π⌋
}

TEST_CASE("narrow pulses get waypoints, and broad ones do not") {
  for (const std::string pulse : {"exp(-((t - 5)/1e-4)^2)", "exp(-1e8*(t^2 - 10*t + 25))", "1/(1 + 1e8*(t - 5)^2)",
                                  "1/cosh((t - 5)/1e-4)^2", "tanh(1e4*(t - 5)) - tanh(1e4*(t - 5.001))",
                                  "exp(-1e4*abs(t - 5))", "sin(pi*t/10)^1e8", "exp(-1e9*log(t/5)^2)"}) {
    CAPTURE(pulse);
    const ProblemFile file = forced(pulse);
    const auto& system = file.problem().system();
    CHECK(system.waypoints_known);
    const auto near = [](double t) { return std::abs(t - 5) < 0.01; };
    CHECK(std::count_if(system.waypoints.begin(), system.waypoints.end(), near) >= 3);
  }
  const ProblemFile broad = forced("exp(sin(t)) + exp(-(t - 5)^2) + 1/(1 + t^2) + exp(-t)");
  CHECK(broad.problem().system().waypoints_known);
  CHECK(broad.problem().system().waypoints.empty());
  CHECK_FALSE(forced("exp(y - 1e8*(t - 5)^2)").problem().system().waypoints_known);
}

TEST_CASE("a pulse is found beside the state, an imaginary phase or a long quiet time") {
  for (const std::string pulse : {"exp(y - 1e12*(t - 5)^2)", "exp(i*t - 1e12*(t - 5)^2)", "1/(y^2 + 1e12*(t - 5)^2)"}) {
    CAPTURE(pulse);
    const ProblemFile file = forced(pulse);
    const auto& waypoints = file.problem().system().waypoints;
    CHECK(std::any_of(waypoints.begin(), waypoints.end(), [](double t) { return std::abs(t - 5) < 2e-6; }));
  }
  const ProblemFile early = forced("t^20*exp(-t)", "[0, 1e6]");
  REQUIRE_FALSE(early.problem().system().waypoints.empty());
  CHECK(early.problem().system().waypoints.back() < 100);
}

TEST_CASE("offsets far below rounding keep their digits") {
  constexpr double tiny = 1e-200;
  CHECK(close(forcing(forced("sqrt(t - 1000)", "[1000, 1016]"), 1000, tiny), 1e-100));
  CHECK(close(forcing(forced("3*t - 1"), 1.0 / 3, tiny), 3 * tiny));
  CHECK(close(forcing(forced("mod(t, 0.1)"), 0.3, tiny, 0.35), tiny));
  CHECK(close(forcing(forced("1 - exp(-2*t)"), 0, tiny), 2 * tiny));
  CHECK(close(forcing(forced("log(1 + t)"), 0, tiny), tiny));
  CHECK(close(forcing(forced("3*exp(4*t)*erfc(2*sqrt(t))"), 1e20), 1.5e-10 * std::numbers::inv_sqrtpi));
  CHECK(close(forcing(forced("log(t)"), 0, tiny), std::log(tiny)));
  CHECK(close(forcing(forced("1 - cos(t)"), 0, 1e-100), tiny / 2));
  CHECK(close(forcing(forced("t - 1e9 + 0.1", "[1e9, 2e9]"), 1e9, 0.25), 0.35));
}

TEST_CASE("the side settles a jump, and a closed step hides what it multiplies") {
  const ProblemFile file = forced("2*step(t - 1)*sqrt(t - 1) + step(1 - t)");
  CHECK(forcing(file, 0, 1, 0.5) == 1);
  CHECK(forcing(file, 1, 0, 1.5) == 0);
  CHECK(forcing(file, 0, 0.5) == 1);
  CHECK(forcing(file, 0, 5) == 4);
  CHECK(std::isnan(forcing(forced("max(sqrt(t - 1), 0)"), 0.5)));
  CHECK(std::isnan(forcing(forced("max(0, sqrt(t - 1))"), 0.5)));
}
