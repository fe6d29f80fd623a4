#include "tables/elapsed.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>
#include <utility>

namespace sincconv::reader {
namespace {

constexpr std::array all_orders{DateOrder::day_first, DateOrder::month_first, DateOrder::year_first};
constexpr std::array order_keys{"dmy", "mdy", "ymd"};

// A clock that falls back has passed midnight, if the step across it is no longer than this.
constexpr std::int64_t longest_step_over_midnight = seconds_per_day / 4;

std::optional<Moment> moment_in(std::string_view cell) {
  const std::optional<Moment> moment = read_moment(cell);
  return moment ? moment : read_packed_date(cell);
}

struct Reading {
  Elapsed elapsed{};
  std::optional<std::string_view> refused{};  // the first cell that cannot be read in this way
  bool falls = false;
  bool open = false;    // the order matters to some date
  bool dotted = false;  // and custom settles it
  bool hours_assumed = false;
};

// Counted in nanoseconds, a time of up to 104 days is exact, so its quotient is the double nearest to the true one.
double in_units(std::int64_t seconds, std::int64_t nanoseconds, double unit) {
  constexpr double billion = 1e9;
  if (nanoseconds == 0) return static_cast<double>(seconds) / unit;
  return (static_cast<double>(seconds) * billion + static_cast<double>(nanoseconds)) / (unit * billion);
}

Reading read_in_order(Grid& grid, TimeAxis axis, DateOrder order, double unit) {
  const Column& cells = grid[axis.column];
  const Column* clocks = axis.clock ? &grid[*axis.clock] : nullptr;
  const std::string format = simplified(grid.header().unit(axis.column), false);
  const bool minutes_first = format.starts_with("m") && format.find(":s") != std::string::npos;
  Reading reading;
  std::vector<double>& times = reading.elapsed.times;
  times.reserve(cells.size());
  std::optional<Moment> first;
  Moment last;
  std::int64_t midnights = 0;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    times.push_back(std::numeric_limits<double>::quiet_NaN());
    if (cells[row].empty()) continue;
    std::optional<Moment> moment = moment_in(cells[row]);
    const std::optional<std::int64_t> day = moment ? moment->day(order) : std::nullopt;
    const bool dated = moment && moment->date != Moment::Date::none;
    if (!day || (first && dated != (first->date != Moment::Date::none))) return {.refused = cells[row]};
    if (clocks) {
      const std::optional<Moment> clock = read_moment((*clocks)[row]);
      if (!clock || clock->date != Moment::Date::none) return {.refused = (*clocks)[row]};
      moment->seconds = clock->seconds;
      moment->nanoseconds = clock->nanoseconds;
    }
    reading.open = reading.open || moment->date > Moment::Date::fixed;
    reading.dotted = moment->dotted;
    if (!dated && moment->clock_fields == 2) {
      if (minutes_first) moment->seconds /= 60;
      reading.hours_assumed = !minutes_first && !format.starts_with("h");
    }
    moment->seconds += (*day + midnights) * seconds_per_day;
    if (first && !dated && last.seconds < (midnights + 1) * seconds_per_day && moment->seconds < last.seconds &&
        moment->seconds + seconds_per_day - last.seconds <= longest_step_over_midnight) {
      ++midnights;
      moment->seconds += seconds_per_day;
    }
    if (!first) first = last = *moment;
    reading.falls =
        reading.falls || std::pair(moment->seconds, moment->nanoseconds) < std::pair(last.seconds, last.nanoseconds);
    last = *moment;
    times.back() = in_units(last.seconds - first->seconds, last.nanoseconds - first->nanoseconds, unit);
  }
  // A stopwatch starts from nothing, whenever the test began.
  if (first && (first->date != Moment::Date::none || first->seconds > 0)) {
    reading.elapsed.origin = in_units(first->seconds, first->nanoseconds, 1);
  }
  return reading;
}

bool same_times(const Reading& a, const Reading& b) {
  return std::ranges::equal(a.elapsed.times, b.elapsed.times,
                            [](double x, double y) { return x == y || std::isnan(x); });
}

}  // namespace

TimeAxis axis_at(const Grid& grid, std::size_t column) {
  const auto moment_at = [&](std::size_t k) {
    return k < grid.top().size() ? read_moment(grid.top()[k]) : std::nullopt;
  };
  const auto is_date = [&](std::size_t k) { return moment_at(k) && moment_at(k)->clock_fields == 0; };
  const auto is_clock = [&](std::size_t k) { return moment_at(k) && moment_at(k)->date == Moment::Date::none; };
  for (const std::size_t beside : {column + 1, column - 1}) {
    if (is_date(column) && is_clock(beside)) return {column, beside};
  }
  for (const std::size_t beside : {column - 1, column + 1}) {
    if (is_clock(column) && is_date(beside) && axis_at(grid, beside).clock == column) return {beside, column};
  }
  return {column};
}

std::vector<double> rising_elapsed(Grid& grid, TimeAxis axis) {
  for (const DateOrder order : all_orders) {
    Reading reading = read_in_order(grid, axis, order, 1);
    if (!reading.refused && !reading.falls) return std::move(reading.elapsed.times);
    if (!reading.refused && !reading.open) break;
  }
  return {};
}

Elapsed read_elapsed(Grid& grid, TimeAxis axis, const TableRequest& request) {
  const TableText& text = grid.text();
  std::vector<std::pair<DateOrder, Reading>> readings;
  std::string_view refused;
  for (const DateOrder order : all_orders) {
    if (request.date_order && order != request.date_order) continue;
    Reading reading = read_in_order(grid, axis, order, request.time_unit.value_or(1));
    if (reading.refused) {
      if (refused.data() == nullptr || reading.refused->data() > refused.data()) refused = *reading.refused;
      continue;
    }
    const bool settled = !reading.open || (reading.dotted && order == DateOrder::day_first);
    readings.emplace_back(order, std::move(reading));
    if (settled) break;
  }
  if (readings.empty()) {
    text.fail_at(refused, quote(refused) + " is not a date or a time like those above it",
                 "mend or remove the row; dates are written as 2024-01-31, and times as 23:59:59.5");
  }
  // If time falls in every reading, the caller says where.
  if (!request.observations && std::ranges::any_of(readings, [](const auto& entry) { return !entry.second.falls; })) {
    std::erase_if(readings, [](const auto& entry) { return entry.second.falls; });
  }
  Reading& reading = readings[0].second;
  const std::string_view top = grid[axis.column][0];
  if (std::ranges::any_of(readings, [&](const auto& entry) { return !same_times(entry.second, reading); }) &&
      (request.observations || !reading.falls)) {
    std::vector<std::string> keys;
    keys.reserve(readings.size());
    for (const auto& entry : readings) {
      keys.push_back("'date_order: " + std::string(order_keys.at(static_cast<std::size_t>(entry.first))) + "'");
    }
    text.fail_at(top, "the order of day and month in dates such as " + quote(top) + " is ambiguous",
                 "add " + join(keys, " or "));
  }
  if (reading.hours_assumed) {
    text.warn_at(top, "clock times such as " + quote(top) + " are read as hours and minutes",
                 "add the seconds, or put (hh:mm) or (mm:ss) in the heading");
  }
  return std::move(reading.elapsed);
}

}  // namespace sincconv::reader
