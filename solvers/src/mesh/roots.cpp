#include "mesh/roots.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// A pole is approached until its marker is this share of the terms in it. Any nearer, and the 0/0 of a harmless one
/// would be hit.
constexpr double blur = 1e-11;

}  // namespace

RootFinder::RootFinder(const Context& context)
    : context_(context),
      margin_(std::clamp(0.1 * context.options.tolerance, 1e-14, 1e-7) * context.interval().length()),
      markers_(context.system().markers),
      magnitudes_(markers_.size()) {}

bool RootFinder::is_near(const Panel& panel) const {
  const double from = panel.start - latest_;
  return from >= -margin_ && from + panel.length <= margin_;
}

void RootFinder::evaluate(const Track& track) {
  constexpr double nudge = 1e-8;
  const std::size_t n = track.solved().values.rows();
  nudged_.reshape(n, context_.layout.states);
  for (std::size_t s = 0; s < nudged_.columns(); ++s) {
    const double factor = 1 + nudge * (0.5 + std::fmod(std::numbers::phi * static_cast<double>(s), 1));
    for (std::size_t i = 0; i < n; ++i) nudged_(i, s) = factor * track.solved().values(i, s);
  }
  values_.reshape(n, markers_.size());
  terms_.reshape(n, markers_.size());
  context_.evaluator.markers(track.times(), track.solved().values.data(), values_.data());
  context_.evaluator.markers(track.times(), nudged_.data(), terms_.data());
  for (std::size_t e = 0; e < terms_.size(); ++e)
    terms_.data()[e] = std::abs(terms_.data()[e] - values_.data()[e]) / nudge;
  simd::column_magnitudes(n, values_.columns(), values_.data(), magnitudes_.data());
  simd::multiply(track.solved().panel.rule->functionals(), values_, functionals_);
}

double RootFinder::tail(std::size_t marker) const {
  return std::abs(functionals_(Rule::first_detail, marker)) + std::abs(functionals_(Rule::second_detail, marker));
}

/// For a marker that is not resolved: whether a shorter panel would help, and the marker may have zeros to hide.
bool RootFinder::is_rough(std::size_t marker) const {
  constexpr double noise = 1e-8;
  const std::span values(values_.column(marker), values_.rows());
  const double terms = std::max(markers_[marker].peak, terms_(terms_.rows() / 2, marker));
  if (!(magnitudes_[marker] > noise * terms)) return false;
  const auto [low, high] = std::ranges::minmax(values);
  const bool near_zero = std::max(low, -high) < high - low;
  return near_zero && !std::ranges::is_sorted(values) && !std::ranges::is_sorted(values, std::greater());
}

double RootFinder::first_zero(std::size_t marker, const Panel& panel) {
  const Rule& rule = *panel.rule;
  const Marker& past = markers_[marker];
  const bool inside = panel.start - Instant{panel.origin} > 0;
  const bool pole = marker < context_.system().poles;
  const double terms = std::max(terms_(0, marker), terms_(rule.size() - 1, marker));
  const double negligible = std::max(1e-13 * std::max(pole ? 0 : past.peak, magnitudes_[marker]), 30 * epsilon * terms);
  const double negligible_left = pole && inside ? std::max(blur * past.last_terms, 1e-24 * past.peak) : negligible;

  // Point 0 is the left end, and the nodes follow it.
  const std::size_t last = rule.size();
  const double left = inside ? past.last : functionals_(Rule::left_value, marker);
  const auto position = [&](std::size_t i) { return i == 0 ? 0 : rule.left()[i - 1]; };
  const auto value = [&](std::size_t i) { return i == 0 ? left : values_(i - 1, marker); };
  // A zero that is next to no time away has been reached.
  const double slope = std::abs(value(1) - left) / (position(1) * panel.length);
  const bool reached = !pole && std::abs(left) < 1e-3 * margin_ * slope;
  std::size_t first = std::abs(left) > negligible_left && !reached ? 0 : 1;
  while (first > 0 && first < last && !(std::abs(value(first)) > negligible)) ++first;
  const double sign = std::copysign(1.0, value(first));
  basis_.resize(last);
  const auto height = [&](double x) {
    rule.basis_at(x, 1 - x, basis_);
    return sign * std::transform_reduce(basis_.begin(), basis_.end(), values_.column(marker), 0.0);
  };
  const auto zero_between = [&](double above, double below) {
    const bool blurred = above == 0 && !(std::abs(height(0) - sign * left) < 1e-6 * sign * left);
    if (blurred) return below * sign * left / (sign * left - height(below));
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (above + below) / 2;
      (height(middle) > 0 ? above : below) = middle;
    }
    return below;
  };

  for (std::size_t i = first, above = first; i <= last; ++i) {
    const double here = sign * value(i);
    if (here < -negligible) return zero_between(position(above), position(i));
    if (here > 0) above = i;
    // The marker can also dip through zero and back between two nodes.
    const std::size_t before = i > first ? i - 1 : i;
    const std::size_t after = std::min(i + 1, last);
    const auto [lower, higher] = std::minmax({sign * value(before), sign * value(after)});
    if (here > lower || here > 2 * (higher - here)) continue;
    constexpr int bits = 20;
    const auto [where, depth] = boost::math::tools::brent_find_minima(height, position(before), position(after), bits);
    if (depth < -negligible - 10 * tail(marker)) return zero_between(position(before), where);
    // A node must go there if that is too close to call, or if a front could show there and at no node.
    const bool between_ends = where > 1e-3 && where < 0.999;
    const double doubt = 10 * std::max(tail(marker), here - depth);
    if (between_ends && is_resolved(marker) && depth < doubt && doubt > 1e4 * negligible) return where;
  }
  return 1;
}

Cut RootFinder::first(const Track& track) {
  Cut earliest;
  if (markers_.empty()) return earliest;
  evaluate(track);
  const Panel& panel = track.solved().panel;
  for (std::size_t m = 0; m < markers_.size(); ++m) {
    Cut cut;
    if (!is_resolved(m) && is_rough(m)) {
      cut = {0.25, Cut::roughness};
    } else if (m >= context_.system().poles) {
      if (is_resolved(m)) cut.share = first_zero(m, panel);
    } else if (magnitudes_[m] > blur * terms_(terms_.rows() / 2, m)) {
      if (const double share = first_zero(m, panel); share < 1) cut = {0.999 * share, Cut::pole};
    }
    if (cut.share < earliest.share) earliest = cut;
  }
  if (earliest.share < 1 && earliest.reason == Cut::crossing) latest_ = panel.start + earliest.share * panel.length;
  return earliest;
}

void RootFinder::accept() {
  for (std::size_t m = 0; m < markers_.size(); ++m) {
    markers_[m] = {std::max(markers_[m].peak, magnitudes_[m]), functionals_(Rule::right_value, m),
                   terms_(terms_.rows() - 1, m)};
  }
}

}  // namespace sincconv::internal
