// The promise itself, on random problems: success means that the tolerance was met.
//
// SINCCONV_CASES sets the number of problems and SINCCONV_SEED the seed. With SINCCONV_KEEP set to a folder, each
// problem that is not solved is written there.
#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "manufactured.hpp"
#include "power_sum.hpp"
#include "sincconv/problem_file.hpp"

namespace {

int setting(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoi(value) : otherwise;
}

/// Over even times, and times that crowd in on each singular one from both sides.
double true_error(const manufactured::Case& drawn, const sincconv::Solution& solution) {
  const auto [start, end] = solution.interval();
  std::vector<double> times{end};
  for (int i = 0; i < 211; ++i) times.push_back(start + (end - start) * i / 211);
  for (const double singular : drawn.singular_times) {
    times.push_back(singular);
    for (int k = 1; k < 60; ++k) {
      const double gap = (end - start) * std::pow(0.5, k + k * k / 20.0);
      times.insert(times.end(), {std::min(singular + gap, end), std::max(singular - gap, start)});
    }
  }
  long double error = 0;
  long double size = 0;
  for (const double t : times) {
    const long double exact = drawn.exact(t);
    const long double miss = std::abs(solution(t)[0] - exact);
    if (!(miss <= error)) error = miss;
    size = std::max(size, std::abs(exact));
    if (std::isnan(miss)) return INFINITY;
  }
  return static_cast<double>(error / size);
}

void keep(const manufactured::Case& drawn, int number, const std::string& reason) {
  const char* folder = std::getenv("SINCCONV_KEEP");
  if (folder == nullptr) return;
  std::ofstream(std::string(folder) + "/" + std::to_string(number) + ".yaml")
      << "# " << (drawn.callbacks ? "Through callbacks: " : "") << reason << "\n"
      << drawn.text << "solver: {tolerance: " << drawn.tolerance << "}\n";
}

}  // namespace

TEST_CASE("no manufactured problem succeeds with an error above its tolerance, and nearly all succeed") {
  constexpr double always_reachable = 1e-10;
  int number = 0;
  int reachable = 0;
  int reached = 0;
  int tighter_reached = 0;
  int wrong = 0;
  double worst = 0;
  const auto property = [&] {
    const auto drawn = manufactured::draw([] {
      constexpr int steps = 1 << 30;
      return static_cast<double>(*rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, steps))) / steps;
    });
    const auto problem = drawn.callbacks ? *drawn.callbacks : sincconv::ProblemFile::parse(drawn.text).problem();
    const auto solution = sincconv::solve(problem, {.tolerance = drawn.tolerance});
    ++number;
    const bool easy = drawn.tolerance >= always_reachable;
    reachable += easy ? 1 : 0;
    if (!solution.ok()) return keep(drawn, number, (easy ? "Missed: " : "Declined: ") + solution.message());
    ++(easy ? reached : tighter_reached);
    const double ratio = true_error(drawn, solution) / drawn.tolerance;
    worst = std::max(worst, ratio);
    if (ratio <= 1) return;
    // Going on, rather than shrinking, shows how common a fault is.
    ++wrong;
    keep(drawn, number, "Wrong by " + std::to_string(ratio) + " times the tolerance");
    MESSAGE("an error of ", ratio, " times the tolerance ", drawn.tolerance, " in\n", drawn.text);
  };
  rc::detail::TestParams parameters;
  parameters.seed = static_cast<std::uint64_t>(setting("SINCCONV_SEED", 1));
  parameters.maxSuccess = setting("SINCCONV_CASES", 400);
  parameters.disableShrinking = true;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  rc::detail::FailureResult failure;
  REQUIRE_MESSAGE(!result.match(failure), failure.description);
  MESSAGE(reached, " of ", reachable, " solved at 1e-10 or looser, ", tighter_reached, " of ", number - reachable,
          " below; the largest error is ", worst, " of its tolerance");
  CHECK(number == parameters.maxSuccess);
  CHECK(wrong == 0);
  CHECK(reached >= 0.99 * reachable);
}
