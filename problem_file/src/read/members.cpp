#include "read/members.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "read/names.hpp"
#include "sincconv/internal/text.hpp"
#include "tables/cells.hpp"
#include "tables/table_text.hpp"

namespace sincconv::reader {

Members read_members(const Document& document, const std::filesystem::path& path) {
  const Source unread{path.string(), {}};
  const TableText text = open_table(path, {&unread});
  const Source& source = *text.source;
  const auto place = [&](std::string_view cell) { return text.place(cell); };
  std::vector<std::string> names;
  for (const Definition& definition : document.definitions) {
    if (definition.kind == Definition::Kind::parameter) names.push_back(definition.name);
  }
  Members members;
  const WarningLog log(members.warnings);
  std::map<std::size_t, std::string> columns;
  Dialect dialect = text.dialect;
  Cells cells;
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string_view row = next_row(rest);
    if (row.find_first_not_of(" \t;,") == std::string_view::npos || is_comment(row)) continue;
    if (columns.empty()) {
      if (const std::size_t at = row.find_first_of(";\t,"); at != std::string_view::npos && !dialect.exact) {
        dialect.delimiter = row[at];
      }
      split_row(row, dialect, cells);
      for (std::size_t k = 0; k < cells.size(); ++k) {
        if (std::ranges::find(names, cells[k]) != names.end()) {
          columns.emplace(k, cells[k]);
        } else {
          warn(place(cells[k]), quote(cells[k]) + " is no parameter, so this column is not read",
               suggest(cells[k], names, "the parameters are " + join(names)));
        }
      }
      if (columns.empty()) fail(place(row), "no heading names a parameter", "the parameters are " + join(names));
      continue;
    }
    split_row(row, dialect, cells);
    std::vector<Setting>& settings = members.rows.emplace_back();
    for (const auto& [k, name] : columns) {
      const std::string_view cell = k < cells.size() ? cells[k] : row.substr(row.size());
      std::string expression(cell);
      if (!read_number(cell, '.') || dialect.delimiter == ';') {
        const auto number = read_number(cell, ',');
        if (number && !number->grouped) std::ranges::replace(expression, ',', '.');
      }
      Syntax syntax = parse_expression(expression, place(cell));
      bind_names(syntax, document);
      settings.emplace_back(name, expression);
    }
  }
  if (members.rows.empty())
    fail({&source}, "the table has no members", "write parameters as headings, and a row for each");
  return members;
}

}  // namespace sincconv::reader
