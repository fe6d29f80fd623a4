// The panel controller against made-up errors. Nothing is solved.
#include "mesh/controller.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace {

using namespace sincconv::internal;

struct Tried {
  double start;
  double length;
  bool sinc;
};

struct Run {
  std::vector<Tried> accepted;
  int attempts = 0;
  int restarts = 0;
  std::optional<Ending> ending;

  [[nodiscard]] bool ends_a_panel_at(double time) const {
    return std::ranges::any_of(accepted, [&](const Tried& panel) { return panel.start == time; });
  }
};

struct Course {
  std::vector<double> breakpoints{};
  BreakpointImages images{};
  double singular_exponent = INFINITY;
  std::size_t budget = 100'000;
};

/// Marches over [0, 10], with `outcome` in place of the solves.
Run march(const Course& course, const std::function<Trial(const Tried&)>& outcome) {
  constexpr sincconv::Interval interval{0, 10};
  Store store;
  PanelController controller({.interval = interval,
                              .tolerance = 1e-8,
                              .budget = course.budget,
                              .singular_exponent = course.singular_exponent,
                              .root_margin = 1e-9},
                             Schedule(interval, course.breakpoints, {}, course.images), store);
  Run run;
  for (; !controller.ending(); ++run.attempts) {
    if (controller.needs_restart()) {
      controller.restart(true, [](double length) { return length; });
      ++run.restarts;
    }
    const Proposal proposal = controller.propose();
    const Tried tried{proposal.placement.start.high, proposal.placement.length,
                      !proposal.rules.coarse->is_polynomial()};
    if (controller.update(outcome(tried)) == Decision::accepted) run.accepted.push_back(tried);
  }
  run.ending = controller.ending();
  return run;
}

/// A smooth solution that panels of this length just resolve.
Trial smooth(const Tried& panel, double resolved) { return {.error = std::pow(panel.length / resolved, 15)}; }

}  // namespace

TEST_CASE("the controller settles near the longest panel that passes, and leaves no gap") {
  const Run run = march({}, [](const Tried& panel) { return smooth(panel, 0.1); });
  CHECK(run.ending == Ending::finished);
  CHECK(run.accepted.size() > 100);
  CHECK(run.attempts < 150);
  double end = 0;
  for (const Tried& panel : run.accepted) {
    CHECK(panel.start == doctest::Approx(end).epsilon(1e-14));
    end = panel.start + panel.length;
  }
  CHECK(end == doctest::Approx(10).epsilon(1e-14));
}

TEST_CASE("the controller ends panels at breakpoints and at their images under a delay") {
  const Run run = march({.breakpoints = {3.3}, .images = {.sharp = {4}, .narrow = {}, .rows = {}}},
                        [](const Tried& panel) { return smooth(panel, 5); });
  for (const double time : {3.3, 4.0, 3.3 + 4, 8.0}) CHECK(run.ends_a_panel_at(time));
  CHECK(run.restarts == 5);
}

TEST_CASE("the controller opens with a Sinc panel under a singular kernel, and with none otherwise") {
  const auto passes = [](const Tried& panel) { return smooth(panel, 20); };
  const Run singular = march({.singular_exponent = 0.5}, passes);
  CHECK(singular.accepted.front().sinc);
  CHECK(std::ranges::count_if(singular.accepted, &Tried::sinc) == 1);
  CHECK(std::ranges::none_of(march({}, passes).accepted, &Tried::sinc));
}

TEST_CASE("one error beyond measure does not end the march") {
  bool failed = false;
  const Run run = march({}, [&](const Tried& panel) {
    if (panel.start > 0 && !std::exchange(failed, true)) return Trial{.error = 1e300};
    return Trial{.error = std::pow(panel.length, 8)};
  });
  CHECK(failed);
  CHECK(run.ending == Ending::finished);
  CHECK(std::ranges::all_of(run.accepted, [](const Tried& panel) { return panel.length > 1e-5; }));
}

TEST_CASE("a series is tried in the power of which all orders are multiples") {
  CHECK(common_power(std::vector{0.7}) == 0.7);
  CHECK(common_power(std::vector<double>{0.5, INFINITY}) == 0.5);
  CHECK(common_power(std::vector{0.5, 0.75}) == 0.25);
  CHECK(common_power(std::vector{1.5}) == 0.5);
  CHECK(common_power(std::vector{2 - 0.6}) == doctest::Approx(0.2));
  CHECK(common_power(std::vector{0.7, 0.8}) == 0);
  CHECK(common_power(std::vector<double>{INFINITY}) == 0);
}

