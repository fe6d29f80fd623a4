#pragma once

#include <cmath>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "sincconv/internal/system.hpp"
#include "sincconv/problem_file.hpp"

/// Any text must either be refused with a caret and a hint, or give a problem that can be described and evaluated.
inline void exercise(std::string_view text, const std::filesystem::path& path = "problem.yaml") {
  try {
    const auto file = sincconv::ProblemFile::parse(text, path);
    const auto& system = file.problem().system();
    if (file.describe().empty() || file.exact(system.interval.end).size() != system.outputs) std::abort();
    const std::vector<double> offset{0, system.interval.length() / 3};
    const std::vector<double> state(2 * system.states(), 0.5);
    std::vector<double> out(2 * (system.states() + system.pattern.size() + system.outputs + system.markers));
    const auto evaluator = system.evaluator();
    for (const double side : {system.interval.start + offset[1], std::nan("")}) {
      const sincconv::internal::Times times{system.interval.start, offset, side};
      evaluator->equations(times, state.data(), out.data());
      evaluator->jacobian(times, state.data(), out.data());
      evaluator->outputs(times, state.data(), out.data());
      if (system.markers > 0) evaluator->markers(times, state.data(), out.data());
    }
  } catch (const sincconv::InputError& error) {
    if (std::string_view(error.what()).find("^\n  hint: ") == std::string_view::npos) std::abort();
  }
}
