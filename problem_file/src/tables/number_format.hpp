// What the points and commas in a table's numbers mean.
#pragma once

#include <string_view>
#include <vector>

#include "tables/grid.hpp"

namespace sincconv::reader {

class NumberFormat {
 public:
  /// Finds the decimal mark of these columns. Throws InputError if they mix the marks, or leave them in doubt.
  NumberFormat(const TableText& text, const std::vector<const Column*>& columns);

  /// Throws InputError unless the cell is a number beyond doubt.
  [[nodiscard]] double read(std::string_view cell) const;

 private:
  void check_for_thousands(const Column& column) const;
  [[noreturn]] void ambiguous(std::string_view cell) const;

  const TableText& text_;
  char mark_ = '.';
  bool groups_ = false;  // some cell marks thousands beyond doubt
};

}  // namespace sincconv::reader
