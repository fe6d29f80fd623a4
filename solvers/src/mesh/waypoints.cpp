#include "mesh/waypoints.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "collocation/newton.hpp"

namespace sincconv::internal {
namespace {

/// A feature must exceed so many roundings, since the equations may cancel a few digits.
constexpr double above_rounding = 1e3;

constexpr std::size_t batch = 32;  // the fewest times that are evaluated together
using Batch = std::array<double, batch>;

/// R and G at the initial states, with `instead_of_zero` for those that are zero.
class FrozenEquations {
 public:
  FrozenEquations(const Context& context, double instead_of_zero)
      : context_(context), instead_of_zero_(instead_of_zero) {}

  const Matrix& at(double origin, std::span<const double> offsets, double side) {
    if (states_.rows() != offsets.size()) fill(offsets.size());
    context_.evaluator.equations({origin, offsets, side}, states_.data(), values_.data());
    context_.stats.evaluations += offsets.size();
    return values_;
  }

 private:
  void fill(std::size_t count) {
    const Matrix initial = initial_row(context_.layout);
    states_.reshape(count, context_.layout.states);
    values_.reshape(count, context_.layout.states);
    for (std::size_t s = 0; s < states_.columns(); ++s) {
      std::fill_n(states_.column(s), count, initial(0, s) != 0 ? initial(0, s) : instead_of_zero_);
    }
  }

