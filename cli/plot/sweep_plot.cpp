#include "plot/sweep_plot.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "job.hpp"
#include "plot/sampler.hpp"
#include "plot/solution_plot.hpp"
#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr std::size_t most_marked_points = 30;         // on a line; more look like a thick line
constexpr std::size_t most_scattered_points = 20'000;  // a megabyte of SVG

/// The place of the parameter that takes the most values.
std::size_t finest_parameter(const SweepPlan& plan) {
  std::vector<std::set<double>> values(plan.parameters(0).size());
  for (std::size_t member = 0; member < plan.size(); ++member) {
    const auto parameters = plan.parameters(member);
    for (std::size_t k = 0; k < values.size(); ++k) values[k].insert(parameters[k].second);
  }
  return std::ranges::max_element(values, {}, [](const auto& set) { return set.size(); }) - values.begin();
}

/// Whether rising values are nearer to even steps in their logarithms than in themselves, over two decades or more.
bool is_geometric(const std::vector<double>& x) {
  if (x.size() < 3 || x.front() <= 0 || x.back() < 100 * x.front()) return false;
  return x[(x.size() - 1) / 2] < (x.front() + x.back()) / 8;
}

}  // namespace

SweepPlot::SweepPlot(const Sweep& sweep, const Arguments& arguments)
    : sweep_(sweep), times_(output_times(sweep.sample(), arguments)), errors_(sweep.plan().size()) {
  std::vector<std::string> names;
  for (const auto& parameter : sweep.plan().parameters(0)) names.push_back(parameter.first);
  view_ = view_of(sweep.sample(), arguments, names);
  if (!arguments.x && times_.size() == 1 && !names.empty()) view_.x = names[finest_parameter(sweep.plan())];
  if (const auto place = std::ranges::find(names, view_.x); place != names.end()) parameter_ = place - names.begin();

  if (!parameter_) {
    shown_ = spread_choice(sweep.plan().size(), max_curves);
    outcomes_.resize(shown_.size());
    return;
  }
  for (const std::string& name : view_.y) {
    if (column_of(sweep.sample(), name)) continue;
    throw UsageError("--y is '" + name + "', which does not depend on " + view_.x + "; add --x t to draw it");
  }
  values_.resize(sweep.plan().size());
}

void SweepPlot::add(const Sweep::Member& member) {
  errors_[member.index] = member.outcome.ok ? member.outcome.error_estimate : std::numeric_limits<double>::infinity();
  if (const auto place = std::ranges::find(shown_, member.index); place != shown_.end()) {
    outcomes_[place - shown_.begin()] = member.outcome;
  }
  if (!parameter_) return;
  const std::size_t columns = sweep_.sample().columns().size();
  std::vector<double> all = padded_values(member.outcome, member.times, columns);
  all.resize(times_.size() * columns, std::numeric_limits<double>::quiet_NaN());
  for (const std::string& name : view_.y) {
    const std::size_t column = *column_of(sweep_.sample(), name);
    for (std::size_t row = 0; row < times_.size(); ++row) values_[member.index].push_back(all[row * columns + column]);
  }
}

/// A member's parameters, but for the one on the horizontal axis.
std::string SweepPlot::label(std::size_t index) const {
  std::vector<std::string> parts;
  for (const auto& [name, value] : sweep_.plan().parameters(index)) {
    if (name != view_.x) parts.push_back(name + "=" + internal::to_text(value));
  }
  return join(parts, " ");
}

