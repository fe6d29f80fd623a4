// Which column holds the times, if the problem file does not say.
#pragma once

#include <cstddef>
#include <optional>

#include "tables/elapsed.hpp"

namespace sincconv::reader {

/// The first column, unless that numbers the rows or cannot be time; then the one that is named as a time and rises.
/// Elapsed time wins over clock times, and those over dates. `values` is the column of values, if it has been chosen.
/// Warns if another column could be meant, and throws InputError if there is no telling.
TimeAxis find_time(Grid& grid, const TableRequest& request, std::optional<std::size_t> values);

/// Whether it holds whole numbers in steps of 1.
bool counts_rows(const Column& column);

/// Warns if the values seem to have a column of times of their own, nearer than `time`.
void check_for_pairs(Grid& grid, std::size_t time, std::size_t values);

/// Warns, or throws InputError, if time seems to run along the first row.
void check_for_transposition(Grid& grid);

}  // namespace sincconv::reader
