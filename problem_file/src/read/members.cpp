#include "read/members.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "read/cells.hpp"
#include "read/names.hpp"
#include "sincconv/internal/text.hpp"
#include "text/limits.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {

Members read_members(const Document& document, const std::filesystem::path& path) {
  const Source unread{path.string(), {}};
  const Source source = decode(path.string(), read_file(path, limits::table_bytes, {&unread}));
  const auto place = [&](std::string_view cell) {
    return Place{&source, static_cast<std::size_t>(cell.data() - source.text.data())};
  };
  std::vector<std::string> names;
  for (const Definition& definition : document.definitions) {
    if (definition.kind == Definition::Kind::parameter) names.push_back(definition.name);
  }
  Members members;
  const WarningLog log(members.warnings);
  std::map<std::size_t, std::string> columns;
  char delimiter = ',';
  Cells cells;
  for (std::string_view rest = source.text; !rest.empty();) {
    const std::string_view row = next_row(rest);
    if (trim(row).empty() || is_comment(row)) continue;
    if (columns.empty()) {
      if (const std::size_t at = row.find_first_of(";\t,"); at != std::string_view::npos) delimiter = row[at];
      split_row(row, delimiter, cells);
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
    split_row(row, delimiter, cells);
    std::vector<Setting>& settings = members.rows.emplace_back();
    for (const auto& [k, name] : columns) {
      const std::string_view cell = k < cells.size() ? cells[k] : row.substr(row.size());
      Syntax syntax = parse_expression(cell, place(cell));
      bind_names(syntax, document);
      settings.emplace_back(name, std::string(cell));
    }
  }
  if (members.rows.empty())
    fail({&source}, "the table has no members", "write parameters as headings, and a row for each");
  return members;
}

}  // namespace sincconv::reader
