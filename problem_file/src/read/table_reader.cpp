#include "read/table_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "read/cells.hpp"
#include "read/headings.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::string_view drop_row_numbers = "leave out the row numbers (pandas: index=False; R: row.names=FALSE)";

std::size_t leading_empty(const Cells& cells) {
  const auto first = std::find_if(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); });
  return static_cast<std::size_t>(first - cells.begin());
}

// The share of numbers among the cells; 0 unless there are two or more and the first cell is one.
double likeness_to_data(const Cells& cells) {
  const std::size_t first = leading_empty(cells);
  if (first == cells.size() || !is_number(cells[first])) return 0;
  const auto numbers = std::count_if(cells.begin(), cells.end(), is_number);
  return numbers < 2 ? 0 : static_cast<double>(numbers) / static_cast<double>(cells.size() - first);
}

// The delimiter under which the first rows look most like data.
char find_delimiter(std::string_view text) {
  constexpr double enough_rows = 50;
  constexpr std::string_view delimiters = ";\t,| ";
  std::vector<double> scores(delimiters.size());
  std::set<std::ptrdiff_t> filled;  // the counts of non-empty cells between tabs, from the header on
  Cells cells;
  for (std::size_t rows = 0; !text.empty() && rows <= limits::title_rows;) {
    const std::string_view row = next_row(text);
    if (trim(row).empty() || is_comment(row)) continue;
    ++rows;
    for (std::size_t k = 0; k < delimiters.size(); ++k) {
      if (delimiters[k] != ' ' && row.find(delimiters[k]) == npos) continue;
      split_row(row, delimiters[k], cells);
      const double likeness = likeness_to_data(cells);
      scores[k] += likeness;
      if (delimiters[k] != '\t') continue;
      if (scores[k] == 0) filled.clear();
      filled.insert(std::count_if(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); }));
    }
    if (*std::max_element(scores.begin(), scores.end()) > enough_rows) break;
  }
  const auto best = std::max_element(scores.begin(), scores.end());
  const char delimiter = *best == 0 ? ',' : delimiters[static_cast<std::size_t>(best - scores.begin())];
  // Runs of tabs may line the columns up, like spaces. If the rows then differ in length, they mark missing values.
  return delimiter == ' ' && filled.size() > 1 && scores[1] > 0 ? '\t' : delimiter;
}

class TableReader {
 public:
  TableReader(const Source& source, const TableRequest& request)
      : source_(source), request_(request), rest_(source.text), delimiter_(find_delimiter(source.text)) {}