  const Context& context_;
  double instead_of_zero_;
  Matrix states_;
  Matrix values_;
};

/// A state of zero hides the coefficients that multiply it, and any other value may swamp a forcing in small units. So
/// where it matters, both are tried.
template <class Scan>
void at_frozen_states(const Context& context, const Scan& scan) {
  scan(FrozenEquations(context, 0));
  const Matrix initial = initial_row(context.layout);
  const auto& pattern = context.system().pattern;
  const auto hides = [&](const JacobianEntry& entry) { return !entry.constant && initial(0, entry.column) == 0; };
  constexpr double arbitrary = 0.37;
  if (std::any_of(pattern.begin(), pattern.end(), hides)) scan(FrozenEquations(context, arbitrary));
}

/// Ascending lags from 1e-17 of the length to where the first node of a panel over all of it would lie.
Batch ladder(double length) {
  Batch lags{};
  lags.back() = length / 100;
  for (std::size_t i = batch - 1; i-- > 0;) lags[i] = lags[i + 1] / 3;
  return lags;
}

/// Along a ladder, the steps of a sum of powers grow or shrink steadily. A step larger than both its neighbours marks a
/// time scale; this returns the first.
double first_scale(const Batch& lags, const double* values) {
  if (std::equal(values + 1, values + batch, values)) return 0;
  Batch steps{};
  double largest = 0;
  for (std::size_t i = 1; i < batch; ++i) {
    steps[i] = std::abs(values[i] - values[i - 1]);
    largest = std::max(largest, steps[i]);
  }
  for (std::size_t i = 2; i + 1 < batch; ++i) {
    const double noise = above_rounding * epsilon * std::max(largest, std::abs(values[i]));
    if (steps[i] > std::max(steps[i - 1], steps[i + 1]) + noise) return lags[i];
  }
  return 0;
}

void add_transients(const Context& context, FrozenEquations equations, std::vector<double>& waypoints) {
  constexpr std::size_t most_stretches = 200;  // with more, the stretches are too short to hide much
  const auto [start, end] = context.interval();
  std::vector<double> ends{start, end};
  for (const double time : context.system().breakpoints) {
    if (time > start && time < end) ends.push_back(time);
  }
  std::sort(ends.begin(), ends.end());
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  for (std::size_t k = 0; k + 1 < std::min(ends.size(), most_stretches); ++k) {
    const double length = ends[k + 1] - ends[k];
    Batch lags = ladder(length);
    // Near a late breakpoint, rounded times would make steps of their own.
    for (double& lag : lags) lag = std::max(lag, above_rounding * rounding(ends[k]));
    const Matrix& values = equations.at(ends[k], lags, ends[k] + length / 2);
    double shortest = length;
    for (std::size_t c = 0; c < values.columns(); ++c) {
      const double scale = first_scale(lags, values.column(c));
      if (scale > 0) shortest = std::min(shortest, scale);
    }
    if (shortest < length) waypoints.push_back(ends[k] + shortest);
  }
}

/// Marks the samples at which the curvature peaks, and is far lower on both sides within a few percent of the interval.
void mark_peaks(std::span<const double> values, std::vector<bool>& found) {
  const std::size_t count = values.size();
  const std::size_t reach = count / 16;
  constexpr double contrast = 8;  // more than the beats of a steady oscillation
  std::vector<double> bends(count);
  for (std::size_t i = 1; i + 1 < count; ++i) bends[i] = std::abs(values[i - 1] - 2 * values[i] + values[i + 1]);
  const auto calms_down = [&](std::size_t peak, bool forwards) {
    for (std::size_t step = 1, calm = 0; calm < 4 + step / 3; ++step) {
      const std::size_t at = forwards ? peak + step : peak - step;
      if (at >= count) break;
      if (step > reach || (step < 3 && bends[at] > bends[peak])) return false;
      calm = contrast * bends[at] < bends[peak] ? calm + 1 : 0;
    }
    return true;
  };
  for (std::size_t i = 2; i + 1 < count; ++i) {
    if (!(bends[i] > bends[i - 1] && bends[i] >= bends[i + 1] &&
          bends[i] > above_rounding * epsilon * std::abs(values[i])))
      continue;
    if (calms_down(i, false) && calms_down(i, true)) found[i] = true;
  }
}

void scan_for_pulses(const Context& context, FrozenEquations equations, std::vector<double>& waypoints) {
  const std::size_t columns = context.layout.states;
  const auto [start, end] = context.interval();
  constexpr std::size_t most_numbers = 4'000'000;  // 32 MB of samples
  const std::size_t count = std::clamp(most_numbers / columns / batch, std::size_t{4}, std::size_t{16}) * batch;
  const double spacing = (end - start) / static_cast<double>(count);
  const auto offset = [&](std::size_t i) { return (static_cast<double>(i) + 0.5) * spacing; };

  constexpr std::size_t few_numbers = 16'000;  // which stay in the cache, and take one call of a vectorised function
  const std::size_t together = count * columns <= few_numbers ? count : batch;
  std::vector<double> offsets(together);
  std::vector<double> first(columns);
  std::vector<std::vector<double>> varying(columns);  // empty while a column has been constant
  for (std::size_t done = 0; done < count; done += together) {
    for (std::size_t i = 0; i < together; ++i) offsets[i] = offset(done + i);
    const Matrix& values = equations.at(start, offsets, NAN);
    for (std::size_t c = 0; c < columns; ++c) {
      const double* const column = values.column(c);
      if (done == 0) first[c] = column[0];
      const bool constant = std::all_of(column, column + together, [&](double x) { return x == first[c]; });
      if (varying[c].empty() && constant) continue;
      varying[c].reserve(count);
      varying[c].resize(done, first[c]);
      varying[c].insert(varying[c].end(), column, column + together);
    }
  }

  std::vector<bool> found(count);
  for (const std::vector<double>& column : varying) mark_peaks(column, found);
  for (const double time : context.system().breakpoints) {
    const auto near = [&](double shift) {
      return found.begin() +
             static_cast<int>(std::clamp((time - start) / spacing + shift, 0.0, static_cast<double>(count)));
    };
    std::fill(near(-2), near(2), false);
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (found[i]) waypoints.push_back(start + offset(i));
  }
}

}  // namespace

double shortest_scale(const std::function<double(double)>& f, double length) {
  const Batch lags = ladder(length);
  Batch values{};
  std::transform(lags.begin(), lags.end(), values.begin(), std::cref(f));
  return first_scale(lags, values.data());
}

void add_pulses(const Context& context, std::vector<double>& waypoints) {
  at_frozen_states(context, [&](FrozenEquations frozen) { scan_for_pulses(context, std::move(frozen), waypoints); });
}

std::vector<double> find_waypoints(const Context& context) {
  std::vector<double> waypoints = context.system().waypoints;
  waypoints.insert(waypoints.end(), context.options.waypoints.begin(), context.options.waypoints.end());
  if (context.system().autonomous) return waypoints;
  if (!context.system().waypoints_known) add_pulses(context, waypoints);
  at_frozen_states(context, [&](FrozenEquations frozen) { add_transients(context, std::move(frozen), waypoints); });
  return waypoints;
}

}  // namespace sincconv::internal
