#include "tables/headings.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <utility>

#include "tables/cells.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

bool is_among(std::string_view word, std::string_view words) {
  return !word.empty() && words.find(" " + std::string(word) + " ") != std::string_view::npos;
}

bool holds_any(const std::string& text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(parts, [&](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

// East Asian keyboards type wide forms of ASCII, as in （A）.
std::string without_full_width(std::string_view text) {
  std::string narrow;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t c = next_character(text, at);
    append_character(narrow, c >= U'！' && c <= U'～' ? c - U'！' + U'!' : c);
  }
  return narrow;
}

}  // namespace

std::string simplified(std::string_view heading, bool drop_unit) {
  const std::string narrow = without_full_width(heading);
  heading = narrow;
  heading.remove_prefix(std::min(heading.find_first_not_of("#%! "), heading.size()));
  if (drop_unit) {
    heading =
        heading.substr(0, std::min({heading.find_first_of("([/,", 1), heading.find(" in "), heading.find(" # ")}));
  }
  std::string plain = lower_case(heading);
  std::erase_if(plain, [](char c) { return std::string_view(" \t\n_-.\"<>").find(c) != std::string_view::npos; });
  return plain;
}

std::string_view unit_of(std::string_view heading) {
  if (const std::size_t open = heading.find_first_of("(["); open != std::string_view::npos) {
    return trim(heading.substr(open + 1, heading.find_last_of(")]") - open - 1));
  }
  for (const std::string_view mark : {"/", ",", " in "}) {
    if (const std::size_t at = heading.find(mark); at != std::string_view::npos)
      return trim(heading.substr(at + mark.size()));
  }
  return {};
}

std::optional<double> seconds_in(std::string_view unit) {
  constexpr auto units = std::to_array<std::pair<std::string_view, double>>({{" ns ", 1e-9},
                                                                             {" us µs μs ", 1e-6},
                                                                             {" ms msec ", 1e-3},
                                                                             {" s sec secs second seconds ", 1},
                                                                             {" min mins minute minutes ", 60},
                                                                             {" h hr hrs hour hours ", 3600},
                                                                             {" d day days ", 86'400}});
  // The case of a symbol matters: S is siemens.
  const std::string word = unit.size() > 2 ? lower_case(unit) : std::string(unit);
  for (const auto& [words, seconds] : units) {
    if (is_among(word, words)) return seconds;
  }
  return {};
}

Sense sense_of(std::string_view heading, std::string_view unit) {
  const std::string name = simplified(heading, true);
  const std::string stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
  if (holds_any(name, {"timestamp", "datetime"}) || name.starts_with("date") || is_among(name, " datum fecha 日期 ")) {
    return Sense::calendar;
  }
  if (holds_any(name, {"time", "zeit", "elapsed", "时间", "時間"}) && !holds_any(name, {"timet", "timen"})) {
    return Sense::time;
  }
  if (is_among(stem, " temps tiempo tempo tijd tid czas время ")) return Sense::time;
  const bool time_unit = seconds_in(unit).has_value();
  if (time_unit || unit.empty()) {
    if (stem == "t" || heading.starts_with("t_")) {
      return time_unit || heading.starts_with('t') ? Sense::time : Sense::perhaps_time;
    }
    // Maccor's cyclers write Test (Sec) and Step (Min).
    if (time_unit && is_among(name, " test step ")) return Sense::time;
    if (time_unit || is_among(name,
                              " lag tau sec second seconds minute minutes hour hours day days week weeks month "
                              "months year years ")) {
      return Sense::perhaps_time;
    }
  }
  const bool numbering = name.empty() || name.ends_with('#') ||
                         is_among(name,
                                  " index idx id no nr row unnamed:0 sample point pointno pt record recordid rec "
                                  "recordnumber recordindex datapoint frame scan ");
  return numbering ? Sense::row_numbers : Sense::none;
}

bool is_plainly_time(std::string_view heading) { return heading == "t" || simplified(heading, true) == "time"; }

bool means_missing(std::string_view cell) {
  return cell.find_first_not_of("-?") == std::string_view::npos || starts_with_error(cell) ||
         is_among(simplified(cell, false), " nan nat na n/a null none inf +inf infinity missing error err ");
}

bool means_summary(std::string_view cell) {
  constexpr std::size_t longest = 12;
  if (cell.size() > longest) return false;
  return is_among(simplified(cell.substr(0, cell.find(':')), true),
                  " total totals sum summe mean average avg median minimum maximum std stdev stddev count ");
}

}  // namespace sincconv::reader
