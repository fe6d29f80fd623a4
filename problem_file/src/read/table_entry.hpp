// The keys that name a table and say how to read it, wherever they stand in a problem file.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "read/yaml_tree.hpp"
#include "sincconv/table.hpp"
#include "tables/table_reader.hpp"

namespace sincconv {
struct TableSetting;
}

namespace sincconv::reader {

struct Definition;
struct Document;

/// What a table is before its first row and after its last.
enum class Outside { hold, zero, error };

struct TableEntry {
  Place place;                   ///< of the file's name, or of the entry if it names none
  std::string file{};            ///< as written
  std::filesystem::path path{};  ///< empty if it names no file
  TableRequest request{};
  Interpolation interpolation = Interpolation::linear;
  Outside outside = Outside::error;
};

/// The keys that choose a file and its columns, followed by `more`.
std::vector<std::string> table_keys(const std::vector<std::string>& more);

/// Reads those keys, and those of an interpolant, from a map. It passes over any others.
TableEntry table_entry(const Yaml& map, const std::filesystem::path& folder);

/// Reads the entry's file as observations: times may repeat and be in any order, and rows without a value are skipped
/// and counted. `sigma` names a further column to read, or is null. Throws InputError.
Samples read_observations(const TableEntry& entry, const Yaml* sigma = nullptr);

/// Reads the tables that have no samples yet, and those that the settings name. Throws InputError.
void load_tables(Document& document, const std::vector<TableSetting>& settings);

/// The position of a table among the definitions. Throws InputError at `place` if there is none of that name.
std::size_t find_table(const Document& document, std::string_view name, Place place);

}  // namespace sincconv::reader
