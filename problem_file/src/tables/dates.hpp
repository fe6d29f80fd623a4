// Timestamps, dates and clock times.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace sincconv::reader {

enum class DateOrder { day_first, month_first, year_first };

constexpr std::int64_t seconds_per_day = 86'400;

struct Moment {
  enum class Date {
    none,
    fixed,       ///< year, month, day
    open,        ///< 01/02/2024
    short_open,  ///< 01/02/24
  };

  Date date = Date::none;
  std::array<int, 3> fields{};  ///< of an open date, as written
  bool dotted = false;          ///< 01.02.2024, in which the day comes first by custom
  int clock_fields = 0;         ///< 0 without a clock; 2 for 12:30, which may also be minutes and seconds
  std::int64_t seconds = 0;     ///< since the date's midnight in Greenwich, or on the clock alone
  std::int64_t nanoseconds = 0;

  /// The days since 1970, if the date exists when it is read in this order.
  [[nodiscard]] std::optional<std::int64_t> day(DateOrder order) const;
};

/// Reads 2024-03-01T12:00:00.5+01:00, 3/1/2024 1:00 PM, 01.03.2024, 1-Mar-24, Fri Mar 1 12:00:00 2024 and the like; and
/// clock times or durations such as 26:03:04.5, 1d 02:03:04 and 2:03:04:500.
std::optional<Moment> read_moment(std::string_view cell);

/// Reads a date that is written as a number: 20240301, 202403011200 or 20240301120000.
std::optional<Moment> read_packed_date(std::string_view cell);

}  // namespace sincconv::reader
