#include "mesh/roots.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// A pole is approached until its marker is this share of the terms in it. Any nearer, and the 0/0 of a harmless one
/// would be hit.
constexpr double blur = 1e-11;

// The margin of a switch's time, as a share of the interval: well inside the tolerance, above the rounding of t, and
// never so wide that a plot could show it.
constexpr double margin_share = 0.1;
constexpr double least_margin = 1e-14;
constexpr double widest_margin = 1e-7;

/// An interpolant errs by up to about this many times its finest detail, or its miss at an end.
constexpr double error_over_detail = 10;

}  // namespace

RootFinder::RootFinder(const Context& context)
    : context_(context),
      interior_(context),
      margin_(std::clamp(margin_share * context.options.tolerance, least_margin, widest_margin) *
              context.interval().length()),
      markers_(interior_.markers()),
      magnitudes_(markers_.size()) {}

bool RootFinder::is_near(const Panel& panel) const {
  const double from = panel.start - latest_;
  return from >= -margin_ && from + panel.length <= margin_;
}

bool RootFinder::is_watched(std::size_t marker) const {
  constexpr double levelled_off = 4;  // tanh is within 1e-3 of 1 there; any nearer to zero, the nodes follow a front
  const MarkerKind kind = interior_.kind(marker);
  return kind < MarkerKind::front || (kind == MarkerKind::front && !(magnitudes_[marker] < levelled_off));
}

/// Returns whether any marker needs a closer look.
bool RootFinder::evaluate(const Track& track) {
  const std::size_t n = track.solved().values.rows();
  interior_.enter(track);
  interior_.markers_at_nodes(track.solved().values, values_);
  simd::column_magnitudes(n, values_.columns(), values_.data(), magnitudes_.data());
  simd::multiply(track.solved().panel.rule->functionals(), values_, functionals_);
  blur_.reshape(0, 0);
  terms_.zero(n, markers_.size());
  std::size_t watched = 0;
  while (watched < markers_.size() && !is_watched(watched)) ++watched;
  if (watched == markers_.size()) return false;

  nudged_ = track.solved().values;
  nudge_states(nudged_, context_.layout.states);
  interior_.markers_at_nodes(nudged_, terms_);
  for (std::size_t e = 0; e < terms_.size(); ++e)
    terms_.data()[e] = std::abs(terms_.data()[e] - values_.data()[e]) / nudge;
  return true;
}

double RootFinder::tail(std::size_t marker) const {
  return std::abs(functionals_(Rule::first_detail, marker)) + std::abs(functionals_(Rule::second_detail, marker));
}

/// For a marker that is not resolved: whether that is because it is rounding, or its states are.
bool RootFinder::is_noise(std::size_t marker) {
  constexpr double noise = 1e-8;  // of its terms: half the digits have cancelled
  const double terms = std::max(markers_[marker].peak, terms_(terms_.rows() / 2, marker));
  if (!(magnitudes_[marker] > noise * terms)) return true;
  if (blur_.size() == 0) interior_.blur(values_, blur_);
  constexpr double clearly = 10;  // the blur is one sample, and a tail adds up those of all nodes
  return clearly * blur_(blur_.rows() / 2, marker) > tail(marker);
}

/// For one that is neither: whether it may have zeros to hide.
bool RootFinder::is_rough(std::size_t marker) const {
  const std::span values(values_.column(marker), values_.rows());
  const auto [low, high] = std::ranges::minmax(values);
  const bool near_zero = std::max(low, -high) < high - low;
  return near_zero && !std::ranges::is_sorted(values) && !std::ranges::is_sorted(values, std::greater());
}

/// sign·marker is `height` at the point `above`, and negative at the later one. The result is just past the zero.
double RootFinder::zero_between(std::size_t marker, double sign, double above, double below, double height) {
  const auto at = [&](double x) {
    const double value = sign * interior_.markers_at({&x, 1})(0, marker);
    return std::isfinite(value) ? value : height;
  };
  const double start = at(above);
  const double depth = at(below);
  if (!(depth < 0)) return below;
  // Next to the left end, the interpolant can miss the known value by more than its size.
  constexpr double faithful = 1e-6;
  if (!(start > 0) || (above == 0 && !(std::abs(start - height) < faithful * height))) {
    return above + (below - above) * height / (height - depth);
  }
  std::uintmax_t most_steps = 100;  // more than bisection needs for all digits
  const auto is_tight = [](double low, double high) { return high - low <= epsilon * high; };
  return boost::math::tools::toms748_solve(at, above, below, start, depth, is_tight, most_steps).second;
}

