// A column of timestamps, dates or clock times as the time since its first row.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "tables/grid.hpp"

namespace sincconv::reader {

/// Where the times stand: in one column, or as dates with the clock times in another.
struct TimeAxis {
  std::size_t column = 0;
  std::optional<std::size_t> clock{};
};

/// The column, with the one beside it if they hold a date and its clock time.
TimeAxis axis_at(const Grid& grid, std::size_t column);

struct Elapsed {
  std::vector<double> times;     ///< NaN for an empty cell
  std::optional<double> origin;  ///< the first row, in seconds since 1970 or on the clock
};

/// Throws InputError for a cell that is no moment, or if the order of day and month is in doubt.
Elapsed read_elapsed(Grid& grid, TimeAxis axis, const TableRequest& request);

/// The same in seconds, in the first order of day and month in which time does not fall; empty if there is none.
std::vector<double> rising_elapsed(Grid& grid, TimeAxis axis);

}  // namespace sincconv::reader
