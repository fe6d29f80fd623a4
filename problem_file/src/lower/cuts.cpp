#include "lower/cuts.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "algebra/crossings.hpp"
#include "lower/two_time_program.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

using internal::to_text;

constexpr double infinity = std::numeric_limits<double>::infinity();

// Of the integrand's parts in one variable.
Features features_in(TwoTimes& times, Id integrand, TwoTimes::Leaf variable, Interval range) {
  std::vector<Id> parts = times.parts(integrand, variable);
  for (Id& part : parts) part = times.replace(part, variable, times.graph.time());
  if (parts.empty() || !(range.length() > 0)) return {};
  Features features = find_features(times.graph, parts, range, Variable::lag);
  features.missing_table = nullptr;  // the range may be wider than the integral
  return features;
}

// Their times, less `origin`.
std::vector<double> times_of(Features features, double origin) {
  std::vector<double> cuts = std::move(features.breakpoints);
  cuts.insert(cuts.end(), features.waypoints.begin(), features.waypoints.end());
  sort_times(cuts);
  for (double& cut : cuts) cut -= origin;
  return cuts;
}

std::vector<double> with_middles(std::vector<double> times) {
  for (std::size_t k = times.size(); k-- > 1;) times.push_back(std::midpoint(times[k - 1], times[k]));
  return times;
}

// An integrand beyond `edge`, on its way to an infinite limit.
class Tail {
 public:
  Tail(Memory& memory, Id integrand, double edge, int direction, Place place)
      : interval_(memory.interval), edge_(edge), direction_(direction), place_(place) {
    TwoTimes& times = memory.times;
    const Id sample = times.replace(integrand, TwoTimes::present, times.graph.constant(0.37));
    size_ = compile_two_times(times, times.graph.call(Op::abs, sample), {}, interval_.start)();
    const double far = edge + direction * farthest_search * interval_.length();
    const Interval range{std::min(edge, far), std::max(edge, far)};
    places_ = with_middles(times_of(features_in(times, integrand, TwoTimes::variable, range), interval_.start));
    const Interval lags{interval_.start - range.end, interval_.end - range.start};
    lag_places_ = with_middles(times_of(features_in(times, integrand, TwoTimes::lag, lags), 0));
  }

  // How far it still matters.
  double reach() {
    double reach = 0;
    double peak = 0;
    const auto look = [&](double elapsed, double s) {
      const double distance = direction_ * (s - (edge_ - interval_.start));
      if (size_at(elapsed, s) * distance > negligible * peak) reach = std::max(reach, 2 * distance);
    };
    for (const double elapsed : {1e-3 * interval_.length(), interval_.length()}) {
      peak = 0;
      reach = std::max(reach, smooth_reach(elapsed, peak));
      // A pulse can lie between all those samples.
      for (const double s : places_) look(elapsed, s);
      for (const double lag : lag_places_) look(elapsed, elapsed - lag);
    }
    // Or it can show only while it meets one of the other kind.
    constexpr std::size_t most_pairs = 100'000;  // some milliseconds
    for (std::size_t k = 0; k < std::min(places_.size() * lag_places_.size(), most_pairs); ++k) {
      const double s = places_[k / lag_places_.size()];
      const double elapsed = s + lag_places_[k % lag_places_.size()];
      if (elapsed >= 0 && elapsed <= interval_.length()) look(elapsed, s);
    }
    return reach;
  }

 private:
  static constexpr double negligible = 1e-22;

  double size_at(double elapsed, double s) {
    const std::array point{elapsed, s, elapsed - s};
    double value = 0;
    size_(1, point.data(), &value, false);
    return value;
  }

