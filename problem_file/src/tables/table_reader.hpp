// Tables as people, instruments and spreadsheets save them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tables/dates.hpp"
#include "tables/table_text.hpp"
#include "text/limits.hpp"
#include "text/source.hpp"

namespace sincconv::reader {

struct TableRequest {
  Choice column{};  ///< a heading or a number from 1; by default the column after time
  Choice time{};
  Choice sigma{};  ///< a further column
  Choice sheet{};
  std::optional<double> time_unit{};  ///< in seconds
  std::optional<DateOrder> date_order{};
  std::size_t section = 0;  ///< from 1; by default all that have the same header
  Place section_place{};
  bool observations = false;  ///< times may be in any order, and rows without a value are skipped
  std::size_t most_rows = limits::table_rows;
};

struct Samples {
  std::vector<double> times;  ///< they do not fall, and a repeated one is a jump
  std::vector<double> values;
  std::string description;       ///< in words: the column of values
  std::string remarks;           ///< and the column of times, with what else the reader decided
  std::optional<double> origin;  ///< of dates or clock times: the moment that is t = 0, in seconds

  // Of observations only.
  std::vector<double> sigmas;  ///< if they were asked for
  std::size_t skipped = 0;     ///< rows without a value
  std::vector<Place> places;   ///< of the values, in `source`
  std::shared_ptr<const Source> source;
};

/// One column against time. Warns of a doubtful reading. Throws InputError if the file is broken or can be read in two
/// ways, at `blame` if it cannot be opened.
Samples read_table(const std::filesystem::path& path, Place blame, const TableRequest& request);

}  // namespace sincconv::reader
