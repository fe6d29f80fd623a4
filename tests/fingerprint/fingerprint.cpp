// Prints one line for each problem file given and for 400 random problems: the counters, and hashes of the mesh and of
// every bit of the result. A change that only moves code leaves the output as it was.
#include <bit>
#include <cstdint>
#include <iostream>
#include <random>
#include <span>
#include <string>
#include <vector>

#include "property/manufactured.hpp"
#include "sincconv/problem_file.hpp"

namespace {

/// FNV-1a, a whole number at a time.
struct Hash {
  std::uint64_t value = 0xcbf29ce484222325;
  void add(double number) { value = (value ^ std::bit_cast<std::uint64_t>(number)) * 0x100000001b3; }
};

void print(const std::string& name, const sincconv::Problem& problem, sincconv::Options options) {
  Hash mesh;
  options.progress = [&](const sincconv::Progress& progress) {
    mesh.add(progress.time);
    return true;
  };
  const auto solution = sincconv::solve(problem, options).partial();
  const sincconv::Stats& stats = solution.stats();
  Hash bits;
  bits.add(solution.error_estimate());
  constexpr int samples = 64;
  for (int i = 0; stats.panels > 0 && i < samples; ++i) {
    for (const double value : solution(solution.interval().start + solution.interval().length() * i / samples)) {
      bits.add(value);
    }
  }
  std::cout << name << ' ' << to_string(solution.status());
  for (const std::size_t count : {stats.panels, stats.nodes, stats.evaluations, stats.rejected_panels,
                                  stats.newton_iterations, stats.factorizations, stats.passes, stats.history_size}) {
    std::cout << ' ' << count;
  }
  std::cout << std::hex << ' ' << mesh.value << ' ' << bits.value << std::dec << '\n';
}

}  // namespace

int main(int count, char** arguments) try {
  for (const char* path : std::span(arguments, static_cast<std::size_t>(count)).subspan(1)) {
    const auto file = sincconv::ProblemFile::load(path);
    print(path, file.problem(), file.options());
  }
  std::mt19937_64 generator(1);  // NOLINT(cert-msc51-cpp): the problems must repeat
  constexpr int draws = 400;
  for (int number = 0; number < draws; ++number) {
    const auto drawn = manufactured::draw([&] { return static_cast<double>(generator() >> 11U) * 0x1p-53; });
    print(std::to_string(number),
          drawn.callbacks ? *drawn.callbacks : sincconv::ProblemFile::parse(drawn.text).problem(),
          {.tolerance = drawn.tolerance});
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