TEST_CASE("a series with a logarithm takes a root that leaves it smooth enough") {
  CHECK(SeriesChoice({.power = 0.6, .logarithm = 0.6}, 3e-11).power() == doctest::Approx(0.1));
  CHECK(SeriesChoice({.power = 0.2, .logarithm = 1.4}, 3e-11).power() == 0.2);
  CHECK_FALSE(SeriesChoice({.power = 0.06, .logarithm = 0.06}, 3e-11).begin(true));  // its first node would underflow
}

TEST_CASE("a series is given up when shortening helps it little") {
  SeriesChoice choice({0.7}, 1e-10);
  REQUIRE(choice.begin(true));
  const double shorter = choice.after_failure({.error = 1e4}, 1);
  CHECK(shorter > 0);
  CHECK(choice.after_failure({.error = 1e4 * shorter}, shorter) == 0);
  CHECK_FALSE(choice.begin(true));
}

TEST_CASE("logarithmic panels widen while they pass, end on the stop, and rest after a failure") {
  LogarithmicChoice choice(1e-10, 15);
  CHECK(choice.octaves(1, 20, 1.5) == 0);    // too little lies ahead
  CHECK(choice.octaves(1, 1e12, 0.5) == 0);  // Radau panels do not grow
  const int first = choice.octaves(1, 1e12, 1.5);
  REQUIRE(first >= 2);
  choice.note({.error = 1e-3}, first);
  const int second = choice.octaves(8, 1e12, 12);
  CHECK(second > first);
  CHECK(choice.octaves(8, 50, 12) == 3);
  choice.note({.outcome = NewtonOutcome::diverged}, second);
  CHECK(choice.octaves(8, 1e12, 12) == 0);
  for (int k = 0; k < 2; ++k) choice.note({.error = 0.1}, 0);
  CHECK(choice.octaves(50, 1e12, 75) == first);
}

TEST_CASE("the controller ends a panel at a root, and restarts at an event") {
  const auto holds = [](const Tried& panel, double time) {
    return panel.start < time - 1e-12 && time + 1e-12 < panel.start + panel.length;
  };
  const Run run = march({}, [&](const Tried& panel) {
    Trial trial = smooth(panel, 3);
    if (holds(panel, 2.5)) trial.cut = {(2.5 - panel.start) / panel.length, Cut::crossing};
    if (trial.passed() && holds(panel, 7.25)) trial.event = 7.25;
    return trial;
  });
  CHECK(run.ending == Ending::finished);
  CHECK(std::ranges::none_of(run.accepted, [&](const Tried& panel) { return holds(panel, 2.5); }));
  CHECK(run.ends_a_panel_at(7.25));
  CHECK(run.restarts == 2);
}

TEST_CASE("the controller says why no panel gets past a time") {
  const auto ending_with = [](Trial failure) {
    const Run run = march({}, [&](const Tried& panel) { return panel.start < 4 ? smooth(panel, 0.5) : failure; });
    CHECK(run.attempts < 500);
    return run.ending;
  };
  CHECK(ending_with({.outcome = NewtonOutcome::diverged}) == Ending::no_root);
  CHECK(ending_with({.outcome = NewtonOutcome::not_finite}) == Ending::not_finite);
  CHECK(ending_with({.error = 1e30}) == Ending::unresolved);
  CHECK(march({.budget = 50}, [](const Tried& panel) { return smooth(panel, 0.01); }).ending == Ending::budget);
}

TEST_CASE("the controller is not held to short panels by an error that no length changes") {
  const Run run =
      march({}, [](const Tried& panel) { return panel.start < 1e-6 ? smooth(panel, 1e-9) : Trial{.error = 0.2}; });
  CHECK(run.ending == Ending::finished);
  CHECK(run.attempts < 2000);
}

TEST_CASE("the controller gives up on a crawl that shortening does not help, and not on one that it does") {
  // As under rounding noise, the error is the same for any length, down to one at which it happens to be discounted.
  const Run noisy = march({}, [](const Tried& panel) {
    return panel.start < 1e-6 ? smooth(panel, 1e-6) : Trial{.error = panel.length > 1e-9 ? 3 : 1e-9};
  });
  CHECK(noisy.ending == Ending::unresolved);
  CHECK(noisy.attempts < 20'000);
  const Run fast_at_first = march({}, [](const Tried& panel) { return smooth(panel, panel.start < 2e-5 ? 1e-9 : 1); });
  CHECK(fast_at_first.ending == Ending::finished);
}
