// What the headings of a table say.
#pragma once

#include <string>
#include <string_view>

namespace sincconv::reader {

/// A heading without its letter case, spaces and, if asked, its unit: "Load (kN)" and "load/kN" become "load".
std::string simplified(std::string_view heading, bool drop_unit);

/// Whether it seems to stand over times, or over the numbers of the rows.
bool suggests_time(std::string_view heading);
bool suggests_row_numbers(std::string_view heading);

}  // namespace sincconv::reader
