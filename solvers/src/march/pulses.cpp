#include "march/pulses.hpp"

#include <algorithm>
#include <cmath>

#include "newton/newton.hpp"
#include "simd.hpp"

namespace sincconv::internal {
namespace {

/// Adds the samples at which the curvature peaks, and is far lower on both sides within a few percent of the interval.
void add_peaks(std::span<const double> values, double magnitude, std::vector<bool>& found) {
  const std::size_t count = values.size();
  const std::size_t reach = count / 32;
  constexpr double contrast = 8;
  std::vector<double> bends(count);
  for (std::size_t i = 1; i + 1 < count; ++i) bends[i] = std::abs(values[i - 1] - 2 * values[i] + values[i + 1]);
  for (std::size_t i = 2; i + 1 < count; ++i) {
    if (!(bends[i] > bends[i - 1] && bends[i] >= bends[i + 1] && bends[i] > 64 * epsilon * magnitude)) continue;
    bool isolated = true;
    for (const int side : {-1, 1}) {
      // The nearest calm stretch must come before any higher peak.
      std::size_t calm = 0;
      for (std::size_t step = 1; calm < 4 + step / 3; ++step) {
        const std::size_t at = side < 0 ? i - step : i + step;
        if (at >= count) break;
        calm = contrast * bends[at] < bends[i] ? calm + 1 : 0;
        if (step > 2 * reach || (step < 3 && bends[at] > bends[i])) isolated = false;
        if (!isolated) break;
      }
    }
    if (isolated) found[i] = true;
  }
}

}  // namespace

void find_pulses(const Context& context, std::vector<double>& waypoints) {
  const Layout& layout = context.layout;
  const auto [start, end] = context.interval();
  constexpr std::size_t batch = 32;
  constexpr std::size_t most_numbers = 4'000'000;
  const std::size_t count = std::clamp(most_numbers / layout.states / batch, std::size_t{4}, std::size_t{32}) * batch;
  const double spacing = (end - start) / static_cast<double>(count);
  const auto offset = [&](std::size_t i) { return (static_cast<double>(i) + 0.5) * spacing; };

  // States of zero would hide the coefficients that multiply them.
  const Matrix initial = initial_row(layout);
  Matrix states(batch, layout.states);
  for (std::size_t s = 0; s < layout.states; ++s) {
    std::fill_n(states.column(s), batch, initial(0, s) != 0 ? initial(0, s) : 1e-3);
  }
  Matrix values(batch, layout.states);
  std::vector<double> offsets(batch);
  std::vector<double> first(layout.states);
  std::vector<std::vector<double>> varying(layout.states);  // empty while a column has been constant
  for (std::size_t done = 0; done < count; done += batch) {
    for (std::size_t i = 0; i < batch; ++i) offsets[i] = offset(done + i);
    context.evaluator.equations({start, offsets, NAN}, states.data(), values.data());
    for (std::size_t c = 0; c < layout.states; ++c) {
      const double* const column = values.column(c);
      if (done == 0) first[c] = column[0];
      if (varying[c].empty() && std::all_of(column, column + batch, [&](double x) { return x == first[c]; })) continue;
      varying[c].reserve(count);
      varying[c].resize(done, first[c]);
      varying[c].insert(varying[c].end(), column, column + batch);
    }
  }
  context.stats.evaluations += count;

  std::vector<bool> found(count);
  for (const std::vector<double>& column : varying) {
    double magnitude = 0;
    for (const double value : column) magnitude = std::max(magnitude, std::isfinite(value) ? std::abs(value) : 0);
    if (magnitude > 0) add_peaks(column, magnitude, found);
  }
  for (const double time : context.system().breakpoints) {
    const double at = (time - start) / spacing;
    for (double i = std::max(at - 2, 0.0); i < std::min(at + 2, static_cast<double>(count)); ++i) {
      found[static_cast<std::size_t>(i)] = false;
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (found[i]) waypoints.push_back(start + offset(i));
  }
}

}  // namespace sincconv::internal
