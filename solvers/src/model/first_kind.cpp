// Whether a system is of the first kind, which its pattern shows unless that is the full one that stands for "not
// known".
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "model/layout.hpp"

namespace sincconv::internal {

void Layout::find_first_kind(Evaluator& evaluator) {
  const auto is_open = [&](const JacobianEntry& entry) {
    return entry.row < unknowns && entry.column < unknowns && !entry.constant;
  };
  const auto open = static_cast<std::size_t>(std::ranges::count_if(system.pattern, is_open));
  if (system.waypoints_known || open < unknowns * unknowns) return;

  // The residuals are watched while each unknown moves, at times and states that are unlikely to be special. The states
  // stay near the initial ones, where the callbacks expect to be called.
  constexpr double nudge = 1e-3;
  std::array offsets{0.137, 0.531, 0.913};
  for (double& offset : offsets) offset *= system.interval.length();
  const Times times{system.interval.start, offsets, NAN};
  Matrix base(offsets.size(), states);
  for (std::size_t s = 0; s < states; ++s) {
    const double initial = s >= unknowns          ? system.memory[s - unknowns].initial
                           : system.guess.empty() ? 0
                                                  : system.guess[s];
    std::fill_n(base.column(s), offsets.size(), initial == 0 ? nudge : initial * (1 + nudge));
  }
  Matrix before(offsets.size(), states);
  Matrix after = before;
  evaluator.equations(times, base.data(), before.data());
  std::vector<bool> direct_rows(unknowns);
  for (std::size_t column = 0; column < unknowns; ++column) {
    Matrix moved = base;
    for (double& value : std::span(moved.column(column), offsets.size()))
      value *= base(0, column) == nudge ? 2 : 1 + nudge;
    evaluator.equations(times, moved.data(), after.data());
    bool direct = false;
    for (std::size_t row = 0; row < unknowns; ++row) {
      if (!std::equal(after.column(row), after.column(row + 1), before.column(row))) {
        direct = true;
        direct_rows[row] = true;
      }
    }
    found_first_kind = found_first_kind || !direct;
  }
  found_first_kind = found_first_kind || std::ranges::count(direct_rows, false) > 0;
}

}  // namespace sincconv::internal
