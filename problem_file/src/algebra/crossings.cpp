#include "algebra/crossings.hpp"

#include <array>

#include "algebra/derivative.hpp"
#include "algebra/probe.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// Visits the levels within a range, unless they are too many.
template <class Visit>
bool for_each_level(Levels levels, Range range, std::size_t found, Visit visit) {
  if (levels.whole_numbers && !(range.high - range.low < static_cast<double>(limits::breakpoints))) return false;
  for (double level = levels.from(range.low); level <= range.high && level < infinity;
       level = levels.from(std::nextafter(level, infinity))) {
    if (found++ > limits::breakpoints || !visit(level)) return false;
  }
  return true;
}

class Search {
 public:
  Search(Graph& graph, Id f, Levels levels, Interval interval, double& work)
      : probe_(graph, std::array{f, time_derivative(graph, f)}), levels_(levels), interval_(interval), work_(work) {}

  bool stretch(double begin, double end, std::vector<double>& times) {
    probe_.settle(begin + (end - begin) / 2);
    cells_.assign(1, {begin, end});
    double unresolved_end = begin;
    while (!cells_.empty()) {
      const auto [low, high] = cells_.back();
      cells_.pop_back();
      if (!spend()) return false;
      probe_.enclose(low, high);
      const Range range = probe_.range(0);
      const Range slope = probe_.range(1);
      if (range.low == range.high || !meets(range) || (slope.low == 0 && slope.high == 0)) continue;
      const Range ends{at(low), at(high)};
      const bool finite = std::isfinite(ends.low) && std::isfinite(ends.high);
      if (finite && (slope.low >= 0 || slope.high <= 0)) {
        if (!monotone({low, high}, ends, times)) return false;
        continue;
      }
      const double middle = low + (high - low) / 2;
      if (finite) {  // the mean value theorem gives a tighter bound on short cells
        const double reach = std::max(-slope.low, slope.high) * (high - middle);
        const double centre = at(middle);
        if (std::isfinite(centre + reach) && !meets({centre - reach, centre + reach})) continue;
      }
      if (high - low > resolution(middle)) {
        cells_.push_back({middle, high});
        cells_.push_back({low, middle});
      } else {
        if (low != unresolved_end && high != end) times.push_back(middle);
        unresolved_end = high;
      }
    }
    return true;
  }

 private:
  bool spend() { return (work_ -= 4 * probe_.cost()) > 0; }

  [[nodiscard]] bool meets(Range range) const { return levels_.from(range.low) <= range.high && range.low < infinity; }

  // Near t = 0, where doubles are dense without end, a floor is needed.
  [[nodiscard]] double resolution(double t) const {
    constexpr double least_fraction = 1e-9;
    return time_resolution * std::max(std::abs(t), least_fraction * interval_.length());
  }

  double at(double t) {
    probe_.move(t);
    return probe_.value(0);
  }

  bool monotone(Range cell, Range ends, std::vector<double>& times) {
    if (ends.low == ends.high) return true;
    const Range values{std::min(ends.low, ends.high), std::max(ends.low, ends.high)};
    return for_each_level(levels_, values, times.size(), [&](double level) {
      times.push_back(level == ends.low ? cell.low : level == ends.high ? cell.high : solve(cell, ends, level));
      merge_tangent(level, times);
      return spend();
    });
  }

  // Rounding flattens a tangent, such as that of 1 + cos(t), over the square root of the precision. Both ends of the
  // flat piece then look like crossings, and the true one lies where the slope vanishes.
  void merge_tangent(double level, std::vector<double>& times) {
    constexpr double flat_width = 1e-6;
    if (times.size() < 2) return;
    const double first = times[times.size() - 2];
    const double width = times.back() - first;
    if (!(width > 0 && width < flat_width * std::abs(first)) || at(first + width / 2) != level) return;
    at(first);
    const double before = probe_.value(1);
    at(times.back());
    const double share = before / (before - probe_.value(1));
    times.pop_back();
    if (share > 0 && share <= 1) times.back() = first + share * width;
  }

  // Newton's method inside a shrinking bracket. It bisects when a step leaves the bracket or gains too little.
  double solve(Range bracket, Range ends, double level) {
    constexpr int most_steps = 200;
    double t = bracket.low + (bracket.high - bracket.low) * ((level - ends.low) / (ends.high - ends.low));
    double last_step = infinity;
    for (int k = 0; k < most_steps; ++k) {
      const double excess = at(t) - level;
      if (excess == 0) break;
      ((excess < 0) == (ends.low < ends.high) ? bracket.low : bracket.high) = t;
      double next = t - excess / probe_.value(1);
      if (next == t && std::isfinite(probe_.value(1))) break;
      if (!(next > bracket.low && next < bracket.high && 2 * std::abs(next - t) < last_step)) {
        next = bracket.low + (bracket.high - bracket.low) / 2;
        if (next == bracket.low || next == bracket.high) break;
      }
      last_step = std::abs(next - t);
      t = next;
    }
    return t;
  }

  Probe probe_;
  Levels levels_;
  Interval interval_;
  double& work_;
  std::vector<Range> cells_;
};

// slope · (t − root), whose crossings are known exactly.
bool cross_line(double slope, Complex root, Levels levels, Interval interval, std::vector<double>& times) {
  const double first = slope * (interval.start - root.real());
  const double last = slope * (interval.end - root.real());
  return for_each_level(levels, {std::min(first, last), std::max(first, last)}, 0, [&](double level) {
    times.push_back(root.real() + (level / slope + root.imag()));
    return true;
  });
}

bool same_time(double a, double b) { return std::abs(b - a) <= time_resolution * std::max(std::abs(a), std::abs(b)); }

}  // namespace

double Levels::from(double x) const {
  if (whole_numbers) return std::ceil(x);
  if (!table) return x <= 0 ? 0 : infinity;
  const auto times = table->times();
  const auto row = std::lower_bound(times.begin(), times.end(), x);
  if (row == times.end()) return infinity;
  return *row;
}

void sort_times(std::vector<double>& times) {
  if (!std::is_sorted(times.begin(), times.end())) std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end(), same_time), times.end());
}

Crossings find_crossings(Graph& graph, Id f, Levels levels, Interval interval, std::span<const double> breakpoints,
                         double& work) {
  Crossings found;
  if (graph[f].steady) return found;
  if (const auto line = graph.affine(f); line && graph[line->time].a == no_node) {
    found.complete = cross_line(line->slope.real(), graph[line->time].value, levels, interval, found.times);
  } else {
    Search search(graph, f, levels, interval, work);
    for (std::size_t k = 0; k <= breakpoints.size() && found.complete; ++k) {
      found.complete = search.stretch(k == 0 ? interval.start : breakpoints[k - 1],
                                      k == breakpoints.size() ? interval.end : breakpoints[k], found.times);
    }
  }
  std::erase_if(found.times, [&](double t) {
    return !(t > interval.start && t < interval.end) || same_time(t, interval.start) || same_time(t, interval.end);
  });
  sort_times(found.times);
  return found;
}

}  // namespace sincconv::reader
