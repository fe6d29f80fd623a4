#include "error/interior.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// Near 1, and unequal, so that they do not cancel in a difference of two states.
double share_of(std::size_t state) { return 0.5 + std::fmod(std::numbers::phi * static_cast<double>(state), 1); }

}  // namespace

void nudge_states(Matrix& values, std::size_t count) {
  for (std::size_t s = 0; s < count; ++s) {
    for (double& value : std::span(values.column(s), values.rows())) value *= 1 + nudge * share_of(s);
  }
}

Interior::Interior(const Context& context) : context_(context) {
  const System& system = context.system();
  kinds_.assign(system.poles, MarkerKind::pole);
  kinds_.resize(system.markers - system.fronts - system.peaks - system.lookups, MarkerKind::crossing);
  kinds_.insert(kinds_.end(), system.fronts, MarkerKind::front);
  kinds_.insert(kinds_.end(), system.peaks, MarkerKind::peak);
  kinds_.insert(kinds_.end(), system.lookups, MarkerKind::lookup);
  kinds_.insert(kinds_.end(), context.options.roots.size(), MarkerKind::crossing);
}

void Interior::evaluate_markers(const Times& times, const Matrix& states, Matrix& out) {
  const std::size_t n = times.offset.size();
  const std::size_t own = context_.system().markers;
  out.reshape(n, markers());
  if (own > 0) context_.evaluator.markers(times, states.data(), out.data());
  if (own == markers()) return;
  outputs_.reshape(n, context_.layout.outputs);
  context_.evaluator.outputs(times, states.data(), outputs_.data());
  std::vector<double> row(outputs_.columns());
  const auto [start, end] = context_.interval();
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < row.size(); ++j) row[j] = outputs_(i, j);
    const double t = std::clamp(times.origin + times.offset[i], start, end);
    for (std::size_t m = own; m < markers(); ++m) out(i, m) = context_.options.roots[m - own](t, row);
  }
}

void Interior::blur(const Matrix& markers, Matrix& out) {
  const SolvedPanel& solved = track_->solved();
  interpolated_.reshape(solved.values.rows(), context_.layout.states);
  for (std::size_t s = 0; s < interpolated_.columns(); ++s) {
    const double step = share_of(s) * (solved.tail(s) + 4 * epsilon * solved.magnitude(s));
    for (std::size_t i = 0; i < interpolated_.rows(); ++i) interpolated_(i, s) = solved.values(i, s) + step;
  }
  markers_at_nodes(interpolated_, out);
  for (std::size_t e = 0; e < out.size(); ++e) out.data()[e] = std::abs(out.data()[e] - markers.data()[e]);
}

/// Interpolates the first columns of the panel to the points.
Times Interior::place(std::span<const double> points, std::size_t columns) {
  const SolvedPanel& solved = track_->solved();
  const Panel& panel = solved.panel;
  const std::size_t count = points.size();
  Times times = track_->times();
  const Instant base = panel.start + -times.origin;
  offsets_.resize(count);
  rests_.resize(count);
  for (std::size_t p = 0; p < count; ++p) {
    offsets_[p] = std::min(base.high + (base.low + panel.length * points[p]), times.offset.back());
    rests_[p] = 1 - points[p];
  }
  times.offset = offsets_;
  panel.rule->basis(points, rests_, basis_);
  interpolated_.reshape(count, columns);
  simd::multiply(count, panel.rule->size(), columns, basis_.data(), count, solved.values.data(), solved.values.rows(),
                 interpolated_.data(), count, false);
  return times;
}

const Matrix& Interior::markers_at(std::span<const double> points) {
  const Times times = place_states(points);
  evaluate_markers(times, interpolated_, result_);
  return result_;
}

const Matrix& Interior::defects_at(std::span<const double> points) {
  const Layout& layout = context_.layout;
  const Times times = place(points, layout.columns());
  result_.zero(points.size(), layout.columns());
  context_.evaluator.equations(times, interpolated_.data(), result_.column(layout.states));
  context_.evaluator.outputs(times, interpolated_.data(), result_.column(layout.output(0)));
  context_.stats.evaluations += points.size();
  // The residuals stand for zero: what is stored of them is from before the last Newton step.
  for (std::size_t e = points.size() * layout.integrand(0); e < result_.size(); ++e) {
    result_.data()[e] -= interpolated_.data()[e];
  }
  return result_;
}

void Interior::sample(std::size_t marker, double sign, Valley& valley) {
  const double* const values = markers_at(valley.points).column(marker);
  valley.lowest = 0;
  valley.depth = INFINITY;
  valley.rim = -std::numeric_limits<double>::infinity();
  for (std::size_t p = 0; p < valley.points.size(); ++p) {
    const double value = sign * values[p];
    valley.rim = std::max(valley.rim, value);
    if (!(value < valley.depth)) continue;
    valley.depth = value;
    valley.lowest = p;
  }
}

Interior::Valley Interior::descend(std::size_t marker, double sign, double from, double to,
                                   const std::function<bool(const Valley&)>& enough) {
  Valley valley;
  constexpr std::size_t last = valley.points.size() - 1;
  for (bool crowded = false;;) {
    for (std::size_t p = 0; p < last; ++p) valley.points[p] = from + (to - from) * static_cast<double>(p) / last;
    valley.points[last] = to;
    sample(marker, sign, valley);
    if (enough(valley) || !(to - from > 8 * epsilon * std::max(to, epsilon))) return valley;
    if (const double end = valley.where(); (end == 0 || end == 1) && !crowded) {
      // Of points that crowd in on the end, some are lower if the marker turns anywhere near it.
      constexpr double ratio = 32;  // so that they reach 1e-12 of the bracket
      crowded = true;
      double distance = to - from;
      for (std::size_t k = 0; k < last; ++k, distance /= ratio) {
        valley.points[end == 0 ? last - k : k] = end == 0 ? distance : 1 - distance;
      }
      valley.points[end == 0 ? 0 : last] = end;
      sample(marker, sign, valley);
      const std::size_t inward = end == 0 ? valley.lowest : last - valley.lowest;
      if (inward == 0 || valley.where() == end) return valley;
    }
    from = valley.points[std::max<std::size_t>(valley.lowest, 1) - 1];
    to = valley.points[std::min(valley.lowest + 1, last)];
  }
}

}  // namespace sincconv::internal
