#include "sincconv/sweep.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <atomic>
#include <cmath>
#include <filesystem>
#include <fstream>

#include "cpu_quota.hpp"
#include "sincconv/comparison.hpp"

using namespace sincconv;

namespace {

ProblemFile decay() {
  return ProblemFile::parse(
      "interval: [0, 1]\nunknowns: [y]\nparameters: {k: 1, a: 1, b: 0}\nequations: [y' = -k*y]\ninitial: {y: a + b}\n"
      "output: {times: [1]}\n");
}

SweepPlan plan_of(const std::string& name, const std::vector<Complex>& values) {
  SweepPlan plan;
  plan.cross({name}, values);
  return plan;
}

}  // namespace

TEST_CASE("rows of parameters cross with lists, on several threads") {
  SweepPlan plan;
  plan.cross({"a", "b"}, {1, 2, 3, 4});
  plan.cross({"k"}, {0, 1, 2});
  REQUIRE(plan.size() == 6);
  CHECK_THROWS_AS(plan.cross({"b"}, {1}), std::invalid_argument);
  CHECK_THROWS_AS(plan.cross({"c", "d"}, {1}), std::invalid_argument);
  std::vector<double> ends(plan.size());
  Sweep(decay(), plan, {.threads = 3}).run([&](const Sweep::Member& member) {
    ends[member.index] = member.outcome.values.at(0);
  });
  for (std::size_t i = 0; i < ends.size(); ++i) {
    CHECK(std::abs(ends[i] - (i < 3 ? 3 : 7) * std::exp(-static_cast<double>(i % 3))) < 1e-9);
  }
}

TEST_CASE("one complex value makes every member complex") {
  const std::vector<Complex> rates{1, {0.5, -2}};
  const Sweep sweep(decay(), plan_of("k", rates), {.threads = 1});
  CHECK(sweep.plan().parameters(1) == std::vector<std::pair<std::string, double>>{{"k.re", 0.5}, {"k.im", -2}});
  std::size_t members = 0;
  sweep.run([&](const Sweep::Member& member) {
    const Complex end(member.outcome.values.at(0), member.outcome.values.at(1));
    CHECK(std::abs(end - std::exp(-rates[member.index])) < 1e-10);
    ++members;
  });
  CHECK(members == 2);
}

TEST_CASE("a monitor cancels a study, and an exception in any thread passes through") {
  const SweepPlan plan = plan_of("k", std::vector<Complex>(200, 1.0));
  std::atomic<int> received{0};
  const Sweep cancelled(decay(), plan, {.threads = 2, .monitor = [](double fraction) { return fraction < 0.1; }});
  CHECK_THROWS_AS(cancelled.run([&](const Sweep::Member&) { ++received; }), Cancelled);
  CHECK(received >= 20);
  CHECK(received <= 22);
  const auto refuse = [](const Sweep::Member& member) {
    if (member.index == 7) throw std::domain_error("seven");
  };
  CHECK_THROWS_AS(Sweep(decay(), plan, {.threads = 2}).run(refuse), std::domain_error);
  CHECK_THROWS_AS(compare_grids(decay(), {.monitor = [](double fraction) { return fraction < 0.1; }}), Cancelled);
}

TEST_CASE("a bad option is named as the library knows it") {
  Overrides overrides;
  CHECK_THROWS_WITH_AS(set_option(overrides, "max_panels", "0"),
                       "max_panels is '0', but must be a whole number from 1 to 1000000000", OptionError);
  CHECK_THROWS_AS(set_option(overrides, "rtol", "1e-3"), OptionError);
  set_option(overrides, "n", "8");
  CHECK_THROWS_AS(method_for(decay(), overrides), OptionError);
  CHECK_THROWS_AS(solve_with("euler", decay().problem(), {}, {}), OptionError);
  CHECK(times_within({0, 0.3}, {0.1 * 3}) == std::vector{0.3});
  CHECK_THROWS_AS(times_within({0, 1}, {std::nan("")}), OptionError);
}

TEST_CASE("the smallest quota of a control group and its parents counts") {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("sincconv-quota-" + std::to_string(getpid()));
  const auto write = [&](const std::string& name, const std::string& text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << "\n";
  };
  CHECK(std::isinf(studies::cpu_quota(root / "absent", root)));
  write("version-2", "0::/jobs/7");
  write("cpu.max", "max 100000");
  write("jobs/cpu.max", "150000 100000");
  write("jobs/7/cpu.max", "400000 100000");
  CHECK(studies::cpu_quota(root / "version-2", root) == 1.5);
  write("version-1", "5:cpuset:/jobs\n4:cpu,cpuacct:/box");
  write("cpu,cpuacct/cpu.cfs_quota_us", "-1");
  write("cpu,cpuacct/cpu.cfs_period_us", "100000");
  write("cpu,cpuacct/box/cpu.cfs_quota_us", "300000");
  write("cpu,cpuacct/box/cpu.cfs_period_us", "100000");
  CHECK(studies::cpu_quota(root / "version-1", root) == 3);
  fs::remove_all(root);
}
