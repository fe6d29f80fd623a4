// The runs of data in a file, among its titles, summaries and footers.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "tables/table_text.hpp"

namespace sincconv::reader {

struct Section {
  std::string_view above;  ///< the text since the section before
  std::string_view body;   ///< rows of data, with any blank, comment or broken rows among them
  std::size_t rows = 0;
  std::size_t first = 0;  ///< the first column that is not empty throughout
  std::size_t lead = 0;   ///< the first column with a value in the first row
  std::size_t width = 0;  ///< of that row
  bool labelled = false;  ///< its rows start with a word, as lines of settings do too
  bool dated = false;     ///< its lead is a date or a clock time
  bool headed = false;    ///< the row above it has a word for each cell, and no value
};

/// A row of data has two or more values. Throws InputError if there is none.
std::vector<Section> find_sections(const TableText& text);

}  // namespace sincconv::reader
