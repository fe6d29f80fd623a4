#include "read/table_entry.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <stdexcept>
#include <utility>

#include "read/document.hpp"
#include "read/sections.hpp"
#include "sincconv/problem_file.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

Samples read_entry(const TableEntry& entry, const TableRequest& request) {
  if (entry.path.empty()) fail(entry.place, "this names no file", "add 'table: FILE.csv'");
  return read_table(entry.path, entry.place, request);
}

void load_table(Definition& definition, const TableSetting* setting, std::size_t most_rows) {
  TableEntry& entry = definition.entry;
  const Source given{"data", definition.name + (setting && !setting->file.empty() ? "=" + setting->file.string() : "")};
  Samples samples;
  if (setting) {
    entry.file = setting->file.string();
    entry.path = setting->file;
  }
  if (setting && setting->file.empty()) {
    samples.times = setting->times;
    samples.values = setting->values;
    samples.description = "given as arrays";
  } else {
    TableEntry source = entry;
    source.request.most_rows = most_rows;
    if (setting) source.place = {&given, definition.name.size() + 1};
    samples = read_entry(source, source.request);
  }
  try {
    definition.table =
        std::make_shared<const Table>(std::move(samples.times), std::move(samples.values), entry.interpolation);
  } catch (const std::invalid_argument& error) {
    fail({&given}, error.what(), "give as many finite values as times, in the order of time");
  }
  definition.column = std::move(samples.description);
}

}  // namespace

std::vector<std::string> table_keys(const std::vector<std::string>& more) {
  std::vector<std::string> keys{"table", "column"};
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

TableEntry table_entry(const Yaml& map, const std::filesystem::path& folder) {
  TableEntry entry{map.place};
  if (const Yaml* file = find(map, "table")) {
    entry.place = file->place;
    entry.file = text_of(*file, "table: load.csv");
    std::string portable = entry.file;
    std::replace(portable.begin(), portable.end(), '\\', '/');
    entry.path = folder / portable;
  }
  entry.request.column.place = entry.place;
  if (const Yaml* column = find(map, "column"))
    entry.request.column = {text_of(*column, "column: load"), column->place};
  if (const Yaml* interpolation = find(map, "interpolation")) {
    entry.interpolation =
        static_cast<Interpolation>(choice_of(*interpolation, "interpolation", {"linear", "hold", "cubic"}));
  }
  return entry;
}

Samples read_observations(const TableEntry& entry, const Yaml* sigma) {
  TableRequest request = entry.request;
  request.observations = true;
  if (sigma) request.sigma = {text_of(*sigma, "sigma: error"), sigma->place};
  return read_entry(entry, request);
}

std::size_t find_table(const Document& document, std::string_view name, Place place) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < document.definitions.size(); ++k) {
    const Definition& definition = document.definitions[k];
    if (definition.kind != Definition::Kind::table) continue;
    if (definition.name == name) return k;
    names.push_back(definition.name);
  }
  fail(place, document.source->name + " has no table " + quote(name),
       names.empty() ? "declare it under 'data' first" : suggest(name, names, "its tables are " + join(names)));
}

void load_tables(Document& document, const std::vector<TableSetting>& settings) {
  std::map<std::size_t, const TableSetting*> given;
  for (const TableSetting& setting : settings) {
    const Source name = decode("data", setting.name);
    given[find_table(document, name.text, {&name})] = &setting;
  }
  document.table_files.clear();
  std::size_t rows = 0;
  for (std::size_t k = 0; k < document.definitions.size(); ++k) {
    Definition& definition = document.definitions[k];
    if (definition.kind != Definition::Kind::table) continue;
    const TableSetting* setting = given.contains(k) ? given[k] : nullptr;
    if (setting || !definition.table) {
      definition.warnings.clear();
      const WarningLog log(definition.warnings);
      load_table(definition, setting, limits::table_rows - std::min(rows, limits::table_rows));
    }
    rows += definition.table->times().size();
    if (!definition.entry.path.empty()) document.table_files.push_back(definition.entry.path);
  }
}

}  // namespace sincconv::reader
