// Tables as people, instruments and spreadsheets save them.
#pragma once

#include <cstddef>
#include <string>

#include "sincconv/table.hpp"
#include "text/limits.hpp"
#include "text/source.hpp"

namespace sincconv::reader {

struct TableRequest {
  Place place;           ///< of the request, for errors that are not the table's
  std::string column{};  ///< a heading or a number from 1; the second column if empty
  Interpolation interpolation = Interpolation::linear;
  std::size_t most_rows = limits::table_rows;
};

struct TableColumn {
  Table table;
  std::string name;  ///< in words: its number and its heading
};

/// One column against the first. Throws InputError if the text is broken or can be read in two ways.
TableColumn read_table(const Source& source, const TableRequest& request);

}  // namespace sincconv::reader
