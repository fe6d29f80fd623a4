// What is measured through the binary: its start, a sweep on one and on two cores, and its own comparison.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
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

/// From the CSV of `sincconv compare`: the fastest baseline run over our fastest, among those that reach the target.
double advantage(const std::filesystem::path& runs, double target) {
  double ours = never;
  double theirs = never;
  for (const auto& [method, numbers] : read_rows(runs)) {
    double& best = method == "auto" ? ours : theirs;
    if (numbers.size() == 3 && numbers[1] <= target) best = std::min(best, numbers[2]);  // tolerance, error, seconds
  }
  return theirs / ours;
}

}  // namespace

void compare(const std::filesystem::path& binaries) {
  constexpr std::array targets = {1e-2, 1e-3, 1e-6, 1e-10};
  table("compare", {"SUNDIALS / sincconv", "Error 1e-2", "1e-3", "1e-6", "1e-10"});
  const std::vector<Case> all = cases();
  const auto runs = binaries / "compare.csv";
  std::vector<std::vector<double>> ratios;
  for (const Case& problem : all) {
    wall_seconds({binaries / "sincconv", "compare", gallery_file(problem.name), "--output", runs});
    std::vector<std::string> cells = {problem.name};
    ratios.emplace_back();
    for (const double target : targets) cells.push_back(ratio(ratios.back().emplace_back(advantage(runs, target))));
    row(cells);
  }
  std::filesystem::remove(runs);
  mean_row(ratios, 0);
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
