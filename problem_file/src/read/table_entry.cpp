#include "read/table_entry.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "read/document.hpp"
#include "read/sections.hpp"
#include "read/table_rows.hpp"
#include "sincconv/internal/text.hpp"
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
    try {
      samples = read_entry(source, source.request);
    } catch (const InputError& error) {
      std::string message = error.what();
      for (const std::string& warning : definition.warnings) message += "\n" + warning;  // they may show the cause
      throw InputError(message);
    }
  }
  definition.column = samples.description;
  definition.remarks = samples.remarks;
  definition.origin = samples.origin;
  try {
    set_rows(definition, std::move(samples));
  } catch (const std::invalid_argument& error) {
    fail({&given}, error.what(), "give as many finite values as times, in the order of time");
  }
}

// Each table of dates counts from its own first row.
void compare_origins(const Document& document, Definition& table) {
  for (const Definition* other = document.definitions.data(); other != &table && table.origin; ++other) {
    if (!other->origin || other->origin == table.origin) continue;
    const double lead = (*table.origin - *other->origin) / table.entry.request.time_unit.value_or(1);
    const std::string shift = (lead > 0 ? " - " : " + ") + internal::to_text(std::abs(lead), 15);
    return warn(table.place,
                "the tables " + quote(other->name) + " and " + quote(table.name) +
                    " start at different moments, and each has t = 0 there",
                "to put both on the clock of " + quote(other->name) + ", write " + table.name + "(t" + shift + ")");
  }
}

}  // namespace

std::vector<std::string> table_keys(const std::vector<std::string>& more) {
  std::vector<std::string> keys{"table", "column", "time", "time_unit", "date_order", "sheet", "section"};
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
  TableRequest& request = entry.request;
  const auto choice = [&](const std::string& key, const std::string& example) {
    const Yaml* node = find(map, key);
    return node ? Choice{text_of(*node, key + ": " + example), node->place} : Choice{{}, entry.place};
  };
  request.column = choice("column", "load");
  request.time = choice("time", "Test_Time");
  request.sheet = choice("sheet", "Daily");
  if (const Yaml* unit = find(map, "time_unit")) {
    constexpr std::array seconds{1.0, 60.0, 3600.0, 86'400.0};
    request.time_unit = seconds.at(choice_of(*unit, "time_unit", {"second", "minute", "hour", "day"}));
  }
  if (const Yaml* order = find(map, "date_order")) {
    request.date_order = static_cast<DateOrder>(choice_of(*order, "date_order", {"dmy", "mdy", "ymd"}));
  }
  if (const auto [number, place] = choice("section", "2"); !number.empty()) {
    const char* end = number.data() + number.size();
    if (std::from_chars(number.data(), end, request.section).ptr != end || request.section == 0) {
      fail(place, quote(number) + " is no number of a section", "they are counted from 1");
    }
    request.section_place = place;
  }
  if (const Yaml* outside = find(map, "outside")) {
    entry.outside = static_cast<Outside>(choice_of(*outside, "outside", {"hold", "zero"}));
  }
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
  std::string hint =
      names.empty() ? "declare it under 'data' first" : suggest(name, names, "its tables are " + join(names));
  if (document.fit) hint += "; the measurements of a fit are no such table, and 'observe' names their files";
  fail(place, document.source->name + " has no table " + quote(name), hint);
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
      compare_origins(document, definition);
    }
    rows += definition.table->times().size();
    if (!definition.entry.path.empty()) document.table_files.push_back(definition.entry.path);
  }
}

}  // namespace sincconv::reader
