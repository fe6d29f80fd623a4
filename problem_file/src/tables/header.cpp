#include "tables/header.hpp"

#include <algorithm>
#include <utility>

#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

constexpr int loosest = 2;  // exact; without case and spaces; without the unit too

bool is_bracketed(std::string_view cell) { return cell.starts_with('(') || cell.starts_with('['); }

std::string_view bare_unit(std::string_view cell) { return is_bracketed(cell) ? unit_of(cell) : cell; }

bool is_units_row(const Cells& cells) {
  if (cells.empty() || std::ranges::any_of(cells, is_plainly_time)) return false;
  return std::ranges::any_of(cells, [](std::string_view cell) { return seconds_in(bare_unit(cell)).has_value(); }) ||
         std::ranges::all_of(cells, [](std::string_view cell) { return cell.empty() || is_bracketed(cell); });
}

// The heading as typed, and as it would have been read from a file in another code page.
std::vector<std::string> spellings(const std::string& heading) {
  std::vector<std::string> all = from_other_code_pages(heading);
  all.insert(all.begin(), heading);
  return all;
}

// R quotes the numbers of the rows, and gives them no heading.
bool starts_with_row_name(std::string_view body) {
  const std::size_t end = body.find_first_not_of("0123456789", 1);
  return body.starts_with('"') && end > 1 && end != std::string_view::npos && body[end] == '"' &&
         body.substr(end + 1, 2).find('"') == std::string_view::npos;
}

}  // namespace

Header::Header(const TableText& text, const Section& section, const std::string& wanted)
    : text_(&text), first_(section.first), width_(section.width) {
  std::vector<std::string_view> titles;
  for (std::string_view rest = section.above; !rest.empty();) {
    const std::string_view row = next_row(rest);
    if (row.find_first_not_of(" \t,;|") != std::string_view::npos) titles.push_back(row);
  }
  std::ranges::reverse(titles);
  titles.resize(std::min(titles.size(), limits::title_rows));
  const std::size_t row = choose_row(titles, wanted);
  if (names_.empty()) return;
  for (std::size_t k = 0; k < row && units_.empty(); ++k) {
    if (Cells cells = headings(titles[k]); is_units_row(cells)) units_ = std::move(cells);
  }
  if (names_.size() + 1 == width_ && starts_with_row_name(section.body)) {
    names_.insert(names_.begin(), names_.front().substr(0, 0));
  } else if (indent_of(names_) > first_ && row + 1 < titles.size()) {
    const Cells outer = headings(titles[row + 1]);
    nested_ = indent_of(outer) < indent_of(names_) && outer.size() > indent_of(outer) + 1;
  }
}

// The titles come nearest first.
std::size_t Header::choose_row(const std::vector<std::string_view>& titles, const std::string& wanted) {
  for (const std::string& spelling : wanted.empty() ? std::vector<std::string>() : spellings(wanted)) {
    for (int looseness = 0; looseness <= loosest; ++looseness) {
      for (std::size_t k = 0; k < titles.size(); ++k) {
        names_ = headings(titles[k]);
        if (names_.size() < first_ + 2) continue;
        const std::vector<std::size_t> found = matches(names_, spelling, looseness, true);
        // A setting such as "Load,5" has its name first, but it is no header.
        const bool setting = found == std::vector{first_} && std::ranges::any_of(names_, is_value);
        has_wanted_ = !found.empty() && !setting && !(is_number(wanted) && names_.size() < width_);
        if (has_wanted_) return k;
      }
    }
  }
  names_.clear();
  std::size_t chosen = 0;
  for (std::size_t k = 0; k < titles.size(); ++k) {
    Cells cells = headings(titles[k]);
    if (cells.size() < first_ + 2) continue;
    // Any two words of a comment would pass for the headings of two columns.
    if (is_comment(titles[k]) && (cells.size() != width_ || width_ < first_ + 3)) continue;
    const bool above_units =
        is_units_row(names_) && cells.size() >= names_.size() && std::ranges::none_of(cells, is_value);
    if (names_.size() >= width_ && !above_units && !is_comment(titles[chosen])) break;
    if (cells.size() <= names_.size() && !above_units && !(cells.size() == width_ && !is_comment(titles[k]))) continue;
    names_ = std::move(cells);
    chosen = k;
  }
  return chosen;
}

