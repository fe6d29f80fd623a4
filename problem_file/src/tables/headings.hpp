// What the headings of a table say.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sincconv::reader {

/// A heading without its letter case, spaces and, if asked, its unit: "Load (kN)" and "load/kN" become "load".
std::string simplified(std::string_view heading, bool drop_unit);

/// The unit in "Load (kN)", "[kN]", "load/kN" or "load in kN"; empty if there is none.
std::string_view unit_of(std::string_view heading);

/// The length of a unit of time in seconds, if that is what it is.
std::optional<double> seconds_in(std::string_view unit);

/// What a heading and its unit suggest of a column.
enum class Sense {
  none,
  row_numbers,
  perhaps_time,  ///< "T", "day", "lag", or a unit of time alone
  time,
  calendar,  ///< "date", "timestamp"
};

Sense sense_of(std::string_view heading, std::string_view unit);

/// Whether it is "t" or "time" and no more, apart from a unit.
bool is_plainly_time(std::string_view heading);

/// Whether this word says that a value is missing, as "NaN" does; or begins a summary, as "Total" does.
bool means_missing(std::string_view cell);
bool means_summary(std::string_view cell);

}  // namespace sincconv::reader