  // From samples at growing distances. `peak` takes the largest product of one with its distance.
  double smooth_reach(double elapsed, double& peak) {
    constexpr int per_octave = 3;  // uneven, so that no period divides all the distances
    constexpr int octaves = 160;   // from far below the interval's length to far above
    constexpr int lasting = 4 * per_octave;
    std::vector<double> masses;
    double reach = 0;
    double distance = 0;
    int small = 0;
    for (int k = 0; k < per_octave * octaves && (small < lasting || distance < interval_.length()); ++k) {
      distance = interval_.length() * std::exp2(static_cast<double>(k) / per_octave - 40);
      const double s = (edge_ - interval_.start) + direction_ * distance;
      const double value = size_at(elapsed, s);
      if (!std::isfinite(value) && small > 0) break;  // such as 0·∞, after it has died away
      if (!std::isfinite(value)) {
        fail(place_, "this integral diverges, or its integrand has no value at " + to_text(interval_.start + s),
             "the history times the kernel must die away; a table needs 'outside: zero'");
      }
      masses.push_back(value * distance);
      peak = std::max(peak, masses.back());
      small = masses.back() <= negligible * peak && peak > 0 ? small + 1 : 0;
      if (small == 0 && peak > 0) reach = 2 * distance;
    }
    if (small > 0 || peak == 0) return reach;
    const auto largest = [&](std::ptrdiff_t back) {
      return *std::max_element(masses.end() - back - lasting, masses.end() - back);
    };
    if (!(largest(0) < 0.9 * largest(std::ptrdiff_t{40} * per_octave))) {
      fail(place_,
           "this integral diverges, or converges only by oscillating: its integrand does not fall faster than 1/|s|",
           "the history times the kernel must die away, unless it is a sum of sines and the integral ends at t");
    }
    return farthest_search * interval_.length();
  }

  Interval interval_;
  double edge_;
  int direction_;
  Place place_;
  internal::TwoTimeFunction size_;
  std::vector<double> places_;  // at and between its cuts, which count as in Functional
  std::vector<double> lag_places_;
};

// Of s.
Interval range_of(Memory& memory, Id integrand, const std::array<Limit, 2>& limits, Place place) {
  Graph& graph = memory.times.graph;
  Interval range{infinity, -infinity};
  for (const Limit& end : limits) {
    if (end.infinite != 0) continue;
    if (!end.is_known(graph)) {
      fail(place, "the limits of an integral cannot depend on the unknowns",
           "make the integral from the start an unknown Y, and take Y(upper) - Y(lower)");
    }
    const Interval own = range_over(graph, end.time, memory.interval);
    range = {std::min(range.start, own.start), std::max(range.end, own.end)};
    memory.watched.push_back(graph.call(Op::max, end.time, graph.constant(memory.interval.start)));
  }
  if (range.start > range.end) range = memory.interval;
  if (limits[0].infinite != 0) range.start -= Tail(memory, integrand, range.start, -1, place).reach();
  if (limits[1].infinite != 0) range.end += Tail(memory, integrand, range.end, 1, place).reach();
  return range;
}

}  // namespace

void find_cuts(Memory& memory, Id integrand, const std::array<Limit, 2>& limits, Place place,
               internal::Functional& functional) {
  TwoTimes& times = memory.times;
  Graph& graph = times.graph;
  const Interval interval = memory.interval;
  const auto cuts_in = [&](TwoTimes::Leaf variable, Interval range, double origin) {
    Features features = features_in(times, integrand, variable, range);
    check_features(features, memory.document(), place, Variable::lag);
    return times_of(std::move(features), origin);
  };
  const Interval range = range_of(memory, integrand, limits, place);
  const bool reads_past = (times.uses(integrand) & (TwoTimes::past | TwoTimes::lagged)) != 0;
  functional.cuts = cuts_in(TwoTimes::variable, range, interval.start);
  functional.lag_cuts =
      cuts_in(TwoTimes::lag, {reads_past ? 0 : interval.start - range.end, interval.end - range.start}, 0);

  // The integral has a kink where a cut passes one of its ends, or a cut of the other kind.
  constexpr std::size_t most_watched = 1000;
  const auto first = [](const std::vector<double>& all, std::size_t most) {
    return std::span(all).first(std::min(all.size(), most));
  };
  Id kinks = graph.constant(0);
  const auto watch = [&](Id f, double level) {
    kinks = graph.add(kinks, graph.call(Op::abs, graph.subtract(f, graph.constant(level))));
  };
  for (const Limit& end : limits) {
    if (end.infinite != 0) continue;
    for (const double cut : first(functional.cuts, most_watched)) watch(end.time, interval.start + cut);
    for (const double lag : first(functional.lag_cuts, most_watched))
      watch(graph.subtract(graph.time(), end.time), lag);
  }
  if (functional.cuts.size() * functional.lag_cuts.size() <= most_watched) {
    for (const double cut : functional.cuts) {
      for (const double lag : functional.lag_cuts) watch(graph.time(), interval.start + cut + lag);
    }
  }
  memory.watched.push_back(kinks);
}

}  // namespace sincconv::reader
