#include "tables/number_format.hpp"

#include <cmath>

namespace sincconv::reader {

// 0,5 shows that commas mark decimals, and 1,234.5 that they mark thousands. 1,234 alone shows nothing.
NumberFormat::NumberFormat(const TableText& text, const std::vector<const Column*>& columns) : text_(text) {
  std::string_view point;
  std::string_view comma;
  std::string_view open_comma;
  for (std::size_t row = 0; row < columns[0]->size(); ++row) {
    for (const Column* column : columns) {
      const std::string_view cell = (*column)[row];
      if (cell.find(',') == std::string_view::npos && (!point.empty() || cell.find('.') == std::string_view::npos))
        continue;
      const auto with_point = read_number(cell, '.');
      const auto with_comma = read_number(cell, ',');
      if (with_point && with_comma) {
        if (open_comma.empty() && with_point->grouped) open_comma = cell;
      } else if (with_point || with_comma) {
        (with_point ? point : comma) = cell;
        groups_ = groups_ || (with_point ? with_point : with_comma)->grouped;
      }
      if (point.empty() || comma.empty()) continue;
      text.fail_at(cell, "decimal points and decimal commas are mixed: " + quote(point) + " and " + quote(comma),
                   "use one of them throughout");
    }
  }
  if (point.empty() && comma.empty() && text.dialect.delimiter != ',') {
    for (const Column* column : columns) check_for_thousands(*column);
  }
  if (!point.empty() || (comma.empty() && open_comma.empty())) return;
  if (comma.empty() && text.dialect.delimiter != ';') ambiguous(open_comma);
  mark_ = ',';
}

// Where no cell shows what the marks mean, 1.250 beside 900 is as likely to be 1250.
void NumberFormat::check_for_thousands(const Column& column) const {
  std::string_view marked;
  bool hundreds = false;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const auto read = read_number(column[row], '.');
    if (column[row].find_first_of(".,") == std::string_view::npos) {
      hundreds = hundreds || (read && std::abs(read->value) >= 100 && std::abs(read->value) < 1000);
    } else if (marked.empty() && read) {
      marked = column[row];
    }
  }
  if (hundreds && !marked.empty()) ambiguous(marked);
}

void NumberFormat::ambiguous(std::string_view cell) const {
  text_.fail_at(cell, quote(cell) + " is ambiguous: its mark may stand before decimals or between thousands",
                "write the numbers with decimal points, and without marks between thousands");
}

double NumberFormat::read(std::string_view cell) const {
  const std::optional<Number> read = read_number(cell, mark_);
  if (!read) {
    text_.fail_at(
        cell, quote(cell) + " is not a number",
        starts_with_error(cell)
            ? "mend the spreadsheet's formula, or remove the row"
            : "cells hold finite numbers, with units in the header; mend or remove the row, or start it with '#'");
  }
  if (read->grouped && !groups_ && read_number(cell, mark_ == '.' ? ',' : '.') &&
      cell.find_first_of(".,") != std::string_view::npos) {
    ambiguous(cell);
  }
  return read->value;
}

}  // namespace sincconv::reader
