// The functions of the state that mark switches, poles and pulses.
#include <algorithm>
#include <numbers>

#include "support.hpp"

using namespace support;
using std::numbers::pi;

namespace {

// Where the markers change sign as one state runs from 0 to 10 at t = 2, once for each marker that does.
std::vector<double> sign_changes(const ProblemFile& file, std::size_t moving = 0) {
  constexpr std::size_t n = 1000;
  const auto& system = file.problem().system();
  const std::vector<double> offsets(n, 2.0);
  std::vector<double> state(n * system.states());
  double* x = state.data() + moving * n;
  for (std::size_t i = 0; i < n; ++i) x[i] = 0.01 * (static_cast<double>(i) + 0.5);
  std::vector<double> out(n * system.markers);
  system.evaluator()->markers({0, offsets, 2}, state.data(), out.data());
  std::vector<double> found;
  for (std::size_t k = 0; k < system.markers - system.peaks - system.lookups; ++k) {
    for (std::size_t i = 1; i < n; ++i) {
      if ((out[k * n + i] < 0) != (out[k * n + i - 1] < 0)) found.push_back((x[i - 1] + x[i]) / 2);
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

void check_places(const std::vector<double>& found, const std::vector<double>& expected) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) CHECK(std::abs(found[k] - expected[k]) < 0.0051);
}

}  // namespace

TEST_CASE("markers change sign once at each switch, pole and front of the state") {
  const std::vector<std::pair<std::string, std::vector<double>>> cases{
      {"step(y - 6.3)*step(6.35 - y)", {6.3, 6.35}},
      {"sign(y - t) + abs((y - 3)*(y - 4)^2)", {2, 3, 4}},
      {"max(y - 1, 0) + min(y^2, 4)", {1, 2}},
      {"step(y - 3) + abs(3 - y) + sign(2*y - 6)", {3}},
      {"floor(y/4) + mod(y, 4.5)", {4, 4.5, 8, 9}},
      {"y/((y - 1)*(y - 2)^2) + (y - 7)^-2", {1, 2, 7}},
      {"tan(y/2)", {pi, 3 * pi}},
      {"1/cosh(1e6*(y - 5))^2", {5}},
      {"tanh(1e6*(y - 1)) + erf(1e6*(y - 2)) + atan(1e6*(y - 3)) + 1/(1 + exp(1e6*(4 - y)))", {1, 2, 3, 4}},
      {"i*step(y - 3) + max(y, 4) + floor(y/6) + exp(-1e8*(y - 7)^2) + 1/(1 + abs(y - 8)^2)", {3, 4, 6}},
  };
  for (const auto& entry : cases) {
    CAPTURE(entry.first);
    check_places(sign_changes(ProblemFile::parse(scalar("y = " + entry.first))), entry.second);
  }
  check_places(sign_changes(ProblemFile::parse(scalar("y = t", "outputs:\n  w: max(y - 3, 0)"))), {3});
}

TEST_CASE("what is smooth, keeps its sign or depends on time alone ends no panel") {
  for (const std::string f : {"y^3 + sin(y) + exp(-y)", "abs(1 + y^2) + step(2 + sin(y)) + sign(exp(y))",
                              "y*step(t - 1)/(1 + t)", "max(y^2, -1)"}) {
    CAPTURE(f);
    const auto problem = ProblemFile::parse(scalar("y = " + f)).problem();
    CHECK(problem.system().markers == problem.system().peaks + problem.system().fronts);
  }
}

TEST_CASE("a table that is looked up by an unknown marks its rows") {
  const Folder folder;
  const auto marked = [&](const std::string& rows) {
    folder.write("u.csv", rows);
    return sign_changes(ProblemFile::parse(scalar("y = u(y)", "data: {u: {table: u.csv}}"), folder / "p.yaml"));
  };
  check_places(marked("0,0\n6.3,0\n6.301,1\n6.302,0\n10,0\n"), {6.3, 6.301, 6.302});
  std::string rows = "0,0\n";
  std::vector<double> times;
  for (int k = 1; k < 300; ++k) {
    times.push_back(0.03 * k + 0.01 * (k % 2));
    rows += std::to_string(times.back()) + "," + std::to_string(k % 3) + "\n";
  }
  check_places(marked(rows + "10,0\n"), times);
}

TEST_CASE("markers see the whole of a memory term with a complex kernel") {
  // The states are y, and the real and the imaginary part of the kernel on both parts of y. The last is −Re conv.
  const auto file = ProblemFile::parse(scalar("y = step(conv(exp(i*t)/sqrt(t), y) + 3)"));
  REQUIRE(file.problem().system().states() == 6);
  check_places(sign_changes(file, 5), {3});
}
