#include "plot/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "sincconv/internal/text.hpp"

namespace sincconv::cli {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

constexpr std::size_t least_samples = 1200;  // two for each pixel
constexpr std::size_t most_samples = 100'000;
constexpr std::size_t most_evaluated_values = 20'000'000;  // about a second
constexpr std::size_t most_marked_rows = 100;              // more would run into each other

// Time is logarithmic if most of the change happens in this first part of the interval, which is three pixels wide.
constexpr double early_part = 0.005;
constexpr int least_decades = 3;
constexpr int most_decades = 14;
constexpr double settled = 0.03;  // of the whole change: the curve has reached its initial value

}  // namespace

Sampler::Sampler(const ProblemFile& file, const Outcome& outcome, const View& view)
    : file_(file), outcome_(outcome), view_(view), interval_{file.problem().interval().start, outcome.time_reached} {
  if (outcome.solution) {
    const std::size_t affordable = std::max(least_samples, most_evaluated_values / file.columns().size());
    steps_ = std::clamp(4 * outcome.stats.nodes, least_samples, std::min(most_samples, affordable));
    return;
  }
  order_.resize(outcome.times.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(), [&](auto a, auto b) { return outcome.times[a] < outcome.times[b]; });
}

bool Sampler::is_table(const std::string& name) const { return name != "t" && !column_of(file_, name); }

double Sampler::time_at(double part) const {
  return std::min(interval_.start + part * interval_.length(), interval_.end);
}

/// Every column at times that were reached. Between a baseline's rows it draws straight lines.
std::vector<double> Sampler::rows_at(std::span<const double> times) const {
  if (outcome_.solution) return outcome_.solution->sample(times);
  std::vector<double> rows;
  for (const double t : times) {
    const auto next = std::ranges::lower_bound(order_, t, {}, [&](std::size_t row) { return outcome_.times[row]; });
    for (std::size_t k = 0; k < file_.columns().size(); ++k) {
      if (next != order_.end() && outcome_.times[*next] == t) {
        rows.push_back(outcome_.value(*next, k));
      } else if (next == order_.end() || next == order_.begin()) {
        rows.push_back(missing);
      } else {
        const double share = (t - outcome_.times[next[-1]]) / (outcome_.times[*next] - outcome_.times[next[-1]]);
        rows.push_back(std::lerp(outcome_.value(next[-1], k), outcome_.value(*next, k), share));
      }
    }
  }
  return rows;
}

std::vector<std::vector<double>> Sampler::values(const std::vector<std::string>& names,
                                                 const std::vector<double>& times) const {
  std::vector<std::vector<double>> lists(names.size());
  std::vector<std::pair<std::size_t, std::size_t>> columns;  // each with its list
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (const auto column = column_of(file_, names[k])) {
      columns.emplace_back(*column, k);
    } else if (names[k] == "t") {
      lists[k] = times;
    } else {
      const Table& table = file_.table(names[k]);
      for (const double t : times) {
        lists[k].push_back(t >= table.times().front() && t <= table.times().back() ? table(t) : missing);
      }
    }
  }
  constexpr std::size_t batch = 256;  // so that thousands of columns take little memory
  for (std::size_t first = 0; first < times.size() && !columns.empty(); first += batch) {
    const std::vector<double> rows = rows_at(std::span(times).subspan(first, std::min(batch, times.size() - first)));
    for (std::size_t row = 0; row < rows.size(); row += file_.columns().size()) {
      for (const auto& [column, list] : columns) lists[list].push_back(rows[row + column]);
    }
  }
  return lists;
}

std::vector<double> Sampler::table_times(const std::string& name) const {
  std::vector<double> times;
  for (const double t : file_.table(name).times()) {
    if (t >= interval_.start && t <= interval_.end && interval_.length() > 0) times.push_back(t);
  }
  return times;
}

bool Sampler::log_time(int decades) const { return view_.x == "t" && view_.log_x.value_or(decades > 0); }

/// Where a logarithmic time axis counts from. One that was asked for shows t itself wherever t has a logarithm.
double Sampler::origin(int decades) const {
  return log_time(decades) && !(view_.log_x && interval_.start > 0) ? interval_.start : 0;
}

std::vector<double> Sampler::sample_times(int decades) const {
  std::vector<double> times;
  times.reserve(order_.size());
  for (const std::size_t row : order_) times.push_back(outcome_.times[row]);
  if (!outcome_.solution || !(interval_.length() > 0)) return times;
  const bool from_start = !log_time(decades) || origin(decades) != interval_.start;
  const double ratio = from_start && log_time(decades) ? interval_.end / interval_.start : 0;
  for (std::size_t i = 0; i <= steps_; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(steps_);
    if (from_start) times.push_back(time_at(share));
    if (decades > 0) times.push_back(time_at(std::pow(10.0, decades * (share - 1))));
    if (ratio > 0) times.push_back(std::min(interval_.start * std::pow(ratio, share), interval_.end));
  }
  std::sort(times.begin(), times.end());
  return times;
}

int Sampler::decades_needed() const {
  if (!outcome_.solution || !(interval_.length() > 0)) return 0;
  const bool asked_for = view_.log_x.value_or(file_.log_spacing());
  std::vector<std::string> names = view_.y;
  names.push_back(view_.x);
  std::vector<double> even(steps_ + 1);
  for (std::size_t i = 0; i <= steps_; ++i) even[i] = time_at(static_cast<double>(i) / static_cast<double>(steps_));
  const auto lists = values(names, even);

  int decades = 0;
  const auto reach = [&](const std::vector<double>& times) {
    for (const double t : times) {
      if (t == interval_.start) continue;
      const double needed = std::ceil(std::log10(interval_.length() / (t - interval_.start)) - 1e-9);
      decades = std::max(decades, static_cast<int>(std::min<double>(needed, most_decades)));
    }
  };
  // An axis that was asked for holds every output time, and every row of a table.
  if (view_.log_x.value_or(false)) reach(outcome_.times);
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (is_table(names[k]) && asked_for) reach(table_times(names[k]));
    if (!column_of(file_, names[k])) continue;
    const std::vector<double>& y = lists[k];
    const auto value = [&](double part) { return values({names[k]}, {time_at(part)})[0][0]; };
    double later = 0;
    for (auto i = static_cast<std::size_t>(early_part * static_cast<double>(steps_)); i < steps_; ++i) {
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
  return asked_for ? std::max(decades, least_decades) : decades;
}

std::vector<Curve> Sampler::curves(int decades) const {
  std::vector<std::string> names = view_.y;
  names.push_back(view_.x);
  const auto lists = values(names, sample_times(decades));
  std::vector<Curve> curves;
  for (std::size_t k = 0; k < view_.y.size(); ++k) {
    const std::vector<double> rows = is_table(names[k]) ? table_times(names[k]) : std::vector<double>();
    if (rows.size() <= most_marked_rows) curves.push_back({names[k], lists.back(), lists[k]});
    if (rows.empty()) continue;
    const auto at_rows = values({view_.x, names[k]}, rows);
    curves.push_back({names[k], at_rows[0], at_rows[1], rows.size() <= most_marked_rows});
  }
  for (Curve& curve : curves) {
    for (double& x : curve.x) x -= origin(decades);
  }
  return curves;
}

Chart Sampler::empty_chart(int decades) const {
  Chart chart{.x_label = view_.x, .log_x = view_.log_x.value_or(log_time(decades)), .tight_x = view_.x == "t"};
  const double start = origin(decades);
  if (start != 0) chart.x_label += (start > 0 ? " − " : " + ") + internal::to_text(std::abs(start), 12);
  return chart;
}

}  // namespace sincconv::cli
