#include "plot/solution_plot.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "plot/sampler.hpp"
#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr double logarithmic_ratio = 1e4;  // of a positive curve's extremes
constexpr double shared_axis_ratio = 10;   // of the sizes of curves in one chart
constexpr std::size_t most_charts = 4;

/// The least value of a curve, and its largest magnitude.
std::pair<double, double> extremes(const Curve& curve) {
  double least = std::numeric_limits<double>::infinity();
  double size = 0;
  for (const double y : curve.y) {
    if (!std::isfinite(y)) continue;
    least = std::min(least, y);
    size = std::max(size, std::abs(y));
  }
  return {least, size};
}

/// Positive curves that span decades suit a logarithmic axis, unless they fall to rounding, where it would show noise.
bool suits_log_axis(const Chart& chart, double error) {
  bool wide = false;
  for (const Curve& curve : chart.curves) {
    const auto [least, size] = extremes(curve);
    if (curve.y.empty()) continue;
    if (least <= 0 || (least < error * size && curve.y.back() < size / logarithmic_ratio)) return false;
    // A curve that rises from nothing, like t², spans decades only because its first samples are near the start.
    wide = wide || (size > logarithmic_ratio * least && !(chart.log_x && curve.y.front() == least));
  }
  return wide;
}

/// Whether a logarithmic axis hides negative values. Zeros go without saying: many curves start there.
bool hides_points(const Chart& chart) {
  for (const Curve& curve : chart.curves) {
    for (std::size_t i = 0; i < curve.x.size(); ++i) {
      if ((chart.log_x && curve.x[i] < 0) || (chart.log_y && curve.y[i] < 0)) return true;
    }
  }
  return false;
}

}  // namespace

void place_by_size(std::vector<Chart>& charts, const std::vector<Curve>& curves, const Chart& empty) {
  const auto size_of = [](const Chart& chart) {
    for (const Curve& curve : chart.curves) {
      if (const double size = extremes(curve).second; size > 0) return size;
    }
    return 0.0;
  };
  std::size_t place = 0;
  for (std::size_t k = 0; k < curves.size(); ++k) {
    if (k == 0 || curves[k].name != curves[k - 1].name) {
      const double size = extremes(curves[k]).second;
      const auto distance = [&](const Chart& chart) {
        const double other = size_of(chart);
        return size == 0 || other == 0 ? 0 : std::abs(std::log(size / other));
      };
      place = std::ranges::min_element(charts, {}, distance) - charts.begin();
      if (charts.empty() || (distance(charts[place]) > std::log(shared_axis_ratio) && charts.size() < most_charts)) {
        place = charts.size();
        charts.push_back(empty);
      }
    }
    charts[place].curves.push_back(curves[k]);
  }
}

std::string draw_view(std::vector<Chart> charts, const View& view, double error, const std::string& title,
                      std::vector<std::string> remarks) {
  for (Chart& chart : charts) {
    chart.log_y = view.log_y.value_or(suits_log_axis(chart, error));
    const auto is_first = [&](const Curve& curve) { return curve.name == chart.curves[0].name; };
    if (chart.y_label.empty() && !chart.curves.empty() && std::ranges::all_of(chart.curves, is_first)) {
      chart.y_label = chart.curves[0].name;
    }
  }
  if (!view.remark.empty()) remarks.push_back(view.remark);
  if (std::ranges::any_of(charts, hides_points)) remarks.emplace_back("negative values are left out");
  return draw(title, join(remarks, "; "), charts);
}

std::string plot_solution(const ProblemFile& file, const Outcome& outcome, const View& view, const std::string& title) {
  const Sampler sampler(file, outcome, view);
  const int decades = sampler.decades_needed();
  std::vector<Chart> charts;
  place_by_size(charts, sampler.curves(decades), sampler.empty_chart(decades));
  std::vector<std::string> remarks;
  if (!outcome.ok) {
    remarks.push_back(outcome.status + ": computed up to t = " + internal::to_text(outcome.time_reached));
  }
  return draw_view(std::move(charts), view, outcome.error_estimate, title, remarks);
}

}  // namespace sincconv::cli
