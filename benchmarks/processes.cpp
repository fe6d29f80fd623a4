// What is measured through the binary: its start, a sweep on one and on two cores, and its own comparison.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>

#include "cases.hpp"
#include "report.hpp"

namespace bench {
namespace {

using Command = std::vector<std::string>;

double wall_seconds(Command command) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t silent;
  posix_spawn_file_actions_init(&silent);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&silent, stream, "/dev/null", O_WRONLY, 0);
  const auto begin = std::chrono::steady_clock::now();
  pid_t child = 0;
  int status = -1;
  if (posix_spawn(&child, arguments[0], &silent, nullptr, arguments.data(), environ) == 0) waitpid(child, &status, 0);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - begin;
  posix_spawn_file_actions_destroy(&silent);
  if (status != 0) throw std::runtime_error(command[0] + " failed");
  return elapsed.count();
}

/// The fastest run of each of two commands, taken in turns.
std::pair<double, double> race(const Command& a, const Command& b, int rounds) {
  std::pair best{never, never};
  for (int round = 0; round < rounds; ++round) {
    best.first = std::min(best.first, wall_seconds(a));
    best.second = std::min(best.second, wall_seconds(b));
  }
  return best;
}

/// Seconds to reach a target, from the CSV of `sincconv compare`.
struct Race {
  double as_asked = never;  ///< ours, with the tolerance set to the target
  double searched = never;  ///< ours, at its best tolerance
  double sundials = never;  ///< at its best method and tolerance
};

Race race_to(const std::filesystem::path& runs, double target) {
  Race race;
  for (const auto& [method, numbers] : read_rows(runs)) {
    if (numbers.size() != 3 || !(numbers[1] <= target)) continue;  // tolerance, error, seconds
    double& best = method == "auto" ? race.searched : race.sundials;
    best = std::min(best, numbers[2]);
    if (method == "auto" && std::abs(numbers[0] / target - 1) < 0.01) race.as_asked = numbers[2];
  }
  return race;
}

}  // namespace

void compare(const std::filesystem::path& binaries) {
  table("compare", {"Problem", "sincconv at 1e-10, ms", "SUNDIALS, ms", "Ratio at 1e-10", "at 1e-6", "at 1e-3",
                    "Searched, at 1e-10"});
  const std::vector<Case> all = cases();
  const auto runs = binaries / "compare.csv";
  std::vector<std::vector<double>> ratios;
  for (const Case& problem : all) {
    wall_seconds({binaries / "sincconv", "compare", gallery_file(problem.name), "--output", runs});
    const Race tight = race_to(runs, 1e-10);
    ratios.emplace_back();
    for (const Race& race : {tight, race_to(runs, 1e-6), race_to(runs, 1e-3)}) {
      ratios.back().push_back(race.sundials / race.as_asked);
    }
    ratios.back().push_back(tight.sundials / tight.searched);
    std::vector<std::string> cells = {problem.name, milliseconds(tight.as_asked), milliseconds(tight.sundials)};
    for (const double value : ratios.back()) cells.push_back(ratio(value));
    row(cells);
  }
  std::filesystem::remove(runs);
  mean_row(ratios, 2);
}

void start(const std::filesystem::path& binaries) {
  const auto [ours, empty] =
      race({binaries / "sincconv", "solve", gallery_file("relaxation")}, {binaries / "benchmark_empty"}, 100);
  table("start", {"Whole process", "sincconv, ms", "Empty program, ms", "Difference, ms"});
  row({"`solve problems/relaxation.yaml`", milliseconds(ours), milliseconds(empty), milliseconds(ours - empty)});
}

void sweep(const std::filesystem::path& binaries) {
  const auto command = [&](const char* jobs) {
    return Command{
        binaries / "sincconv", "sweep", gallery_file("relaxation-long"), "--set", "alpha=0.1:0.9:2001", "--jobs", jobs};
  };
  const auto [one, two] = race(command("1"), command("2"), 10);
  table("sweep", {"Sweep", "One job, ms", "Two jobs, ms", "Gain"});
  row({"2,001 orders of `relaxation-long`", milliseconds(one), milliseconds(two), ratio(one / two)});
}

}  // namespace bench
