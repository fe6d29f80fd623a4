// The parts of the benchmark. Each prints Markdown tables, under comments that name their places in the manual.
#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

namespace bench {

struct Case;

void work_precision(const std::vector<Case>& cases);
void growth();
void accuracy();
void kernels();
void tables();
void reuse();
void integrals();
void sensitivities();
void fits();
void diffusion();
void threads();
void plate();
void compare(const std::filesystem::path& binaries);
void start(const std::filesystem::path& binaries);
void sweep(const std::filesystem::path& binaries);

inline std::string format(const char* pattern, double value) {
  if (!std::isfinite(value)) return "–";
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), pattern, value);
  return text.data();
}

inline std::string milliseconds(double seconds) { return format(seconds < 0.1 ? "%.3g" : "%.0f", 1e3 * seconds); }
inline std::string ratio(double value) { return format(value < 1.95 ? "%.2f" : "%.1f", value); }

inline void row(const std::vector<std::string>& cells) {
  for (const std::string& cell : cells) std::printf("| %s ", cell.c_str());
  std::puts("|");
  std::fflush(stdout);
}

/// The geometric mean of each column of ratios, after `blanks` empty cells.
inline void mean_row(const std::vector<std::vector<double>>& ratios, std::size_t blanks) {
  std::vector<std::string> cells(1 + blanks);
  cells.front() = "**geometric mean**";
  for (std::size_t column = 0; column < ratios.front().size(); ++column) {
    double sum = 0;
    for (const auto& line : ratios) sum += std::log(line[column]);
    cells.push_back("**" + ratio(std::exp(sum / static_cast<double>(ratios.size()))) + "**");
  }
  row(cells);
}

inline void table(const std::string& name, const std::vector<std::string>& headings) {
  std::printf("\n<!-- table: %s -->\n", name.c_str());
  row(headings);
  std::vector<std::string> rule(headings.size(), "--:");
  rule.front() = "---";
  row(rule);
}

}  // namespace bench
