// Solves small problem files, and holds them against their closed forms.
#pragma once

#include <algorithm>

#include "sincconv/solve.hpp"
#include "support.hpp"

namespace support {

/// The error of the first column against the file's `exact`, over its largest magnitude; infinite after a failure.
inline double error_of(const std::string& text, double tolerance = 1e-10) {
  const auto file = ProblemFile::parse(text);
  const auto solution = sincconv::solve(file.problem(), {.tolerance = tolerance});
  if (solution.status() != sincconv::Status::converged) {
    MESSAGE(solution.message());
    return INFINITY;
  }
  const auto [start, end] = solution.interval();
  std::vector<double> times{start, end};
  for (int i = 1; i < 400; ++i) times.push_back(start + (end - start) * i / 400);
  for (int k = 2; k < 80; ++k) {
    const double gap = (end - start) * std::pow(0.5, k);
    times.insert(times.end(), {start + gap, end - gap});
  }
  double error = 0;
  double size = 0;
  for (const double t : times) {
    const double miss = std::abs(solution(t)[0] - file.exact(t)[0]);
    if (std::isnan(miss)) return INFINITY;
    error = std::max(error, miss);
    size = std::max(size, std::abs(file.exact(t)[0]));
  }
  return error / size;
}

inline std::string exact(const std::string& y) { return "exact:\n  y: " + y + "\n"; }

inline sincconv::Solution solved(const std::string& text, double tolerance = 1e-10) {
  return sincconv::solve(ProblemFile::parse(text).problem(), {.tolerance = tolerance});
}

}  // namespace support