/// A zero beyond `limit` is of no interest.
double RootFinder::first_zero(std::size_t marker, const Panel& panel, double limit) {
  const Rule& rule = *panel.rule;
  const Marker& past = markers_[marker];
  const bool inside = panel.start - Instant{panel.origin} > 0;
  const bool pole = interior_.kind(marker) == MarkerKind::pole;
  constexpr double roundings = 30 * epsilon;  // what solving and interpolating leave in a state
  const double terms = std::max(terms_(0, marker), terms_(rule.size() - 1, marker));
  constexpr double interpolation_noise = 1e-13;  // of the marker's size on the panel
  constexpr double deepest_pole = 1e-24;  // of its peak: a denominator without terms that cancel is followed so far
  const double negligible = std::max(interpolation_noise * magnitudes_[marker], roundings * terms);
  const double negligible_left =
      pole && inside ? std::max(blur * past.last_terms, deepest_pole * past.peak) : negligible;

  // Point 0 is the left end, and the nodes follow it.
  const std::size_t last = rule.size();
  const double left = inside ? past.last : functionals_(Rule::left_value, marker);
  const auto position = [&](std::size_t i) { return i == 0 ? 0 : rule.left()[i - 1]; };
  const auto value = [&](std::size_t i) { return i == 0 ? left : values_(i - 1, marker); };
  // A zero that is next to no time away has been reached. In a narrow pulse, the first node shows far too steep a
  // slope.
  const double slope = std::abs(value(1) - left) / (position(1) * panel.length);
  constexpr double no_time = 1e-3;  // of the margin, so that many such zeros stay within it
  const bool reached =
      !pole && std::abs(left) < no_time * margin_ * (inside && past.slope > 0 ? std::min(slope, past.slope) : slope);
  if (!pole && inside && left * value(1) <= 0 && std::abs(left) < margin_ / 2 * slope) starts_on_root_ = true;
  // In a panel as short as the margin, even a change of sign that is mere rounding flips the switch.
  for (std::size_t i = 1; !pole && inside && panel.length <= margin_ && i <= last; ++i) {
    if ((value(i) < 0) != (left < 0)) starts_on_root_ = true;
  }
  std::size_t first = std::abs(left) > negligible_left && !reached ? 0 : 1;
  while (first > 0 && first < last && !(std::abs(value(first)) > negligible)) ++first;
  const double sign = std::copysign(1.0, value(first));

  if (first == 1 && !pole && rule.is_polynomial()) {
    // From a zero, the marker can leave in one direction and be back before the first node.
    const double miss = inside ? std::abs(functionals_(Rule::left_value, marker) - left) : tail(marker);
    const double doubt = 2 * std::abs(left) + error_over_detail * miss + roundings * past.last_terms;
    const auto dip = interior_.descend(marker, sign, 0, position(1), [&](const auto& v) { return v.depth < -doubt; });
    if (dip.depth < -doubt && dip.where() > 0) return zero_between(marker, -sign, dip.where(), position(1), -dip.depth);
  }

  const auto is_settled = [](const Interior::Valley& v) { return v.depth < 0 || v.depth > 2 * (v.rim - v.depth); };
  for (std::size_t i = first, above = first; i <= last; ++i) {
    const std::size_t before = i > first ? i - 1 : i;
    if (position(std::min(above, before)) >= limit) break;
    const double here = sign * value(i);
    if (here < -negligible) return zero_between(marker, sign, position(above), position(i), sign * value(above));
    if (here > 0) above = i;
    // The marker can also dip through zero and back between two nodes.
    const std::size_t after = std::min(i + 1, last);
    const auto [lower, higher] = std::minmax({sign * value(before), sign * value(after)});
    const double farther = sign * value(i == last ? last - 2 : std::min(i + 2, last));
    if (!(here <= lower && here <= 2 * (std::max(higher, farther) - here) && higher > negligible)) continue;
    if (i == first && i > 0) continue;  // it rises from a zero
    const auto dip = interior_.descend(marker, sign, position(before), position(after), is_settled);
    const double where = dip.where();
    if (where == 0 || where == 1) continue;
    const bool near_end = i == 0 || i == last;
    if (dip.depth < 0 && (!near_end || dip.depth < std::min(here, 0.0) - roundings * terms_(before, marker))) {
      return zero_between(marker, sign, position(before), where, std::abs(value(before)));
    }
    // A node must go there if that is too close to call.
    const double doubt = error_over_detail * tail(marker);
    constexpr double at_an_end = 1e-3;   // of the panel: a node or a known value is there already
    constexpr double above_noise = 1e4;  // a smaller doubt would not shrink with the panel
    if (where > at_an_end && where < 1 - at_an_end && is_resolved(marker) && dip.depth < doubt &&
        doubt > above_noise * negligible)
      return where;
  }
  return 1;
}

