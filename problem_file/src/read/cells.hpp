// The cells of a table's rows, and the numbers in them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace sincconv::reader {

/// Views into the table's text, without quotes and surrounding spaces.
using Cells = std::vector<std::string_view>;

/// Takes the first row off `text`. It is a line, unless a quoted cell holds line breaks.
std::string_view next_row(std::string_view& text);

std::string_view trim(std::string_view text);
bool is_comment(std::string_view row);

/// Whether the first cell is what a spreadsheet writes for a value that it lacks: #DIV/0!, #N/A, #WERT! and the like.
bool starts_with_error(std::string_view row);

/// A delimiter of ' ' stands for any run of spaces and tabs. Empty cells at the end are dropped.
void split_row(std::string_view row, char delimiter, Cells& cells);

struct Number {
  double value = 0;
  bool grouped = false;  ///< it had a mark between its thousands
};

/// The finite number in a cell whose decimal mark is '.' or ','. The other mark, a space or an apostrophe may separate
/// thousands. The exponent may start with Fortran's D.
std::optional<Number> read_number(std::string_view cell, char decimal_mark);

inline bool is_number(std::string_view cell) { return read_number(cell, '.') || read_number(cell, ','); }

}  // namespace sincconv::reader
