#include "algebra/switch_times.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "algebra/derivative.hpp"
#include "algebra/probe.hpp"

namespace sincconv::reader {
namespace {

// Whether two switches within one rounding are meant to differ, and are not one time that was written in two ways. So
// it is if their distance has been typed, in a few digits.
bool is_meant(double gap, double time) {
  if (!(gap > 1e3 * dd::epsilon * std::abs(time))) return false;
  const double digits = gap / std::pow(10, std::floor(std::log10(gap)) - 2);
  return std::abs(digits - std::round(digits)) < 1e-6;
}

}  // namespace

// One Newton step in double-double.
void SwitchTimes::add(Graph& graph, Id f, std::span<const double> times, bool jump) {
  Probe probe(graph, std::array{f, time_derivative(graph, f)});
  for (const double time : times) {
    probe.settle(time);
    const DoubleDouble value = probe.precise_value(0, time);
    const double shift = -(value - std::round(value.high)).high / probe.value(1);
    // Anything larger comes from a tangent, or from a jump of f itself.
    entries_.push_back({time, std::abs(shift) < time_resolution * std::abs(time) ? shift : 0, jump});
  }
}

std::vector<internal::Displacement> SwitchTimes::finish(std::span<const double> breakpoints, Interval interval) {
  // At a kink the equations go on as they were, so its time matters only as the end of a brief stretch.
  constexpr double brief = 1e-3;
  std::ranges::sort(entries_, {}, &Entry::time);
  std::vector<internal::Displacement> found;
  auto entry = entries_.begin();
  for (std::size_t k = 0; k < breakpoints.size(); ++k) {
    const double time = breakpoints[k];
    const double slack = time_resolution * std::abs(time);
    const double nearest = std::min(time - (k == 0 ? interval.start : breakpoints[k - 1]),
                                    (k + 1 == breakpoints.size() ? interval.end : breakpoints[k + 1]) - time);
    while (entry != entries_.end() && entry->time < time - slack) ++entry;
    double earliest = INFINITY;
    double latest = -earliest;
    bool jump = false;
    for (; entry != entries_.end() && entry->time <= time + slack; ++entry) {
      const double shift = (entry->time - time) + entry->shift;
      earliest = std::min(earliest, shift);
      latest = std::max(latest, shift);
      jump = jump || entry->jump;
    }
    if (is_meant(latest - earliest, time)) {
      found.push_back({time, not_a_number});
    } else if (std::isfinite(latest) && latest != 0 && (jump || nearest < brief * interval.length())) {
      found.push_back({time, latest});
    }
  }
  return found;
}

}  // namespace sincconv::reader
