#include "plot/solution_plot.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "plot/chart.hpp"
#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr std::size_t least_samples = 1200;
constexpr std::size_t most_samples = 100'000;
constexpr std::size_t most_evaluated_values = 20'000'000;

// Time is logarithmic if most of the change happens in this first part of the interval, which is three pixels wide.
constexpr double early_part = 0.005;
constexpr int least_decades = 3;
constexpr int most_decades = 14;
constexpr double settled = 0.03;  // of the whole change: the curve has reached its initial value

constexpr double logarithmic_ratio = 1e4;  // of a positive curve's extremes
constexpr double shared_axis_ratio = 10;   // of the sizes of curves in one chart
constexpr std::size_t most_charts = 4;

/// The columns to draw: all, or as many as can be told apart, evenly spread.
std::vector<std::size_t> shown_columns(std::size_t count) {
  std::vector<std::size_t> columns(std::min(max_curves, count));
  for (std::size_t k = 1; k < columns.size(); ++k) columns[k] = k * (count - 1) / (columns.size() - 1);
  return columns;
}

std::vector<Curve> curves_at_output_times(const std::vector<std::string>& names, const Outcome& outcome) {
  std::vector<std::size_t> rows(outcome.times.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::sort(rows.begin(), rows.end(),
            [&](std::size_t a, std::size_t b) { return outcome.times[a] < outcome.times[b]; });
  std::vector<Curve> curves;
  for (const std::size_t column : shown_columns(names.size())) {
    Curve& curve = curves.emplace_back(Curve{names[column], {}, {}});
    for (const std::size_t row : rows) {
      curve.x.push_back(outcome.times[row]);
      curve.y.push_back(outcome.value(row, column));
    }
  }
  return curves;
}

/// Reads some columns of a solution at times since its start.
class Sampler {
 public:
  Sampler(const ProblemFile& file, const Solution& solution)
      : names_(file.columns()), solution_(solution), columns_(shown_columns(names_.size())) {
    const std::size_t affordable = std::max(least_samples, most_evaluated_values / names_.size());
    count_ = std::clamp(4 * solution.stats().nodes, least_samples, std::min(most_samples, affordable));
  }

  /// Evenly in time, or evenly in the logarithm of the time since the start over the last `decades`.
  [[nodiscard]] std::vector<Curve> curves(int decades = 0) const {
    std::vector<Curve> curves;
    curves.reserve(columns_.size());
    for (const std::size_t column : columns_) curves.push_back({names_[column], {}, {}});
    const Interval interval = solution_.interval();
    for (std::size_t i = 0; i <= count_ && interval.length() > 0; ++i) {
      const double share = static_cast<double>(i) / static_cast<double>(count_);
      const double part = decades > 0 ? std::pow(10.0, decades * (share - 1)) : share;
      const std::vector<double> row = at(part);
      for (std::size_t k = 0; k < columns_.size(); ++k) {
        curves[k].x.push_back((decades > 0 ? 0 : interval.start) + part * interval.length());
        curves[k].y.push_back(row[columns_[k]]);
      }
    }
    return curves;
  }

  /// The decades of a logarithmic time axis that show the start, or 0 if a linear axis serves every curve.
  [[nodiscard]] int decades_needed(const std::vector<Curve>& linear, bool asked_for) const {
    if (solution_.interval().length() == 0) return 0;
    int decades = 0;
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const std::vector<double>& y = linear[k].y;
      const auto value = [&](double part) { return at(part)[columns_[k]]; };
      double later = 0;
      for (auto i = static_cast<std::size_t>(early_part * static_cast<double>(count_)); i < count_; ++i) {
        later += std::abs(y[i + 1] - y[i]);
      }
      // An infinite start can be too narrow to see on any axis that shows the rest.
      constexpr double near_start = 1e-5;
      const bool bounded = std::isfinite(y[0]);
      const double early = std::abs(value(early_part) - (bounded ? y[0] : value(near_start)));
      if (!asked_for && early <= later) continue;
      int needed = least_decades;
      while (bounded && needed < most_decades &&
             std::abs(value(std::pow(10.0, -needed)) - y[0]) > settled * (early + later)) {
        ++needed;
      }
      decades = std::max(decades, needed);
    }
    return decades;
  }

 private:
  [[nodiscard]] std::vector<double> at(double part) const {
    const Interval interval = solution_.interval();
    return solution_(std::min(interval.start + part * interval.length(), interval.end));
  }

  const std::vector<std::string>& names_;
  Solution solution_;
  std::vector<std::size_t> columns_;
  std::size_t count_;
};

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

/// Curves of very different sizes get charts of their own, where none is flattened by another.
std::vector<Chart> group_by_size(const std::vector<Curve>& curves) {
  std::vector<Chart> charts;
  std::vector<double> sizes;
  for (const Curve& curve : curves) {
    const double size = extremes(curve).second;
    const auto distance = [size](double other) {
      return size == 0 || other == 0 ? 0 : std::abs(std::log(size / other));
    };
    auto nearest =
        std::min_element(sizes.begin(), sizes.end(), [&](double a, double b) { return distance(a) < distance(b); });
    if (sizes.empty() || (distance(*nearest) > std::log(shared_axis_ratio) && charts.size() < most_charts)) {
      nearest = sizes.insert(sizes.end(), size);
      charts.emplace_back();
    }
    if (*nearest == 0) *nearest = size;
    charts[nearest - sizes.begin()].curves.push_back(curve);
  }
  return charts;
}

/// Positive curves that span decades suit a logarithmic axis, unless they fall to rounding, where it would show noise.
bool suits_log_axis(const Chart& chart, double error) {
  bool wide = false;
  for (const Curve& curve : chart.curves) {
    const auto [least, size] = extremes(curve);
    if (least <= 0 || (least < error * size && curve.y.back() < size / logarithmic_ratio)) return false;
    // A curve that rises from nothing, like t², spans decades only because its first samples are near the start.
    wide = wide || (size > logarithmic_ratio * least && !(chart.log_x && curve.y.front() == least));
  }
  return wide;
}

}  // namespace

std::string plot_solution(const ProblemFile& file, const Outcome& outcome, const std::string& title) {
  std::vector<Curve> curves;
  int decades = 0;
  if (outcome.solution) {
    const Sampler sampler(file, *outcome.solution);
    curves = sampler.curves();
    decades = sampler.decades_needed(curves, file.log_spacing());
    if (decades > 0) curves = sampler.curves(decades);
  } else {
    curves = curves_at_output_times(file.columns(), outcome);
  }

  const double start = file.problem().interval().start;
  std::vector<Chart> charts = group_by_size(curves);
  for (Chart& chart : charts) {
    chart.x_label = "t";
    if (decades > 0 && start != 0)
      chart.x_label += (start > 0 ? " − " : " + ") + internal::to_text(std::abs(start), 12);
    if (chart.curves.size() == 1) chart.y_label = chart.curves[0].name;
    chart.log_x = decades > 0;
    chart.log_y = suits_log_axis(chart, outcome.error_estimate);
  }

  std::vector<std::string> remarks;
  if (!outcome.ok) {
    remarks.push_back(outcome.status + ": computed up to t = " + internal::to_text(outcome.time_reached));
  }
  if (curves.size() < file.columns().size()) {
    remarks.push_back(std::to_string(curves.size()) + " of " + counted(file.columns().size(), "column"));
  }
  return draw(title, join(remarks, "; "), charts);
}

}  // namespace sincconv::cli
