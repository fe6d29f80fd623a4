// Tables as people, instruments and spreadsheets save them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "text/limits.hpp"
#include "text/source.hpp"

namespace sincconv::reader {

/// A word of the problem file that chooses a part of a table; empty if it is left out.
struct Choice {
  std::string text{};
  Place place{};
};

struct TableRequest {
  Choice column{};            ///< a heading or a number from 1; by default the column after time
  Choice sigma{};             ///< a further column
  bool observations = false;  ///< times may be in any order, and rows without a value are skipped
  std::size_t most_rows = limits::table_rows;
};

struct Samples {
  std::vector<double> times;
  std::vector<double> values;
  std::string description;  ///< in words: the columns that were taken

  // Of observations only.
  std::vector<double> sigmas;  ///< if they were asked for
  std::size_t skipped = 0;     ///< rows without a value
  std::vector<Place> places;   ///< of the values, in `source`
  std::shared_ptr<const Source> source;
};

/// One column against time. Throws InputError if the file is broken or can be read in two ways, at `blame` if it cannot
/// be opened.
Samples read_table(const std::filesystem::path& path, Place blame, const TableRequest& request);

}  // namespace sincconv::reader
