#include "operator/history/general_tail.hpp"

#include <algorithm>
#include <cmath>

#include "operator/history/grid_tail.hpp"
#include "operator/history/mode_tail.hpp"

namespace sincconv::internal {
namespace {

/// The typical size of the kernel in the octave below a lag.
double magnitude(const KernelProfile& kernel, double lag) {
  const GaussRule& gauss = gauss_rule(block_nodes);
  std::array<double, block_nodes> lags{};
  std::array<double, block_nodes> values{};
  for (std::size_t q = 0; q < block_nodes; ++q) lags[q] = lag * (1 - gauss.positions[q] / 2);
  kernel.values(lags, values);
  double sum = 0;
  for (const double value : values) sum += std::abs(value);
  return sum;
}

/// The octave of lags that needs the most blocks.
struct Crowd {
  double lag = 0;
  double pieces = 0;
};

Crowd largest_crowd(const KernelProfile& kernel, const std::vector<double>& joints, double length) {
  constexpr int octaves = 60;
  Crowd crowd;
  for (int octave = 1; octave < octaves; ++octave) {
    const double lag = std::ldexp(length, -octave);
    const auto first = std::lower_bound(joints.begin(), joints.end(), lag);
    const auto pieces = static_cast<double>(std::lower_bound(first, joints.end(), 2 * lag) - first);
    // Pieces also crowd around a single narrow feature, but then the least of them is far below their mean.
    if (pieces > crowd.pieces && lag < 10 * pieces * kernel.smooth_span(lag)) crowd = {lag, pieces};
  }
  return crowd;
}

/// The shortest lag, from that one down, at which the kernel is not much rougher and a few blocks remain before it.
double first_lag(const KernelProfile& kernel, double lag) {
  constexpr double near_blocks = 3;
  const double least_span = kernel.smooth_span(lag) / 4;
  while (kernel.smooth_span(lag / 2) >= least_span && lag / 2 >= near_blocks * kernel.smooth_span(lag / 2)) lag /= 2;
  return lag;
}

}  // namespace

void Tail::absorb(const HistoryBlock& block, double span) {
  if (block.width == 0) return;
  if (block.width <= span) return take(block);
  for (const HistoryBlock& half : block.halves) absorb(half, span);
  if (!block.halves.empty()) return;
  const auto parts = static_cast<std::size_t>(std::ceil(block.width / span));
  HistoryBlock part{block.width / static_cast<double>(parts), {}};
  Matrix series;
  to_legendre(block.values, series);
  for (std::size_t i = parts; i-- > 0;) {
    part.values.zero(block_nodes, series.columns());
    add_series(series, block.width, static_cast<double>(i) * part.width, part.width, gauss_rule(block_nodes).positions,
               part.values);
    take(part);
  }
}

std::optional<TailPlan> plan_tail(const KernelProfile& kernel, double length, int variant, double tolerance) {
  // The pieces in an octave of lags beyond which one way costs less than another.
  constexpr double grid_over_blocks = 8;
  constexpr double modes_over_blocks = 40;
  constexpr double modes_over_grid = 200;
  const std::vector<double> joints = kernel.joints();
  const Crowd crowd = largest_crowd(kernel, joints, length);
  if (crowd.pieces <= grid_over_blocks || std::isinf(kernel.smooth_span(crowd.lag))) return std::nullopt;
  const double from = first_lag(kernel, crowd.lag);
  // Both tails are accurate beside the kernel's largest values, but errors at early lags grow with the solution.
  const double growth = std::max(1.0, magnitude(kernel, length) / magnitude(kernel, 2 * from));
  // A grid is as fine at all lags as the roughest need, which is wasteful for an oscillation that dies out early.
  const bool grid_suits = growth <= 100 && length <= 10 * kernel.smooth_span(from) * static_cast<double>(joints.size());
  if (crowd.pieces > (grid_suits ? modes_over_grid : modes_over_blocks)) {
    // A piece spans about ten radians, and the phase at a long lag is rounded. The variants must not fit alike.
    const double rounding_of_phase = (variant == 0 ? 160 : 40) * crowd.pieces * epsilon;
    if (auto plan = mode_tail(kernel, from, length, std::max(tolerance, rounding_of_phase) / growth)) return plan;
  }
  if (grid_suits) return grid_tail(kernel, from, length, variant);
  return std::nullopt;  // blocks are as accurate, only slower
}

}  // namespace sincconv::internal
