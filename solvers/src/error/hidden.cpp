#include "error/hidden.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sincconv::internal {

double HiddenFeatures::first(const Track& track, double tolerance) {
  if (context_.system().peaks + context_.system().lookups == 0) return 1;
  track_ = &track;
  tolerance_ = tolerance;
  first_ = 1;
  blur_.reset();
  allowed_.clear();
  interior_.enter(track);
  const Rule& rule = *track.solved().panel.rule;
  points_.assign(1, 0.0);
  points_.insert(points_.end(), rule.left().begin(), rule.left().end());
  values_ = interior_.markers_at(points_);
  for (std::size_t m = 0; m < interior_.markers(); ++m) {
    if (interior_.kind(m) == MarkerKind::peak) search_peaks(m, rule.is_polynomial());
    if (interior_.kind(m) == MarkerKind::lookup) sweep_rows(m);
  }
  return first_;
}

/// Whether a change of the marker around a node could come from states that are mere noise.
bool HiddenFeatures::is_blurred(std::size_t marker, std::size_t node, double change) {
  if (!blur_) {
    Matrix at_nodes;
    interior_.markers_at_nodes(track_->solved().values, at_nodes);
    interior_.blur(at_nodes, blur_.emplace());
  }
  constexpr double clearly = 10;
  return clearly * (*blur_)(node, marker) > change;
}

void HiddenFeatures::search_peaks(std::size_t marker, bool polynomial) {
  constexpr double unit = 1;  // see System::peaks
  const std::span values(values_.column(marker), values_.rows());
  const std::size_t last = values.size() - 1;
  for (std::size_t i = 0; i <= last; ++i) {
    const std::size_t before = std::max<std::size_t>(i, 1) - 1;
    const std::size_t after = std::min(i + 1, last);
    // Other nodes than Radau's crowd at an end where the marker may be singular.
    constexpr double crowded = 1e-4;  // of the panel
    if (!polynomial && (i < 2 || i + 2 > last) && points_[after] - points_[before] < crowded) continue;
    if (values[i] < values[after] || (i > 0 && !(values[i] > values[before]))) continue;
    // A peak midway between two nodes leaves them equal, so the next ones count too.
    const double foot = std::min(
        {values[std::max<std::size_t>(i, 2) - 2], values[before], values[after], values[std::min(i + 2, last)]});
    if (points_[before] >= first_) return;
    if (!(values[i] - foot > unit) || is_blurred(marker, before, values[i] - foot)) continue;
    const auto is_resolved = [](const Interior::Valley& v) { return v.rim - v.depth < 2 * unit; };
    const Interior::Valley top = interior_.descend(marker, -1, points_[before], points_[after], is_resolved);
    // What peaks at an end shows there: in the last node, or in the value that the panel must start from.
    if (top.where() > 0 && top.where() < 1) inspect(top.points);
  }
}

/// Halves the gaps between the nodes until there are points in each row of the table that the panel passes through.
void HiddenFeatures::sweep_rows(std::size_t marker) {
  struct Gap {
    double from, to, first_row, last_row;
  };
  std::vector<Gap> gaps;
  const auto keep_if_wide = [&](const Gap& gap) {
    constexpr double half_a_row = 0.5;
    const bool wide = std::abs(gap.last_row - gap.first_row) > half_a_row;
    if (wide && gap.from < first_ && gap.to - gap.from > 4 * epsilon) gaps.push_back(gap);
  };
  for (std::size_t i = 1; i < points_.size(); ++i) {
    keep_if_wide({points_[i - 1], points_[i], values_(i - 1, marker), values_(i, marker)});
  }
  constexpr std::size_t batch = 64;
  std::vector<Gap> taken;
  std::vector<double> middles;
  while (!gaps.empty()) {
    const auto rest = gaps.end() - static_cast<std::ptrdiff_t>(std::min(batch, gaps.size()));
    taken.assign(rest, gaps.end());
    gaps.erase(rest, gaps.end());
    middles.clear();
    for (const Gap& gap : taken) middles.push_back((gap.from + gap.to) / 2);
    inspect(middles);
    const double* const rows = interior_.markers_at(middles).column(marker);
    for (std::size_t k = 0; k < taken.size(); ++k) {
      keep_if_wide({middles[k], taken[k].to, rows[k], taken[k].last_row});
      keep_if_wide({taken[k].from, middles[k], taken[k].first_row, rows[k]});
    }
  }
}

/// A defect is a feature if it is far above the finest detail that the nodes show, and not negligible.
void HiddenFeatures::inspect(std::span<const double> points) {
  const Layout& layout = context_.layout;
  if (allowed_.empty()) {
    constexpr double far_above = 10;
    constexpr double negligible_share = 0.01;  // of the tolerance, since many such features add up
    const double negligible = std::max(negligible_share * tolerance_, 100 * epsilon);
    const SolvedPanel& solved = track_->solved();
    allowed_.resize(layout.columns());
    for (std::size_t c = 0; c < allowed_.size(); ++c) {
      allowed_[c] = far_above * solved.tail(c) + negligible * solved.magnitude(c);
    }
    for (std::size_t r = 0; r < layout.unknowns; ++r) {
      allowed_[layout.residual(r)] = track_->newton().jacobian().terms(r, allowed_);
    }
  }
  const Matrix& defects = interior_.defects_at(points);
  double worst = 1;
  double where = 1;
  for (std::size_t c = layout.states; c < layout.columns(); ++c) {
    for (std::size_t p = 0; p < points.size(); ++p) {
      const double excess = std::abs(defects(p, c)) / std::max(allowed_[c], least_scale);
      if (!(excess > worst) || points[p] == 0) continue;
      worst = excess;
      where = points[p];
    }
  }
  first_ = std::min(first_, where);
}

}  // namespace sincconv::internal