std::vector<Chart> SweepPlot::against_time(std::vector<std::string>& remarks) const {
  if (shown_.size() < errors_.size()) {
    remarks.push_back(std::to_string(shown_.size()) + " of " + counted(errors_.size(), "member"));
  }
  // A member has its own interval, which may depend on its parameters.
  std::vector<std::pair<std::size_t, ProblemFile>> members;
  int decades = 0;
  for (std::size_t k = 0; k < shown_.size(); ++k) {
    if (outcomes_[k].status == "invalid_input") continue;
    members.emplace_back(k, sweep_.sample().with(sweep_.plan().settings(shown_[k])));
    decades = std::max(decades, Sampler(members.back().second, outcomes_[k], view_).decades_needed());
  }
  const Chart empty = Sampler(sweep_.sample(), outcomes_[0], view_).empty_chart(decades);
  std::map<std::string, std::vector<Curve>> curves;
  std::vector<Curve> tables;  // the same for every member
  for (const auto& [k, file] : members) {
    const bool first = tables.empty();
    for (Curve& curve : Sampler(file, outcomes_[k], view_).curves(decades)) {
      if (curve.name == "t" || column_of(file, curve.name)) {
        const std::string column = std::exchange(curve.name, label(shown_[k]));
        curves[column].push_back(std::move(curve));
      } else if (first) {
        tables.push_back(std::move(curve));
      }
    }
  }
  std::vector<Chart> charts;
  for (const std::string& name : view_.y) {
    if (!curves.contains(name)) continue;
    charts.push_back(empty);
    charts.back().y_label = name;
    charts.back().curves = curves[name];
  }
  if (charts.empty()) charts.push_back(empty);
  place_by_size(charts, tables, empty);
  return charts;
}

std::vector<Chart> SweepPlot::against_parameter(std::vector<std::string>& remarks) const {
  // A line joins the members that differ in that parameter alone.
  std::map<std::vector<double>, std::vector<std::pair<double, std::size_t>>> by_others;
  for (std::size_t member = 0; member < values_.size(); ++member) {
    std::vector<double> others;
    for (const auto& parameter : sweep_.plan().parameters(member)) others.push_back(parameter.second);
    const double x = std::exchange(others[*parameter_], 0);
    by_others[others].emplace_back(x, member);
  }
  // If no two do, as in a population, they are a cloud of points.
  const bool cloud = by_others.size() == values_.size();
  std::vector<std::vector<std::pair<double, std::size_t>>> lines(cloud ? 1 : 0);
  for (const auto& [others, members] : by_others) {
    if (!cloud) lines.emplace_back();
    lines.back().insert(lines.back().end(), members.begin(), members.end());
  }
  for (auto& line : lines) std::sort(line.begin(), line.end());
  const std::size_t count = lines.size() * times_.size();
  if (count > max_curves) remarks.push_back(std::to_string(max_curves) + " of " + counted(count, "curve"));
  const std::size_t most_points = cloud ? most_scattered_points : values_.size();
  if (most_points < values_.size()) {
    remarks.push_back(std::to_string(most_points) + " of " + counted(values_.size(), "member"));
  }

  std::vector<Chart> charts;
  for (std::size_t column = 0; column < view_.y.size(); ++column) {
    Chart chart{.x_label = view_.x,
                .y_label = view_.y[column],
                .markers = lines[0].size() <= most_marked_points,
                .tight_x = false};
    for (const std::size_t k : spread_choice(count, max_curves)) {
      const auto& line = lines[k / times_.size()];
      const std::size_t row = k % times_.size();
      Curve curve{cloud ? "" : label(line[0].second), {}, {}, cloud};
      if (curve.name.empty() || times_.size() > 1) {
        curve.name += (curve.name.empty() ? "t=" : " t=") + internal::to_text(times_[row]);
      }
      for (const std::size_t point : spread_choice(line.size(), most_points)) {
        curve.x.push_back(line[point].first);
        curve.y.push_back(values_[line[point].second][column * times_.size() + row]);
      }
      chart.curves.push_back(std::move(curve));
    }
    chart.log_x = view_.log_x.value_or(is_geometric(chart.curves[0].x));
    charts.push_back(std::move(chart));
  }
  return charts;
}

std::string SweepPlot::draw(const std::string& title) const {
  std::vector<std::string> remarks;
  std::size_t failures = 0;
  double largest_error = 0;
  for (const double error : errors_) {
    failures += std::isinf(error) ? 1 : 0;
    if (std::isfinite(error)) largest_error = std::max(largest_error, error);
  }
  if (failures > 0) remarks.push_back(counted(failures, "member") + " failed");
  std::vector<Chart> charts = parameter_ ? against_parameter(remarks) : against_time(remarks);
  return draw_view(std::move(charts), view_, largest_error, title, remarks);
}

}  // namespace sincconv::cli
