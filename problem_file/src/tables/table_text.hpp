// The text of a table's file or sheet, and how it parts into cells.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tables/cells.hpp"
#include "text/source.hpp"

namespace sincconv::reader {

/// A word of the problem file that chooses a part of a table; empty if it is left out.
struct Choice {
  std::string text{};
  Place place{};
};

struct TableText {
  std::shared_ptr<const Source> source;
  Dialect dialect{};
  std::vector<std::string> other_sheets{};  ///< of a workbook whose sheet was not chosen

  /// These take a view into the source. A message starts with its row.
  [[nodiscard]] Place place(std::string_view cell) const;
  [[nodiscard]] std::string row_of(std::string_view cell) const;
  [[noreturn]] void fail_at(std::string_view cell, const std::string& message, const std::string& hint) const;
  void warn_at(std::string_view cell, const std::string& message, const std::string& hint) const;
};

/// Reads a text file, or a sheet of a workbook. Throws InputError, at `blame` if the file cannot be opened.
TableText open_table(const std::filesystem::path& path, Place blame, const Choice& sheet = {});

}  // namespace sincconv::reader
