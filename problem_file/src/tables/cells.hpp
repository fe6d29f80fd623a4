// The cells of a table's rows, and the numbers in them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text/limits.hpp"

namespace sincconv::reader {

/// Views into the table's text, without quotes and surrounding spaces.
using Cells = std::vector<std::string_view>;

struct Dialect {
  char delimiter = ',';  ///< ' ' stands for any run of spaces and tabs
  bool wrapped = false;  ///< each row stands in one pair of quotes
  bool exact = false;    ///< it comes from a workbook, so there is no doubt where a cell ends
};

/// Takes the first row off `text`. It is a line, unless a quoted cell holds line breaks.
std::string_view next_row(std::string_view& text);

std::string_view trim(std::string_view text);
bool is_comment(std::string_view row);

/// Whether the first cell is what a spreadsheet writes for a value that it lacks: #DIV/0!, #N/A, #WERT! and the like.
bool starts_with_error(std::string_view row);

/// What stands in the quotes of a row that is one quoted cell.
std::optional<std::string_view> unwrapped(std::string_view row);

/// Empty cells at the end are dropped, and so is a comment after a number.
void split_row(std::string_view row, Dialect dialect, Cells& cells, std::size_t most = limits::table_columns + 1);

/// The position of the first cell that is not empty.
std::size_t indent_of(const Cells& cells);

/// The text of a cell in which a doubled quote stands for one.
std::string unquoted(std::string_view cell);

struct Number {
  double value = 0;
  bool grouped = false;  ///< it had a mark between its thousands
};

/// The finite number in a cell whose decimal mark is '.' or ','. The other mark, a space or an apostrophe may separate
/// thousands. The exponent may start with Fortran's D.
std::optional<Number> read_number(std::string_view cell, char decimal_mark);

inline bool is_number(std::string_view cell) { return read_number(cell, '.') || read_number(cell, ','); }

/// A number, a date or a clock time.
bool is_value(std::string_view cell);

}  // namespace sincconv::reader