Cut RootFinder::first(const Track& track) {
  Cut earliest;
  starts_on_root_ = false;
  const System& system = context_.system();
  if (markers_.size() == system.peaks + system.lookups) return earliest;
  const Panel& panel = track.solved().panel;
  length_ = panel.length;
  last_gap_ = panel.length * panel.rule->right()[panel.rule->size() - 2];
  if (!evaluate(track)) return earliest;
  for (std::size_t m = 0; m < markers_.size(); ++m) {
    if (!is_watched(m)) continue;
    Cut cut;
    const bool noise = !is_resolved(m) && is_noise(m);
    if (!is_resolved(m) && !noise && is_rough(m)) {
      constexpr double quarter = 0.25;  // as after a failure without an estimate
      cut = {quarter, Cut::roughness};
    } else if (interior_.kind(m) != MarkerKind::pole) {
      if (!noise) cut.share = first_zero(m, panel, earliest.share);
    } else if (magnitudes_[m] > blur * terms_(terms_.rows() / 2, m)) {
      constexpr double just_short = 0.999;  // so that each panel comes three digits nearer
      if (const double share = first_zero(m, panel, 1); share < 1) cut = {just_short * share, Cut::pole};
    }
    if (cut.share < earliest.share) earliest = cut;
  }
  const double ahead =
      earliest.share < 1 && earliest.reason == Cut::crossing ? earliest.share * panel.length : INFINITY;
  if (starts_on_root_ && ahead > margin_) {
    latest_ = panel.start + std::min(margin_, panel.length) / 2;
  } else if (ahead < INFINITY) {
    latest_ = panel.start + ahead;
  }
  return earliest;
}

double RootFinder::doubt_of_flip() const {
  double doubt = 0;
  for (std::size_t m = 0; length_ <= 2 * margin_ && m < values_.columns(); ++m) {
    const Marker& past = markers_[m];
    const bool flips = (past.last < 0) != (values_(values_.rows() - 1, m) < 0);
    if (!flips || !is_watched(m) || past.slope == 0) continue;
    // Any rule takes a flip before its first node for one at the start.
    const double early = (past.last < 0) != (values_(0, m) < 0) ? std::abs(past.last) : 0;
    doubt = std::max(doubt, (early + epsilon / 2 * past.last_terms) / past.slope);
  }
  return std::min(doubt, margin_);
}

void RootFinder::accept() {
  const std::size_t last = values_.rows() - 1;
  for (std::size_t m = 0; m < values_.columns(); ++m) {
    constexpr double clear = 100 * epsilon;  // a few times what rounding alone can change
    const double change = std::abs(values_(last, m) - values_(last - 1, m));
    markers_[m] = {std::max(markers_[m].peak, magnitudes_[m]), functionals_(Rule::right_value, m), terms_(last, m),
                   change > clear * terms_(last, m) ? change / last_gap_ : markers_[m].slope};
  }
}

}  // namespace sincconv::internal