  Samples run() {
    read_titles();
    find_header();
    if (!request_.sigma.text.empty()) {
      choose_column(request_.sigma);
      sigma_column_ = column_;
    }
    choose_column(request_.column);
    const std::string_view data = rest_;
    collect_cells();
    if (rows_.empty()) fail_at(data, column_in_words() + " is empty", "choose another column");
    const char mark = decimal_mark();
    check_for_row_numbers(data);
    std::vector<double> times(rows_.size());
    std::vector<double> values(rows_.size());
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      times[k] = number(rows_[k].first, mark);
      values[k] = number(rows_[k].second, mark);
      if (request_.observations) {
        samples_.places.push_back({&source_, static_cast<std::size_t>(rows_[k].second.data() - source_.text.data())});
      }
      if (sigma_column_ > 0) samples_.sigmas.push_back(number(sigmas_[k], mark));
      if (request_.observations || k == 0 || times[k] > times[k - 1]) continue;
      if (times[k] == times[k - 1]) {
        fail_at(rows_[k].first, "the time " + quote(rows_[k].first) + " is repeated",
                "keep one row for each time; for jumps, use 'interpolation: hold'");
      }
      fail_at(rows_[k].first, "time runs backwards, from " + quote(rows_[k - 1].first) + " to " + quote(rows_[k].first),
              "the first column is time; sort the rows by it");
    }
    if (rows_.size() < 2 && !request_.observations)
      fail_at(rows_[0].first, "the table has only one row of numbers", "it needs two or more");
    samples_.times = std::move(times);
    samples_.values = std::move(values);
    samples_.description = column_in_words();
    return std::move(samples_);
  }

 private:
  [[noreturn]] void fail_at(std::string_view cell, const std::string& message, const std::string& hint) const {
    const Place place{&source_, static_cast<std::size_t>(cell.data() - source_.text.data())};
    fail(place, "row " + std::to_string(place.line()) + ": " + message, hint);
  }

  [[nodiscard]] std::string column_in_words() const {
    const std::string heading = column_ < header_.size() ? " (" + quote(header_[column_]) + ")" : "";
    return "column " + std::to_string(column_ + 1 - first_) + heading;
  }

  // Empty columns may stand before the times. One that has a number further down is not empty: the first
  // row of numbers, which is in cells_, then lacks its time.
  [[nodiscard]] std::size_t column_of_times(std::string_view below) const {
    std::size_t first = leading_empty(cells_);
    Cells cells;
    while (first > 0 && !below.empty()) {
      const std::string_view row = next_row(below);
      split_row(row, delimiter_, cells);
      if (!is_comment(row) && likeness_to_data(cells) > 0) first = std::min(first, leading_empty(cells));
    }
    return first;
  }

  // Moves on to the first row of numbers, and keeps the rows above it.
  void read_titles() {
    std::string_view broken;  // the table from a row that holds a number, if no title comes after that row
    std::size_t title_width = 0;
    std::size_t rows = 0;
    for (std::string_view rest = rest_; !rest.empty(); rest_ = rest) {
      const std::string_view row = next_row(rest);
      split_row(row, delimiter_, cells_);
      if (cells_.empty()) continue;
      if (++rows > limits::title_rows) break;
      if (!is_comment(row) && likeness_to_data(cells_) > 0) {
        first_ = column_of_times(rest);
        width_ = cells_.size();
        if (!broken.empty()) rest_ = broken;
        return;
      }
      const bool some_number = std::any_of(cells_.begin(), cells_.end(), is_number);
      const bool like_data = is_number(cells_[0]) ? cells_.size() == 1 || title_width > 1
                                                  : some_number && delimiter_ != ' ' && cells_.size() == title_width;
      if ((like_data && !is_comment(row)) || (cells_.size() > 1 && starts_with_error(row))) {
        if (broken.empty()) broken = rest_;
        continue;
      }
      broken = {};
      title_width = some_number && delimiter_ != ' ' ? 0 : cells_.size();

      titles_.push_back(row);
    }
    const std::string_view second =
        titles_.empty() ? source_.text : titles_[std::min<std::size_t>(1, titles_.size() - 1)];
    fail_at(broken.empty() ? second : broken,
            "the table has no rows that hold a time and a value" +
                (rows > limits::title_rows ? " among its first " + std::to_string(limits::title_rows) : ""),
            "each row needs two or more plain numbers, time first; turn dates and clock times into numbers");
  }

  [[nodiscard]] Cells headings(std::string_view row) const {
    if (is_comment(row)) row.remove_prefix(std::min(row.find_first_not_of("#%!/ "), row.size()));
    Cells cells;
    split_row(row, delimiter_, cells);
    if (delimiter_ != ' ' || cells.size() <= width_) return cells;
    // Between spaces, a unit belongs to the word before it; failing that, so does a word after a single space.
    for (const bool units_only : {true, false}) {
      Cells merged;
      for (const std::string_view cell : cells) {
        const char* begin = merged.empty() ? nullptr : merged.back().data();
        const char* end = begin + (begin ? merged.back().size() : 0);
        if (begin && (units_only ? cell.find_first_of("([") == 0 : cell.data() == end + 1 && *end == ' ')) {
          merged.back() = {begin, cell.data() + cell.size()};
        } else {
          merged.push_back(cell);
        }
      }
      if (merged.size() == width_) return merged;
    }
    return {};
  }

  // Looks for the requested heading in the rows above the data, nearest first, exactly and then more loosely.
  bool find_heading(const std::string& heading) {
    for (int looseness = 0; looseness < 3; ++looseness) {
      const auto form = [&](std::string_view text) {
        return looseness == 0 ? std::string(text) : simplified(text, looseness == 2);
      };
      const std::string wanted = looseness == 0 ? heading : simplified(heading, false);
      for (auto title = titles_.rbegin(); title != titles_.rend(); ++title) {
        const Cells cells = headings(*title);
        const auto matches = [&](std::string_view cell) { return form(cell) == wanted; };
        if (cells.size() < first_ + 2) continue;
        // The heading of time is left out, so that T for a temperature is not confused with t.
        const auto found = std::find_if(cells.begin() + static_cast<std::ptrdiff_t>(first_) + 1, cells.end(), matches);
        if (found == cells.end()) continue;
        if (const auto twin = std::find_if(found + 1, cells.end(), matches); twin != cells.end()) {
          fail_at(*twin, "two columns match " + quote(heading), "give the whole heading, or the column's number");
        }
        column_ = static_cast<std::size_t>(found - cells.begin());
        header_ = cells;
        return true;
      }
    }
    return false;
  }

  // The nearest row above the data that has a cell for each column, or else the widest. Time must come first in it.
  void find_header() {
    for (auto title = titles_.rbegin(); title != titles_.rend() && header_.size() < width_; ++title) {
      const Cells cells = is_comment(*title) ? Cells() : headings(*title);
      if (cells.size() > std::max(header_.size(), first_ + 1)) header_ = cells;
    }
    if (header_.empty() || simplified(header_[first_], true) == "t" ||
        simplified(header_[first_], false).find("time") != npos) {
      return;
    }
    for (const std::string_view heading : header_) {
      if (heading != "t" && simplified(heading, true) != "time") continue;
      fail_at(heading, "the first column must be time, but " + quote(heading) + " stands here",
              "move it to the front, or " + std::string(drop_row_numbers));
    }
  }

  // Row numbers could pass for times. They are suspected if the header points to them and the times could come next.
  void check_for_row_numbers(std::string_view data) {
    if (width_ < first_ + 3 || header_.size() < first_ + 2) return;
    const bool heading_left_out = header_.size() + 1 == width_;
    const bool time_is_next = suggests_time(header_[first_ + 1]) && !suggests_time(header_[first_]);
    if (!heading_left_out && !time_is_next && !suggests_row_numbers(header_[first_])) return;
    for (double last = -HUGE_VAL; !data.empty();) {
      const std::string_view row = next_row(data);
      split_row(row, delimiter_, cells_);
      if (cells_.empty() || is_comment(row)) continue;
      if (cells_.size() < first_ + 2 || cells_[first_].find_first_not_of("0123456789") != npos) return;
      const auto next = read_number(cells_[first_ + 1], cells_[first_ + 1].find('.') == npos ? ',' : '.');
      if (!next || next->value <= std::exchange(last, next->value)) return;
    }
    fail_at(rows_[0].first, "the first column must be time, but it seems to number the rows",
            std::string(drop_row_numbers) + "; if these are times, give them the heading t");
  }

  void choose_column(const Choice& choice) {
    column_ = first_ + 1;
    const std::string& wanted = choice.text;
    const auto is_found = [&](const std::string& heading) { return find_heading(heading); };
    if (!wanted.empty() && !is_found(wanted) && std::ranges::none_of(from_other_code_pages(wanted), is_found)) {
      std::size_t number = 0;
      const bool numbered =
          std::from_chars(wanted.data(), wanted.data() + wanted.size(), number).ptr == wanted.data() + wanted.size();
      const std::size_t columns = std::max(width_, header_.size()) - first_;
      if (numbered && number >= 2 && number <= columns) {
        column_ = first_ + number - 1;
      } else if (numbered || !header_.empty() || columns > 2) {
        const std::vector<std::string> names(header_.begin(), header_.end());
        fail(choice.place, "'" + source_.name + "' has no column of values " + quote(wanted),
             numbered || names.empty()
                 ? "give a number from 2 to " + std::to_string(columns) + "; column 1 is time"
                 : suggest(wanted, names, "its headings are " + join(names) + "; the first is time"));
      }
    }
  }

  void collect_cells() {
    // A header narrower than the data betrays decimal commas between commas.
    const std::size_t width = delimiter_ == ',' && !header_.empty() ? header_.size() : std::max(width_, header_.size());
    while (!rest_.empty()) {
      const std::string_view row = next_row(rest_);
      split_row(row, delimiter_, cells_);
      if (cells_.empty() || is_comment(row)) continue;
      if (rows_.size() == request_.most_rows) {
        fail_at(row, "the tables have more rows than the limit of " + std::to_string(limits::table_rows),
                "keep only the rows that the interval needs, or thin them out");
      }
      if (first_ < cells_.size() && !cells_[first_].empty() && !is_number(cells_[first_])) {
        fail_at(cells_[first_], quote(cells_[first_]) + " is not a number",
                starts_with_error(row) ? "mend the spreadsheet's formula, or remove the row"
                                       : "mend or remove the row, or start it with '#'");
      }
      if (cells_.size() > width || (delimiter_ == ' ' && cells_.size() < width_ && cells_.size() > column_)) {
        fail_at(row, "found " + count_of(cells_.size(), "cell") + " where the table has " + count_of(width, "column"),
                delimiter_ == ','
                    ? "commas cannot mark both cells and decimals: use decimal points, or semicolons between cells"
                    : "give each row one cell for each column");
      }
      if (request_.observations && (column_ >= cells_.size() || cells_[column_].empty())) {
        ++samples_.skipped;
        continue;
      }
      if (sigma_column_ > 0)
        sigmas_.push_back(sigma_column_ < cells_.size() ? cells_[sigma_column_] : row.substr(row.size()));
      for (const std::size_t column : {first_, column_}) {
        if (column < cells_.size() && !cells_[column].empty()) continue;
        fail_at(column < cells_.size() ? cells_[column] : row.substr(row.size()),
                "the cell in " + (column == first_ ? "the column of times" : column_in_words()) + " is empty",
                "fill it in or remove the row; missing values are never guessed");
      }
      rows_.emplace_back(cells_[first_], cells_[column_]);
    }
  }

  // 0,5 shows that commas mark decimals, and 1,234.5 that they mark thousands. 1,234 alone shows nothing.
  char decimal_mark() {
    std::string_view point;
    std::string_view comma;
    std::string_view open_comma;
    for (const auto& row : rows_) {
      for (const std::string_view cell : {row.first, row.second}) {
        if (cell.find(',') == npos && (cell.find('.') == npos || !point.empty())) continue;
        const auto with_point = read_number(cell, '.');
        const auto with_comma = read_number(cell, ',');
        if (with_point && with_comma) {
          if (open_comma.empty() && with_point->grouped) open_comma = cell;
        } else if (with_point || with_comma) {
          (with_point ? point : comma) = cell;
          groups_ = groups_ || (with_point ? with_point : with_comma)->grouped;
        }
        if (point.empty() || comma.empty()) continue;
        fail_at(cell, "decimal points and decimal commas are mixed: " + quote(point) + " and " + quote(comma),
                "use one of them throughout");
      }
    }
    if (point.empty() && comma.empty() && delimiter_ != ',') check_for_thousands();
    if (!point.empty() || (comma.empty() && open_comma.empty())) return '.';
    if (comma.empty() && delimiter_ != ';') ambiguous(open_comma);
    return ',';
  }

  // Where no cell shows what the marks mean, 1.250 beside 900 is as likely to be 1250.
  void check_for_thousands() const {
    using Row = std::pair<std::string_view, std::string_view>;
    for (const auto column : {&Row::first, &Row::second}) {
      std::string_view marked;
      bool hundreds = false;
      for (const Row& row : rows_) {
        const auto read = read_number(row.*column, '.');
        if ((row.*column).find_first_of(".,") == npos) {
          hundreds = hundreds || (read && std::abs(read->value) >= 100 && std::abs(read->value) < 1000);
        } else if (marked.empty() && read) {
          marked = row.*column;
        }
      }
      if (hundreds && !marked.empty()) ambiguous(marked);
    }
  }

  [[noreturn]] void ambiguous(std::string_view cell) const {
    fail_at(cell, quote(cell) + " is ambiguous: its mark may stand before decimals or between thousands",
            "write the numbers with decimal points, and without marks between thousands");
  }

  [[nodiscard]] double number(std::string_view cell, char mark) const {
    const std::optional<Number> read = read_number(cell, mark);
    if (!read) {
      fail_at(cell, quote(cell) + " is not a finite number",
              "cells hold plain numbers, with units in the header; remove rows whose value is missing");
    }
    if (read->grouped && !groups_ && read_number(cell, mark == '.' ? ',' : '.') && cell.find_first_of(".,") != npos)
      ambiguous(cell);
    return read->value;
  }

  const Source& source_;
  const TableRequest& request_;
  std::string_view rest_;
  char delimiter_;
  std::vector<std::string_view> titles_;
  Cells header_;
  Cells cells_;
  std::size_t first_ = 0;  // the column of times, after any empty ones
  std::size_t width_ = 0;  // of the first row of numbers
  std::size_t column_ = 1;
  std::size_t sigma_column_ = 0;
  Cells sigmas_;
  Samples samples_;
  bool groups_ = false;  // some cell marks thousands beyond doubt
  std::vector<std::pair<std::string_view, std::string_view>> rows_;
};

}  // namespace

Samples read_table(const std::filesystem::path& path, Place blame, const TableRequest& request) {
  auto source = std::make_shared<const Source>(decode(path.string(), read_file(path, limits::table_bytes, blame)));
  Samples samples = TableReader(*source, request).run();
  if (request.observations) samples.source = std::move(source);
  return samples;
}

}  // namespace sincconv::reader