Cells Header::headings(std::string_view row) const {
  const Dialect dialect = text_->dialect;
  const bool comment = is_comment(row) && !row.starts_with('"');
  Cells cells;
  if (comment) row.remove_prefix(std::min(row.find_first_not_of("#%!/ "), row.size()));
  split_row(row, dialect, cells);
  if (comment && cells.size() == width_ + 1 && cells[0].empty()) cells.erase(cells.begin());
  if (dialect.delimiter != ' ' || cells.size() <= width_) return cells;
  cells.erase(std::find(cells.begin() + static_cast<std::ptrdiff_t>(width_), cells.end(), "#"), cells.end());
  // Between spaces, a unit belongs to the word before it; failing that, so does a word after a single space.
  for (const bool units_only : {true, false}) {
    Cells merged;
    for (const std::string_view cell : cells) {
      const char* begin = merged.empty() ? nullptr : merged.back().data();
      const char* end = begin + (begin ? merged.back().size() : 0);
      const bool stamp = begin && simplified(merged.back(), false) == "date" && is_plainly_time(cell);
      if (begin && (units_only ? is_bracketed(cell) || stamp : cell.data() == end + 1 && *end == ' ')) {
        merged.back() = {begin, cell.data() + cell.size()};
      } else {
        merged.push_back(cell);
      }
    }
    if (merged.size() == width_) return merged;
  }
  return {};
}

std::vector<std::size_t> Header::matches(const Cells& cells, const std::string& heading, int looseness,
                                         bool of_time) const {
  const std::string wanted = looseness == 0 ? heading : simplified(heading, false);
  std::vector<std::size_t> found;
  for (std::size_t k = first_; k < cells.size() && !wanted.empty(); ++k) {
    // A name can have brackets of its own before those of its unit, as in WE(1).Current (A).
    const bool but_for_unit =
        looseness == loosest && simplified(cells[k].substr(0, cells[k].find_last_of("([/")), false) == wanted;
    if (but_for_unit || (looseness == 0 ? unquoted(cells[k]) : simplified(cells[k], looseness == loosest)) == wanted)
      found.push_back(k);
  }
  // Values are looked for beside the times first, so that T for a temperature is not confused with t.
  if (!of_time && !found.empty() && found[0] == first_ &&
      (found.size() > 1 || sense_of(cells[first_], unit_of(cells[first_])) >= Sense::time)) {
    found.erase(found.begin());
  }
  return found;
}

std::optional<std::size_t> Header::find(const std::string& heading, bool of_time) const {
  for (const std::string& spelling : spellings(heading)) {
    for (int looseness = 0; looseness <= loosest; ++looseness) {
      const std::vector<std::size_t> found = matches(names_, spelling, looseness, of_time);
      if (found.empty()) continue;
      if (found.size() == 1) return found[0];
      text_->fail_at(names_[found[1]], "two columns match " + quote(heading),
                     "give the whole heading, or the column's number");
    }
  }
  // A heading may be typed with the unit that stands below it.
  for (std::size_t k = 0; k < std::min(names_.size(), units_.size()); ++k) {
    if (!unit(k).empty() && unit(k) == unit_of(heading) && simplified(names_[k], false) == simplified(heading, true)) {
      return k;
    }
  }
  return {};
}

std::size_t Header::width() const { return std::max(names_.size(), units_.size()); }

std::string_view Header::name(std::size_t column) const { return column < names_.size() ? names_[column] : ""; }

std::string_view Header::unit(std::size_t column) const {
  if (column < units_.size() && !units_[column].empty()) return bare_unit(units_[column]);
  const std::string_view heading = name(column);
  if (const std::string_view unit = unit_of(heading); !unit.empty()) return unit;
  // In time_s or "Time min" it is the last word, but in T_min it is not.
  const std::size_t gap = heading.find_last_of("_ ");
  const std::string_view last = heading.substr(gap + 1);
  const bool of_time = gap == std::string_view::npos ? last.size() > 2 && last != "min"
                                                     : sense_of(heading.substr(0, gap), {}) == Sense::time;
  return of_time && seconds_in(last) ? last : "";
}

Sense Header::sense(std::size_t column) const {
  return column < names_.size() ? sense_of(names_[column], unit(column)) : Sense::none;
}

}  // namespace sincconv::reader
