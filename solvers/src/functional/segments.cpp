#include "functional/segments.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace sincconv::internal {
namespace {

// A kernel may be singular or narrow at the lag 0. These are the longest that a segment may be, over its least lag.
constexpr double widest_block = 1.5;  // the kernel's polynomial of degree 23 is then exact to rounding
constexpr double widest_gauss = 5;    // Gauss's rule, of twice that degree, likewise

/// a + b − c.
Instant shifted(Instant a, Instant b, Instant c) {
  const Instant gap = (Instant{b.high} + -c.high) + (b.low - c.low);
  return (a + gap.high) + gap.low;
}

}  // namespace

Segmenter::Segmenter(const Functional& functional, Interval interval, const Past& past, const Stretch& current)
    : functional_(functional),
      start_{interval.start},
      length_(interval.length()),
      past_(past),
      current_(current),
      reads_past_(functional.past.size() + functional.lagged.size() > 0),
      from_(functional.from.varying ? functional.from.varying() : nullptr),
      to_(functional.to.varying ? functional.to.varying() : nullptr) {}

Mark Segmenter::at(Instant s, bool edge) const { return {s, shifted(start_, t_, s), false, edge}; }

Mark Segmenter::at_mirror(Instant mirror, bool edge) const { return {shifted(t_, start_, mirror), mirror, true, edge}; }

Mark Segmenter::beside(const Mark& mark, double step) const {
  return {mark.s + step, mark.mirror + -step, mark.from_mirror};
}

double Segmenter::distance(const Mark& from, const Mark& to) const {
  if (std::isinf(from.s.high) || std::isinf(to.s.high)) return to.s.high - from.s.high;
  const bool by_lag = (from.from_mirror || to.from_mirror) && std::abs(lag(from)) < std::abs(elapsed(to));
  return by_lag ? from.mirror - to.mirror : to.s - from.s;
}

Mark Segmenter::limit(const IntegralLimit& end, TwoTimeFunction& varying) const {
  double value = end.value;
  if (varying) {
    const std::array point{t_ - start_, t_ - start_, 0.0};
    varying(1, point.data(), &value, false);
  }
  if (!std::isfinite(value)) return {Instant{end.is_lag ? -value : value}, Instant{end.is_lag ? value : -value}};
  return end.is_lag && !varying ? at_mirror(start_ + value, true) : at(start_ + value, true);
}

void Segmenter::find_cuts(const Mark& from, const Mark& to) {
  cuts_.clear();
  const auto add = [&](const Mark& mark) {
    if (distance(from, mark) > 0 && distance(mark, to) > 0) cuts_.push_back(mark);
  };
  const auto between = [](const std::vector<double>& sorted, double low, double high) {
    const auto first = std::ranges::lower_bound(sorted, low);
    return std::span(first, std::upper_bound(first, sorted.end(), high));
  };
  for (const double cut : between(functional_.cuts, elapsed(from), elapsed(to))) add(at(start_ + cut, true));
  for (const double cut : between(functional_.lag_cuts, lag(to), lag(from))) add(at_mirror(start_ + cut, true));
  if (!reads_past_) add(at_mirror(start_, true));
  if (!functional_.lagged.empty()) {
    for (const Stretch& panel : past_.panels()) add(at_mirror(panel.start, panel.after_breakpoint));
    add(at_mirror(current_.start, current_.after_breakpoint));
  }
  // Exact distances need not be in a strict order, which sorting relies on.
  const double middle = (t_ - start_) / 2;
  const auto key = [&](const Mark& mark) {
    return elapsed(mark) < middle ? std::pair(0, elapsed(mark)) : std::pair(1, -lag(mark));
  };
  std::ranges::sort(cuts_, {}, key);
}

double Segmenter::cover(Instant t, std::vector<Segment>& out) {
  t_ = t;
  Mark from = limit(functional_.from, from_);
  Mark to = limit(functional_.to, to_);
  if (std::isnan(from.s.high + from.s.low) || std::isnan(to.s.high + to.s.low)) return NAN;
  const double sign = distance(from, to) < 0 ? -1 : 1;
  if (sign < 0) std::swap(from, to);
  if (reads_past_ && !(elapsed(from) > 0)) from = at(start_, true);
  if (reads_past_ && !(lag(to) > 0)) to = at_mirror(start_, true);
  if (!(distance(from, to) > 0)) return 0;

  find_cuts(from, to);
  cuts_.push_back(to);
  for (const Mark& next : cuts_) {
    add_range(from, next, out);
    from = next;
  }
  return sign;
}

