#include "tables/table_text.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <set>
#include <utility>

#include "tables/workbook.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

// In the order in which they win a tie.
constexpr std::string_view delimiters = ";\t,| ";

// The share of values among the cells; 0 unless there are two or more. Lines of settings, which start with a word and
// are often aligned by spaces, count for less than rows of data.
double likeness_to_data(const Cells& cells, char delimiter) {
  const std::size_t first = indent_of(cells);
  const auto values = std::ranges::count_if(cells, is_value);
  if (values < 2) return 0;
  const double weight = is_value(cells[first]) ? 1 : delimiter == ' ' ? 1e-3 : 0.5;
  return weight * static_cast<double>(values) / static_cast<double>(cells.size() - first);
}

// The delimiter under which the first rows look most like data.
char find_delimiter(std::string_view text, bool wrapped) {
  constexpr double enough_rows = 50;
  std::array<double, delimiters.size()> scores{};
  std::set<std::ptrdiff_t> filled;  // the counts of non-empty cells between tabs, from the header on
  Cells cells;
  for (std::size_t rows = 0; !text.empty() && rows <= limits::title_rows;) {
    const std::string_view row = next_row(text);
    if (trim(row).empty() || is_comment(row)) continue;
    ++rows;
    bool parted = false;  // by semicolons or tabs, so that its commas are decimal marks
    for (std::size_t k = 0; k < delimiters.size(); ++k) {
      const char delimiter = delimiters[k];
      if ((delimiter != ' ' && row.find(delimiter) == std::string_view::npos) || (delimiter == ',' && parted)) continue;
      split_row(row, {delimiter, wrapped}, cells);
      const double likeness = likeness_to_data(cells, delimiter);
      scores[k] += likeness;
      parted = parted || likeness > 0;
      if (delimiter != '\t') continue;
      if (scores[k] == 0) filled.clear();
      filled.insert(std::ranges::count_if(cells, [](std::string_view cell) { return !cell.empty(); }));
    }
    if (std::ranges::max(scores) > enough_rows) break;
  }
  const auto* best = std::max_element(scores.data(), scores.data() + scores.size());
  if (*best == 0) return ',';
  const char delimiter = delimiters[static_cast<std::size_t>(best - scores.data())];
  // Runs of tabs may line the columns up, like spaces. If the rows then differ in length, they mark missing values.
  return delimiter == ' ' && filled.size() > 1 && scores[1] > 0 ? '\t' : delimiter;
}

// Whether the rows of data are each one quoted cell, as when a spreadsheet has saved a file that it could not part.
bool has_wrapped_rows(std::string_view text) {
  constexpr std::size_t enough_rows = 200;
  std::size_t wrapped = 0;
  std::size_t plain = 0;
  Cells cells;
  for (std::size_t rows = 0; !text.empty() && rows <= limits::title_rows && wrapped + plain < enough_rows; ++rows) {
    const std::string_view row = next_row(text);
    const bool is_data = std::ranges::any_of(delimiters, [&](char delimiter) {
      split_row(row, {delimiter, true}, cells);
      return likeness_to_data(cells, delimiter) > 0;
    });
    if (is_data) ++(unwrapped(row) ? wrapped : plain);
  }
  return wrapped >= 2 && 2 * wrapped > plain;
}

}  // namespace

Place TableText::place(std::string_view cell) const {
  return {source.get(), static_cast<std::size_t>(cell.data() - source->text.data())};
}

std::string TableText::row_of(std::string_view cell) const { return "row " + std::to_string(place(cell).line()); }

void TableText::fail_at(std::string_view cell, const std::string& message, const std::string& hint) const {
  fail(place(cell), row_of(cell) + ": " + message, hint);
}

void TableText::warn_at(std::string_view cell, const std::string& message, const std::string& hint) const {
  warn(place(cell), row_of(cell) + ": " + message, hint);
}

TableText open_table(const std::filesystem::path& path, Place blame, const Choice& sheet) {
  std::string bytes = read_file(path, limits::table_bytes, blame);
  if (bytes.starts_with("PK\3\4")) return read_sheet(path.string(), bytes, sheet);
  if (!sheet.text.empty())
    fail(sheet.place, "'" + path.string() + "' is no workbook, so it has no sheets", "remove 'sheet'");
  TableText table{std::make_shared<const Source>(decode_in_place(path.string(), std::move(bytes)))};
  const std::string_view text = table.source->text;
  table.dialect.wrapped = text.find("\n\"") != std::string_view::npos && has_wrapped_rows(text);
  table.dialect.delimiter = find_delimiter(text, table.dialect.wrapped);
  return table;
}

}  // namespace sincconv::reader
