#include "tables/table_reader.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "sincconv/problem_file.hpp"
#include "tables/number_format.hpp"
#include "tables/time_column.hpp"

namespace sincconv::reader {
namespace {

class TableReader {
 public:
  TableReader(const TableText& text, const TableRequest& request)
      : text_(text), request_(request), grid_(text, request) {}

  Samples run() {
    choose_columns();
    const Column& times = grid_[axis_.column];
    const Column& values = grid_[column_];
    const bool moments = has_moments();
    std::vector<const Column*> numbers{&values};
    if (!moments) numbers.insert(numbers.begin(), &times);
    if (sigma_) numbers.push_back(&grid_[*sigma_]);
    const NumberFormat format(text_, numbers);
    samples_.description = grid_.in_words(column_);
    samples_.remarks = "time is " + grid_.in_words(axis_.column);
    const std::vector<double> elapsed = moments ? read_moments() : std::vector<double>();
    const std::optional<double> first_day = moments ? std::nullopt : first_serial_date();
    const double unit = moments ? 0 : first_day ? static_cast<double>(seconds_per_day) : unit_of_numbers();
    samples_.times.reserve(times.size());
    samples_.values.reserve(times.size());
    for (std::size_t row = 0; row < times.size(); ++row) {
      // Beside a longer pair of columns, both cells are empty.
      if (times[row].empty() && values[row].empty()) continue;
      if (request_.observations && values[row].empty()) {
        ++samples_.skipped;
        continue;
      }
      if (times[row].empty()) refuse_empty(times[row], "the column of times");
      double time = moments ? elapsed[row] : format.read(times[row]);
      if (unit > 0) time = (time - first_day.value_or(0)) * unit / *request_.time_unit;
      if (values[row].empty()) refuse_empty(values[row], samples_.description);
      add(row, time, format.read(values[row]));
      if (request_.observations) samples_.places.push_back(text_.place(values[row]));
      if (sigma_) samples_.sigmas.push_back(format.read((*numbers.back())[row]));
    }
    check_extent(times);
    samples_.remarks += grid_.remarks();
    if (request_.observations) samples_.source = text_.source;
    return std::move(samples_);
  }

 private:
  std::optional<std::size_t> column_for(const Choice& choice, bool of_time) {
    const std::string& wanted = choice.text;
    if (wanted.empty()) return {};
    const Header& header = grid_.header();
    if (const auto found = header.find(wanted, of_time)) return found;
    std::size_t number = 0;
    const char* end = wanted.data() + wanted.size();
    const bool numbered = std::from_chars(wanted.data(), end, number).ptr == end;
    const std::size_t columns = grid_.end() - grid_.first();
    if (numbered && number >= 1 && number <= columns) return grid_.first() + number - 1;
    // Two columns without a header leave no choice.
    if (!numbered && header.names().empty() && columns == 2) return {};
    std::vector<std::string> names;
    for (const std::string_view name : header.names()) {
      if (!name.empty()) names.push_back(unquoted(name));
    }
    fail(choice.place,
         "'" + text_.source->name + "' has no column of " + (of_time ? "times " : "values ") + quote(wanted),
         numbered || names.empty() ? "give a number from 1 to " + std::to_string(columns)
                                   : suggest(wanted, names, "its headings are " + join(names)));
  }

  void choose_columns() {
    const std::optional<std::size_t> time = column_for(request_.time, true);
    if (!time) check_for_transposition(grid_);
    const std::optional<std::size_t> values = column_for(request_.column, false);
    sigma_ = column_for(request_.sigma, false);
    if (time) {
      axis_ = axis_at(grid_, *time);
    } else {
      axis_ = find_time(grid_, request_, values);
    }
    column_ = values ? *values : default_column();
    if (column_ == axis_.column) {
      fail(request_.column.place, grid_.in_words(column_) + " of '" + text_.source->name + "' is its column of times",
           "choose another for the values, or name the times with 'time:'");
    }
    grid_.load({axis_.column, column_, axis_.clock.value_or(column_), sigma_.value_or(column_)});
    if (!time) check_for_pairs(grid_, axis_.column, column_);
  }

