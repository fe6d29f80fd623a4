#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "arguments.hpp"

namespace sincconv::cli {

/// Rows of cells, written as CSV, as TSV or as an aligned table. Cells are names and numbers, so none needs quoting.
class Sheet {
 public:
  explicit Sheet(Format format) : aligned_(format == Format::table), separator_(format == Format::tsv ? '\t' : ',') {}
  Sheet(Format format, const std::vector<std::string>& header);

  Sheet& text(std::string_view cell);

  /// CSV keeps every digit, so that the number reads back the same; a table keeps this many.
  Sheet& number(double value, int digits = default_digits);

  /// An error or its estimate, for which a table keeps two digits.
  Sheet& error(double value);

  void end_row();

  /// Takes over the rows of another sheet, so that threads can each fill their own.
  void append(Sheet&& other);

  /// See write_text().
  void write(const std::string& path) &&;

  /// The digits that a table should show of values computed to this tolerance.
  static int digits_for(double tolerance);

 private:
  static constexpr int default_digits = 12;

  bool aligned_;
  char separator_;
  std::vector<std::string> blocks_{1};  // whole rows as CSV, in blocks so that growing never copies much
};

}  // namespace sincconv::cli
