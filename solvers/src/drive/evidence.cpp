#include "drive/evidence.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "collocation/newton.hpp"

namespace sincconv::internal {
namespace {

/// Whether some output keeps changing in one direction as the distance to `time` falls by decades, by at least `ratio`
/// times as much in each decade as in the one before. For a power p of the distance, that ratio is 10^−p.
bool keeps_changing(const Trajectory& trajectory, double time, double ratio) {
  if (trajectory.panels() == 0) return false;
  const double start = trajectory.panel(0).start.high;
  const double end = std::min(time, trajectory.end());
  // The time of a singularity is known only roughly, so the nearest decades may not show it, and the farthest are not
  // yet ruled by it.
  constexpr int decades = 14;
  constexpr int in_a_row = 2;  // ratios, which is three decades
  constexpr int first_that_counts = 4;
  const std::size_t outputs = trajectory.outputs();
  std::vector<double> values(outputs * (decades + 1));
  for (int k = 0; k <= decades; ++k) {
    const double t = std::max(start, end - (end - start) * std::pow(0.1, k));
    trajectory.evaluate(t, std::span(values).subspan(k * outputs, outputs));
  }
  for (std::size_t j = 0; j < outputs; ++j) {
    const auto change = [&](int k) { return values[k * outputs + j] - values[(k - 1) * outputs + j]; };
    int streak = 0;
    for (int k = 2; k <= decades; ++k) {
      constexpr double above_noise = 1e-9;
      const bool goes_on =
          change(k) / change(k - 1) >= ratio && std::abs(change(k)) > above_noise * std::abs(values[k * outputs + j]);
      // On the flank of a pulse, the ratio itself falls fast.
      constexpr double steady = 3;
      const bool slows = streak > 0 && steady * change(k) / change(k - 1) < change(k - 1) / change(k - 2);
      streak = !goes_on ? 0 : slows ? 1 : streak + 1;
      if (streak >= in_a_row && k >= first_that_counts) return true;
    }
  }
  return false;
}

}  // namespace

bool grows_without_bound(const Trajectory& trajectory, double time) {
  constexpr double logarithm = 0.8;  // 1, less what an error in the time takes off
  return keeps_changing(trajectory, time, logarithm);
}

bool turns_vertical(const Trajectory& trajectory, double time) {
  constexpr double square_root = 0.25;  // 0.32, likewise
  return keeps_changing(trajectory, time, square_root);
}

bool has_no_root_at_start(const Context& context) {
  const Layout& layout = context.layout;
  // Zero, and both signs from 1e-30 to 1e30.
  constexpr int steps_in_a_decade = 8;
  constexpr int reach = 30 * steps_in_a_decade;
  std::vector<double> trials{0};
  for (int k = -reach; k <= reach; ++k) {
    const double size = std::pow(10, static_cast<double>(k) / steps_in_a_decade);
    trials.insert(trials.end(), {size, -size});
  }
  if (layout.is_large() || layout.has_first_kind()) return false;
  const Matrix initial = initial_row(layout);
  Matrix states(trials.size(), layout.states);
  Matrix results = states;
  for (std::size_t s = 0; s < layout.states; ++s) {
    for (std::size_t i = 0; i < trials.size(); ++i) states(i, s) = s < layout.unknowns ? trials[i] : initial(0, s);
  }
  const std::vector<double> offsets(trials.size());
  const double start = context.interval().start;
  context.evaluator.equations({start, offsets, std::nextafter(start, INFINITY)}, states.data(), results.data());
  for (std::size_t r = 0; r < layout.unknowns; ++r) {
    const auto is_unknown = [&](const Layout::Entry& entry) { return entry.column < layout.unknowns; };
    const std::span residuals(results.column(r), trials.size());
    const bool positive = std::ranges::any_of(residuals, [](double value) { return value >= 0; });
    const bool negative = std::ranges::any_of(residuals, [](double value) { return value <= 0; });
    if (std::ranges::count_if(layout.row(r), is_unknown) == 1 && positive != negative) return true;
  }
  return false;
}

}  // namespace sincconv::internal