  // The one after the times. If those do not come first, that is less plain.
  std::size_t default_column() {
    const std::size_t last_of_time = std::max(axis_.column, axis_.clock.value_or(0));
    if (axis_.column == grid_.first() && last_of_time + 1 < grid_.end()) return last_of_time + 1;
    std::vector<std::size_t> choices;
    for (std::size_t k = grid_.first(); k < grid_.top().size(); ++k) {
      const Sense sense = grid_.header().sense(k);
      if (k != axis_.column && is_number(grid_.top()[k]) && sense != Sense::row_numbers && sense < Sense::time) {
        choices.push_back(k);
      }
    }
    if (choices.size() > 1 && choices[0] == grid_.first() && counts_rows(grid_[choices[0]]))
      choices.erase(choices.begin());
    const auto after = std::ranges::upper_bound(choices, last_of_time);
    if (choices.empty()) text_.fail_at(grid_.top()[0], "no column seems to hold values", "name one with 'column:'");
    const std::size_t column = after != choices.end() ? *after : choices.back();
    if (choices.size() > 1 && choices[0] < axis_.column) {
      text_.warn_at(grid_.top()[column], grid_.in_words(column) + " is taken for the values, of several that could be",
                    "choose one, as in 'column: " + grid_.key_for(column) + "'");
    }
    return column;
  }

  // Dates that are written as numbers count only with `time_unit`.
  bool has_moments() {
    const Column& cells = grid_[axis_.column];
    const std::string_view top = axis_.column < grid_.top().size() ? grid_.top()[axis_.column] : cells[0];
    if (read_moment(top)) return true;
    for (std::size_t row = 0; row < cells.size(); ++row) {
      if (cells[row].empty() || read_packed_date(cells[row])) continue;
      check_for_other_dates(top);
      return false;
    }
    if (!request_.time_unit && !top.empty()) {
      text_.warn_at(top, "times such as " + quote(top) + " look like dates, but are read as plain numbers",
                    "add 'time_unit: day' to count the days since the first row");
    }
    return request_.time_unit.has_value();
  }

  // 240131, 202401 and 31012024 have no one reading.
  void check_for_other_dates(std::string_view top) const {
    const Header& header = grid_.header();
    const bool named =
        header.sense(axis_.column) == Sense::calendar || simplified(header.name(axis_.column), true) == "month";
    if (!named || top.size() < 6 || top.size() > 8 || top.find_first_not_of("0123456789") != std::string_view::npos)
      return;
    text_.warn_at(top, "times such as " + quote(top) + " may be dates, but are read as plain numbers",
                  "write dates as 2024-01-31, and choose their 'time_unit'; or change the heading");
  }

  std::vector<double> read_moments() {
    Elapsed elapsed = read_elapsed(grid_, axis_, request_);
    samples_.origin = elapsed.origin;
    const double unit = request_.time_unit.value_or(1);
    std::string start(grid_[axis_.column][0]);
    if (axis_.clock) {
      samples_.remarks += " with " + grid_.in_words(*axis_.clock);
      start += " " + std::string(grid_[*axis_.clock][0]);
    }
    const std::string units = unit == 1 ? "seconds" : unit == 60 ? "minutes" : unit == 3600 ? "hours" : "days";
    samples_.remarks += ", in " + units + " since " + quote(start);
    return std::move(elapsed.times);
  }

  // A spreadsheet counts the days since 1900. These are the years from 1954 to 2119.
  std::optional<double> first_serial_date() {
    const std::string_view top = grid_[axis_.column][0];
    const auto day = read_number(top, top.find(',') == std::string_view::npos ? '.' : ',');
    if (grid_.header().sense(axis_.column) != Sense::calendar || !day || day->value < 2e4 || day->value > 8e4)
      return {};
    if (request_.time_unit) {
      samples_.remarks += ", as a spreadsheet's dates since " + quote(top);
      return day->value;
    }
    text_.warn_at(top,
                  "times such as " + quote(top) + " look like a spreadsheet's dates, but are read as plain numbers",
                  "add 'time_unit: day' to count the days since the first row");
    return {};
  }

