// The promise itself, on random problems: success means that the tolerance was met.
//
// SINCCONV_CASES sets the number of problems in each test and SINCCONV_SEED the seed. With SINCCONV_KEEP set to a
// folder, each problem that is not solved is written there. SINCCONV_TRIES limits the panels tried for each.
#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "manufactured.hpp"
#include "power_sum.hpp"
#include "sincconv/problem_file.hpp"

namespace {

int setting(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoi(value) : otherwise;
}

/// Even times, and times that crowd in on each singular one from both sides.
std::vector<double> times_to_check(const manufactured::Case& drawn, sincconv::Interval interval) {
  if (!drawn.times.empty()) return drawn.times;
  const auto [start, end] = interval;
  std::vector<double> times{end};
  for (int i = 0; i < 211; ++i) times.push_back(start + (end - start) * i / 211);
  for (const double singular : drawn.singular_times) {
    times.push_back(singular);
    for (int k = 1; k < 60; ++k) {
      const double gap = (end - start) * std::pow(0.5, k + k * k / 20.0);
      times.push_back(std::min(singular + gap, end));
      // By the interface, a time within rounding before a jump is on it.
      if (gap > 0x1p-50 * std::abs(singular)) times.push_back(std::max(singular - gap, start));
    }
  }
  return times;
}

double true_error(const manufactured::Case& drawn, const sincconv::Solution& solution) {
  const std::size_t columns = 1 + drawn.more.size();
  std::vector<long double> errors(columns);
  std::vector<long double> sizes(columns);
  sizes[0] = drawn.peak;
  for (const double t : times_to_check(drawn, solution.interval())) {
    const auto values = solution(t);
    for (std::size_t c = 0; c < columns; ++c) {
      const long double exact = c == 0 ? drawn.exact(t) : drawn.more[c - 1](t);
      const long double miss = std::abs(values[c] - exact);
      if (std::isnan(miss)) return INFINITY;
      errors[c] = std::max(errors[c], miss);
      sizes[c] = std::max(sizes[c], std::abs(exact));
    }
  }
  long double worst = 0;
  for (std::size_t c = 0; c < columns; ++c) {
    if (errors[c] > 0) worst = std::max(worst, errors[c] / std::max(sizes[c], sizes[drawn.complex ? c ^ 1U : c]));
  }
  return static_cast<double>(worst);
}

void keep(const manufactured::Case& drawn, const std::string& name, const std::string& reason) {
  const char* folder = std::getenv("SINCCONV_KEEP");
  if (folder == nullptr) return;
  std::ofstream file(std::string(folder) + "/" + name + ".yaml");
  file << "# " << (drawn.callbacks ? "Through callbacks: " : "") << reason << "\n";
  for (const auto& table : drawn.tables) {
    const std::string path = name + "-" + table.name + ".csv";
    file << "# --data " << table.name << "=" << path << "\n";
    std::ofstream rows(std::string(folder) + "/" + path);
    rows.precision(17);
    for (std::size_t k = 0; k < table.times.size(); ++k) rows << table.times[k] << "," << table.values[k] << "\n";
  }
  file << drawn.text << "solver: {tolerance: " << manufactured::text(drawn.tolerance) << "}\n";
}

sincconv::Solution solved(const manufactured::Case& drawn) {
  const auto problem = drawn.callbacks
                           ? *drawn.callbacks
                           : sincconv::ProblemFile::parse(drawn.text, "drawn.yaml", {}, drawn.tables).problem();
  sincconv::Options options{.tolerance = drawn.tolerance};
  // A solve that needs more tries than this counts as failed. Unlike a limit on time, that repeats on any machine.
  options.progress = [left = setting("SINCCONV_TRIES", 5000)](const sincconv::Progress&) mutable { return --left > 0; };
  return sincconv::solve(problem, options);
}

struct Demand {
  int cases;
  double reachable;  ///< the tolerance from which problems should succeed
  double share;      ///< of those that must
};

void hold_to_tolerance(const std::string& name, manufactured::Case (*draw)(const std::function<double()>&),
                       Demand demand) {
  const int seed = setting("SINCCONV_SEED", 1);
  int number = 0;
  int reachable = 0;
  int reached = 0;
  int tighter_reached = 0;
  int wrong = 0;
  double worst = 0;
  const auto property = [&] {
    const auto drawn = draw([] {
      constexpr int steps = 1 << 30;
      return static_cast<double>(*rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, steps))) / steps;
    });
    const std::string label = name + "-" + std::to_string(seed) + "-" + std::to_string(++number);
    const auto solution = [&] {
      try {
        return solved(drawn);
      } catch (const std::exception& error) {
        keep(drawn, label, error.what());
        throw std::runtime_error(error.what() + ("\n" + drawn.text));
      }
    }();
    const bool easy = drawn.tolerance >= demand.reachable;
    reachable += easy ? 1 : 0;
    if (!solution.ok()) return keep(drawn, label, (easy ? "Missed: " : "Declined: ") + solution.message());
    ++(easy ? reached : tighter_reached);
    const double ratio = true_error(drawn, solution) / drawn.tolerance;
    worst = std::max(worst, ratio);
    if (ratio <= 1) return;
    // Going on, rather than shrinking, shows how common a fault is.
    ++wrong;
    keep(drawn, label, "Wrong by " + std::to_string(ratio) + " times the tolerance");
    MESSAGE("an error of ", ratio, " times the tolerance ", drawn.tolerance, " in\n", drawn.text);
  };
  rc::detail::TestParams parameters;
  parameters.seed = static_cast<std::uint64_t>(seed);
  parameters.maxSuccess = setting("SINCCONV_CASES", demand.cases);
  parameters.disableShrinking = true;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  rc::detail::FailureResult failure;
  REQUIRE_MESSAGE(!result.match(failure), failure.description);
  MESSAGE(name, ": ", reached, " of ", reachable, " solved at ", demand.reachable, " or looser, ", tighter_reached,
          " of ", number - reachable, " below; ", wrong, " wrong; the largest error is ", worst, " of its tolerance");
  CHECK(number == parameters.maxSuccess);
  CHECK(wrong == 0);
  CHECK(reached >= demand.share * reachable);
}

}  // namespace

TEST_CASE("no manufactured problem succeeds with an error above its tolerance, and nearly all succeed") {
  hold_to_tolerance("equation", manufactured::draw, {400, 1e-10, 0.99});
}

TEST_CASE("no manufactured system succeeds with an error above its tolerance, and nearly all succeed") {
  hold_to_tolerance("system", manufactured::draw_system, {40, 1e-10, 0.99});
}

TEST_CASE("no hostile problem succeeds with an error above its tolerance, and most succeed") {
  hold_to_tolerance("hostile", manufactured::draw_hostile, {150, 1e-6, 0.9});
}

TEST_CASE(
    "no equation with general terms or events succeeds with an error above its tolerance, and nearly all succeed") {
  hold_to_tolerance("written", manufactured::draw_written, {200, 1e-10, 0.97});
}