void Segmenter::add_range(const Mark& from, const Mark& to, std::vector<Segment>& out) const {
  const double length = distance(from, to);
  if (!(length > 0)) return;
  if (std::isinf(length)) {
    const bool backwards = std::isinf(from.s.high);
    const double scale = length_ / 8;  // most kernels die away well within the interval
    out.push_back({.from = backwards ? beside(to, -scale) : from,
                   .to = backwards ? to : beside(from, scale),
                   .open = backwards ? -1 : 1,
                   .level = 0});
    return;
  }
  Segment range{from, to};
  if (!reads_past_) return add_graded(range, out);
  if (!functional_.lagged.empty()) {
    const Instant middle = to.mirror + length / 2;
    const bool own = middle - current_.start > 0 || past_.panels().empty();
    range.mirror = own ? &current_ : &past_.panels()[past_.find(middle)];
  }
  if (functional_.past.empty()) return add_graded(range, out);
  if (functional_.lagged.empty()) {
    for (const Stretch* root : past_.roots()) add_stretch(*root, range, out);
  } else {
    const auto& panels = past_.panels();
    for (std::size_t k = past_.find(from.s); k < panels.size() && to.s - panels[k].start >= 0; ++k) {
      add_stretch(panels[k], range, out);
    }
  }
  add_stretch(current_, range, out);
}

/// The part of the range that lies in the stretch.
void Segmenter::add_stretch(const Stretch& stretch, Segment range, std::vector<Segment>& out) const {
  const Mark first = at(stretch.start, stretch.after_breakpoint);
  const bool starts_inside = distance(range.from, first) > 0;
  const bool whole_start = starts_inside || distance(range.from, first) == 0;
  if (starts_inside) range.from = first;
  bool whole = false;
  if (&stretch != &current_) {
    const Mark last = at(stretch.end, false);
    whole = whole_start && distance(last, range.to) >= 0;
    if (distance(last, range.to) > 0) range.to = last;
  }
  if (!(distance(range.from, range.to) > 0)) return;
  range.source = &stretch;
  if (!stretch.is_block()) return add_graded(range, out);
  if (whole && lag(range.to) > std::max(stretch.length / widest_block, stretch.retry_lag)) return out.push_back(range);
  add_stretch(*stretch.earlier, range, out);
  add_stretch(*stretch.later, range, out);
}

void Segmenter::add_graded(Segment segment, std::vector<Segment>& out) const {
  const double length = distance(segment.from, segment.to);
  const double nearest = lag(segment.to);
  const auto is_sinc = [](const Stretch* stretch) { return stretch != nullptr && stretch->is_sinc(); };
  const bool near_diagonal = nearest >= 0 && length > widest_gauss * nearest;
  // Two Gauss rules cost less than one of tanh-sinh.
  if (is_sinc(segment.source) || is_sinc(segment.mirror) ||
      (near_diagonal && length > widest_gauss * (widest_gauss + 2) * nearest)) {
    segment.level = 0;
    segment.to.edge = segment.to.edge || near_diagonal;
  } else if (near_diagonal) {
    Segment earlier = segment;
    earlier.to = segment.from = beside(segment.to, nearest - std::sqrt(nearest) * std::sqrt(nearest + length));
    out.push_back(earlier);
  }
  out.push_back(segment);
}

void Segmenter::split(Instant t, const Segment& segment, double roughness, std::vector<Segment>& out) {
  t_ = t;
  if (segment.source != nullptr && segment.source->is_block()) {
    segment.source->retry_lag = 2 * lag(segment.to);
    add_stretch(*segment.source->earlier, segment, out);
    add_stretch(*segment.source->later, segment, out);
    return;
  }
  const double length = distance(segment.from, segment.to);
  Segment earlier = segment;
  earlier.level = Segment::gauss;
  earlier.parent_roughness = roughness;
  Segment later = earlier;
  if (segment.open == 0) {
    // Next to the diagonal, the halves have equal ratios of their lags.
    const double nearest = lag(segment.to);
    const bool graded = nearest > 0 && length > widest_gauss * nearest;
    earlier.to = later.from = graded ? beside(segment.to, nearest - std::sqrt(nearest) * std::sqrt(nearest + length))
                                     : beside(segment.from, length / 2);
  } else {
    constexpr double stretch = 4;
    Segment& rest = segment.open < 0 ? earlier : later;
    (segment.open < 0 ? later : earlier).open = 0;
    rest.level = 0;
    rest.from = segment.open < 0 ? beside(segment.from, -stretch * length) : segment.to;
    rest.to = segment.open < 0 ? segment.from : beside(segment.to, stretch * length);
  }
  // Gauss's rule could miss a narrow feature at an edge.
  if (segment.level != Segment::gauss && earlier.from.edge) earlier.level = 0;
  if (segment.level != Segment::gauss && later.to.edge) later.level = 0;
  out.insert(out.end(), {earlier, later});
}

}  // namespace sincconv::internal
