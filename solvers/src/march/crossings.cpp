#include "march/crossings.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numeric>

#include "simd.hpp"

namespace sincconv::internal {

Crossings::Crossings(const Context& context)
    : context_(context),
      margin_(std::clamp(0.1 * context.options.tolerance, 1e-14, 1e-7) * context.interval().length()),
      magnitudes_(context.system().markers),
      peaks_(magnitudes_),
      last_(magnitudes_) {}

bool Crossings::is_near(const Panel& panel) const {
  const double from = panel.start - latest_;
  return from >= -margin_ && from + panel.length <= margin_;
}

double Crossings::at(std::size_t marker, const Rule& rule, double position) {
  basis_.resize(rule.size());
  rule.basis_at(position, 1 - position, basis_);
  return std::transform_reduce(basis_.begin(), basis_.end(), values_.column(marker), 0.0);
}

double Crossings::first_of(std::size_t marker, const Panel& panel) {
  const Rule& rule = *panel.rule;
  const double tail =
      std::abs(functionals_(Rule::first_detail, marker)) + std::abs(functionals_(Rule::second_detail, marker));
  constexpr double resolved = 0.01;  // a marker that is rougher is noise, and its signs mean nothing
  if (!(tail < resolved * magnitudes_[marker])) return 1;
  const double negligible = 1e-13 * std::max(peaks_[marker], magnitudes_[marker]);

  // Point 0 is the left end, and the nodes follow it.
  const std::size_t last = rule.size();
  const double left = panel.start - Instant{panel.origin} > 0 ? last_[marker] : functionals_(Rule::left_value, marker);
  const auto position = [&](std::size_t i) { return i == 0 ? 0 : rule.left()[i - 1]; };
  const auto value = [&](std::size_t i) { return i == 0 ? left : values_(i - 1, marker); };
  std::size_t first = 0;
  while (first < last && !(std::abs(value(first)) > negligible)) ++first;
  const double sign = std::copysign(1.0, value(first));
  const auto height = [&](double x) { return sign * at(marker, rule, x); };
  const auto zero_between = [&](double above, double below) {
    if (above == 0 && height(0) <= 0) return below / 2;
    for (int halving = 0; halving < 60; ++halving)
      (height((above + below) / 2) > 0 ? above : below) = (above + below) / 2;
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
    if (depth < -negligible - 10 * tail) return zero_between(position(before), where);
  }
  return 1;
}

double Crossings::first(const Track& track) {
  if (magnitudes_.empty()) return 1;
  const Panel& panel = track.panel();
  values_.reshape(panel.rule->size(), magnitudes_.size());
  context_.evaluator.markers(track.times(), track.values().data(), values_.data());
  simd::column_magnitudes(values_.rows(), values_.columns(), values_.data(), magnitudes_.data());
  simd::multiply(panel.rule->functionals(), values_, functionals_);
  double share = 1;
  for (std::size_t m = 0; m < magnitudes_.size(); ++m) share = std::min(share, first_of(m, panel));
  if (share < 1) latest_ = panel.start + share * panel.length;
  return share;
}

void Crossings::accept() {
  for (std::size_t m = 0; m < peaks_.size(); ++m) {
    peaks_[m] = std::max(peaks_[m], magnitudes_[m]);
    last_[m] = functionals_(Rule::right_value, m);
  }
}

}  // namespace sincconv::internal
