// Sheets of .xlsx workbooks (ECMA-376, SpreadsheetML).
#pragma once

#include <string>
#include <string_view>

#include "tables/table_text.hpp"

namespace sincconv::reader {

/// A sheet as comma-separated text, with one line for each of its rows, so that it is read as any other table is.
/// Cells that are formatted as dates or times are written as those. Without a choice it is the first sheet that is not
/// hidden. Throws InputError.
TableText read_sheet(const std::string& name, std::string_view bytes, const Choice& sheet);

}  // namespace sincconv::reader