  // The seconds in the unit that the heading gives, if the times are to be converted; otherwise 0.
  double unit_of_numbers() {
    const std::string_view top = grid_[axis_.column][0];
    const std::string_view unit = grid_.header().unit(axis_.column);
    if (!request_.time_unit) return 0;
    if (const auto seconds = seconds_in(unit)) {
      if (seconds == request_.time_unit) return 0;
      samples_.remarks += ", converted from " + quote(unit);
      return *seconds;
    }
    text_.warn_at(top, "'time_unit' has no effect, since the times are numbers and their heading gives no unit",
                  "remove it, or scale the argument: u(t/60) reads a table of minutes at t seconds");
    return 0;
  }

  [[noreturn]] void refuse_empty(std::string_view cell, const std::string& column) const {
    text_.fail_at(cell, "the cell in " + column + " is empty",
                  "fill it in or remove the row; missing values are never guessed");
  }

  void add(std::size_t row, double time, double value) {
    std::vector<double>& times = samples_.times;
    std::vector<double>& values = samples_.values;
    const std::size_t count = times.size();
    if (count > 0 && time < times.back() && (!request_.observations || grid_.starts_section(row))) refuse_fall(row);
    if (count > 1 && time == times[count - 2] && !request_.observations && !warned_of_coarse_clock_ &&
        values[count - 1] != values[count - 2] && values[count - 1] != value) {
      const std::string_view cell = grid_[axis_.column][row];
      text_.warn_at(
          cell,
          "three or more rows have the time " + quote(cell) + ", so those between the first and the last are lost",
          "a repeated time is a jump; if the clock is too coarse, choose a finer one with 'time:'");
      warned_of_coarse_clock_ = true;
    }
    times.push_back(time);
    values.push_back(value);
    last_row_ = row;
  }

  [[noreturn]] void refuse_fall(std::size_t row) {
    const Column& cells =
        grid_[axis_.clock && grid_[axis_.column][row] == grid_[axis_.column][last_row_] ? *axis_.clock : axis_.column];
    text_.fail_at(
        cells[row], "time runs backwards, from " + quote(cells[last_row_]) + " to " + quote(cells[row]),
        grid_.starts_section(row)
            ? "a new section starts here; choose one, as in 'section: 1', or a time that runs on with 'time:'"
            : "the time is " + grid_.in_words(axis_.column) + "; sort the rows by it, or choose another with 'time:'");
  }

  void check_extent(const Column& cells) const {
    const std::vector<double>& times = samples_.times;
    if (times.empty()) text_.fail_at(cells[0], samples_.description + " is empty", "choose another column");
    if (!std::ranges::all_of(times, [](double time) { return std::isfinite(time); })) {
      text_.fail_at(cells[0], "the times overflow in the unit that is asked for", "remove 'time_unit'");
    }
    if (request_.observations || times.front() < times.back()) return;
    if (times.size() == 1) text_.fail_at(cells[0], "the table has only one row of numbers", "it needs two or more");
    text_.fail_at(cells[0], "every row has the same time in " + grid_.in_words(axis_.column),
                  "choose another column with 'time:'");
  }

  const TableText& text_;
  const TableRequest& request_;
  Grid grid_;
  TimeAxis axis_;
  std::size_t column_ = 0;
  std::optional<std::size_t> sigma_;
  Samples samples_;
  std::size_t last_row_ = 0;
  bool warned_of_coarse_clock_ = false;
};

}  // namespace

Samples read_table(const std::filesystem::path& path, Place blame, const TableRequest& request) {
  const TableText text = open_table(path, blame, request.sheet);
  try {
    return TableReader(text, request).run();
  } catch (const InputError& error) {
    if (text.other_sheets.empty()) throw;
    throw InputError(error.what() +
                     ("; 'sheet' chooses another of the workbook's sheets: " + join(text.other_sheets, " or ")));
  }
}

}  // namespace sincconv::reader
