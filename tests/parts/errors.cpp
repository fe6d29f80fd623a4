// The local and the global error, from reports that are written by hand. Nothing is solved.
#include <doctest/doctest.h>

#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "error/global_error.hpp"
#include "error/local_error.hpp"

namespace {

using namespace sincconv::internal;

auto near(double value) { return doctest::Approx(value).epsilon(1e-3).scale(0); }

std::span<const double> undamped(std::span<const double> offsets) { return offsets; }

struct Outputs final : System {
  explicit Outputs(std::size_t count, bool pairs = false) {
    interval = {0, 3};
    outputs = count;
    complex = pairs;
  }
  [[nodiscard]] std::unique_ptr<Evaluator> evaluator() const override { return nullptr; }
};

/// The samples are those of panels of length 1, output by output.
std::vector<double> running(const System& system, const std::vector<GlobalError::Sample>& samples,
                            bool unbounded = false, const sincconv::Options& options = {}) {
  GlobalError error(system, options);
  for (const GlobalError::Sample& sample : samples) error.add(sample, 1, unbounded);
  return error.running();
}

}  // namespace

TEST_CASE("the local error is the worst of any output, over its scale") {
  PanelReport report{.outputs = {{.column = {.peak = 2}, .hidden_error = 1e-6, .local_scale = 2},
                                 {.column = {.peak = 1e-3, .miss = 4e-9}, .hidden_error = 1e-9, .local_scale = 1e-3}},
                     .integrands = {}};
  const LocalError error = local_error(report, 0, undamped);
  CHECK(error.total == near(4e-6));
  CHECK(error.left_end == error.total);

  report.outputs[1].visibility = 0.01;
  CHECK(local_error(report, 0, undamped).total == near(5e-7));
  report.other_error = 1e-3;
  CHECK(local_error(report, 0, undamped).total == 1e-3);
}

TEST_CASE("an integrand's error counts as far as it reaches its memory term, and stiff equations damp it") {
  const PanelReport report{.outputs = {},
                           .integrands = {{.column = {.peak = 1, .tail = 1e-4}, .influence = 0.1, .memory_scale = 10}}};
  CHECK(local_error(report, 0, undamped).total == near(1e-6));
  const std::vector<double> damped{1e-9};
  int solves = 0;
  const Response stiff = [&](std::span<const double>) {
    ++solves;
    return std::span(damped);
  };
  CHECK(local_error(report, 0, stiff).total == near(1e-10));
  CHECK(local_error(report, 1e-5, stiff).total == near(1e-6));
  CHECK(solves == 1);
}

TEST_CASE("the difference of the tracks counts more where extra nodes gain little") {
  const OutputReport fine{.column = {.magnitude = 1}, .hidden_error = 1e-12};
  const double smooth = error_from({1e-8, 1e-8, 1e-12}, fine, false);
  const double kinked = error_from({1e-8, 1e-8, 5e-9}, fine, false);
  CHECK(smooth > 1e-8);
  CHECK(kinked > 2 * smooth);
  CHECK(error_from({1e-8, 1e-8, 1e-12}, fine, true) > kinked);
  CHECK(error_from({0, 0, 0}, {.column = {.magnitude = 1, .noise = 1e-7}}, false) >= 1e-7);
}

TEST_CASE("the global error is the worst so far over the largest value so far") {
  const std::vector<GlobalError::Sample> samples{{1e-6, 1}, {1e-7, 100}, {1e-7, 1e-3}};
  const std::vector<double> errors = running(Outputs(1), samples);
  CHECK(errors[0] == near(1e-6));
  CHECK(errors[2] == near(1e-8));
  CHECK(running(Outputs(1), samples, false, {.tolerance = 1e-6, .absolute_tolerance = 9e-4})[2] == near(1e-9));
}

TEST_CASE("an unbounded output is not measured against its peak") {
  const Outputs system(1);
  const sincconv::Options options;
  GlobalError unbounded(system, options);
  unbounded.add({1e-3, 1e9}, 1e-20, true);
  unbounded.add({1e-3, 1}, 3, true);
  CHECK(unbounded.running().back() == near(1e-3));
}

TEST_CASE("the two parts of a complex output share a size, and two real outputs do not") {
  const std::vector<GlobalError::Sample> samples{{1e-9, 1}, {1e-9, 1e-4}};
  CHECK(running(Outputs(2, true), samples)[0] == near(1e-9));
  CHECK(running(Outputs(2), samples)[0] == near(1e-5));
}

TEST_CASE("the error of an event's time counts from its panel on") {
  const Outputs system(1);
  const sincconv::Options options;
  GlobalError error(system, options);
  for (int panel = 0; panel < 3; ++panel) {
    error.add({1e-12, 1}, 1, false);
    if (panel == 1) error.add_timing(3e-7);
  }
  const std::vector<double> errors = error.running();
  CHECK(errors[0] == near(1e-12));
  CHECK(errors[2] == near(1e-7));
}
