#include "read/headings.hpp"

#include <algorithm>

#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool is_among(std::string_view heading, std::string_view words) {
  return words.find(" " + simplified(heading, true) + " ") != npos;
}

}  // namespace

std::string simplified(std::string_view heading, bool drop_unit) {
  if (drop_unit) heading = heading.substr(0, std::min(heading.find_first_of("([/,", 1), heading.find(" in ")));
  std::string plain = lower_case(heading);
  std::erase_if(plain, [](char c) { return std::string_view(" \t\n_-.").find(c) != npos; });
  return plain;
}

bool suggests_time(std::string_view heading) {
  return simplified(heading, false).find("time") != npos || heading.starts_with("t_") ||
         is_among(heading, " t lag tau zeit temps tiempo tempo tijd seconds minutes hours days weeks years ");
}

bool suggests_row_numbers(std::string_view heading) {
  return heading.empty() || is_among(heading, " index idx id no nr row unnamed:0 sample point record frame ");
}

}  // namespace sincconv::reader
