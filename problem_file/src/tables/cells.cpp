#include "tables/cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "sincconv/internal/plain_number.hpp"
#include "tables/dates.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t npos = std::string_view::npos;
constexpr std::string_view blanks = " \t\n";

// The quote that closes the one at `open`; a doubled one stands for itself.
std::size_t closing_quote(std::string_view text, std::size_t open) {
  for (std::size_t at = open + 1; (at = text.find(text[open], at)) != npos; at += 2) {
    if (at + 1 == text.size() || text[at + 1] != text[open]) return at;
  }
  return npos;
}

// One below the least double is 0.
std::optional<double> finite_number(std::string_view text) {
  const auto number = internal::read_decimal(text);
  return number && std::isfinite(number->value) ? std::optional(number->value) : std::nullopt;
}

// Reads a cell from the left into the form that finite_number takes.
class NumberScanner {
 public:
  explicit NumberScanner(std::string_view cell) : rest_(cell) {}

  std::optional<Number> run(char decimal_mark) {
    if (rest_.size() >= plain_.size()) return {};
    Number number;
    sign();
    const bool leading_zero = rest_.starts_with('0');
    std::size_t count = digits();
    const std::string_view group_marks = decimal_mark == '.' ? ", '" : ". '";
    while (!rest_.empty() && group_marks.find(rest_.front()) != npos) {
      rest_.remove_prefix(1);
      if (count == 0 || count > 3 || leading_zero || digits() != 3) return {};
      number.grouped = true;
    }
    if (rest_.starts_with(decimal_mark)) {
      take('.');
      const std::size_t decimals = digits();
      if (decimal_mark == ',' && (count == 0 || decimals == 0)) return {};  // this comma separates cells
      count += decimals;
    }
    if (count == 0) return {};
    if (!rest_.empty() && std::string_view("eEdD").find(rest_.front()) != npos) {
      take('e');
      sign();
      if (digits() == 0) return {};
    }
    const std::optional<double> value = rest_.empty() ? finite_number({plain_.data(), size_}) : std::nullopt;
    if (!value) return {};
    number.value = *value;
    return number;
  }

 private:
  void take(char as) {
    plain_[size_++] = as;
    rest_.remove_prefix(1);
  }

  void sign() {
    if (rest_.starts_with('+')) return rest_.remove_prefix(1);
    for (const std::string_view minus : {"-", "−", "–"}) {
      if (!rest_.starts_with(minus)) continue;
      rest_.remove_prefix(minus.size() - 1);
      return take('-');
    }
  }

  std::size_t digits() {
    const std::size_t before = size_;
    while (!rest_.empty() && is_digit(static_cast<unsigned char>(rest_.front()))) take(rest_.front());
    return size_ - before;
  }

  std::string_view rest_;
  std::array<char, 128> plain_{};
  std::size_t size_ = 0;
};

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n'; }

// Between spaces, a clock time belongs to the date before it, and AM or PM to the clock time.
bool continues_moment(std::string_view before, std::string_view cell) {
  if (cell.find(':') == npos && !cell.ends_with('M') && !cell.ends_with('m')) return false;
  return read_moment({before.data(), cell.data() + cell.size()}).has_value();
}

// The length of the quotes that open the row, and the place of those that close them; npos if there are none.
std::pair<std::size_t, std::size_t> quotes_of(std::string_view row, bool doubled) {
  if (row.empty() || (row[0] != '"' && row[0] != '\'')) return {0, npos};
  if (doubled && row.starts_with("\"\"")) return {2, row.find("\"\"", 2)};
  return {1, closing_quote(row, 0)};
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

bool starts_with_error(std::string_view row) {
  // The names are translated, but keep their form: capitals that end in ! or ?. A few have no such end.
  row = trim(row);
  if (row.starts_with('"')) row.remove_prefix(1);
  if (!row.starts_with('#')) return false;
  constexpr std::array<std::string_view, 12> bare{"#N/A", "#NV",  "#N/D", "#N/B",   "#N/V",          "#I/T",
                                                  "#NA",  "#Н/Д", "#YOK", "#ERROR", "#GETTING_DATA", "#SAKNAS"};
  const std::string_view word = row.substr(0, row.find_first_of(",;|\t \""));
  if (std::find(bare.begin(), bare.end(), word) != bare.end()) return true;
  // A column that is too narrow shows only hashes. Unlike a rule or a heading, they have a next cell.
  if (word.find_first_not_of('#') == npos) {
    return word.size() > 2 && word.size() + 1 < row.size() && std::string_view(",;|").find(row[word.size()]) != npos;
  }
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  return word.size() > 3 && (word.ends_with('!') || word.ends_with('?')) && std::ranges::none_of(word, is_lower);
}

bool is_comment(std::string_view row) {
  row = trim(row);
  if (row.starts_with('"')) row.remove_prefix(1);
  return (row.starts_with('#') && !starts_with_error(row)) || row.starts_with('%') || row.starts_with('!') ||
         row.starts_with("//");
}

std::string_view next_row(std::string_view& text) {
  constexpr std::size_t longest_quoted_cell = 1000;
  std::size_t end = std::min(text.find('\n'), text.size());
  const auto after_delimiter = [](char c) { return c == ',' || c == ';' || c == '\t'; };
  for (std::size_t at = 0; (at = text.substr(0, end).find('"', at)) != npos; ++at) {
    if (at > 0 && !after_delimiter(text[at - 1])) continue;
    const std::size_t close = closing_quote(text.substr(0, at + longest_quoted_cell), at);
    // A stray quote must not swallow the rows below it, so the partner has to end a cell.
    if (close == npos || (close + 1 < text.size() && !after_delimiter(text[close + 1]) && text[close + 1] != '\n'))
      continue;
    if (close > end) end = std::min(text.find('\n', close), text.size());
    at = close;
  }
  const std::string_view row = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return row;
}

std::optional<std::string_view> unwrapped(std::string_view row) {
  const std::size_t close = row.starts_with('"') ? closing_quote(row, 0) : npos;
  if (close == npos || row.find_first_not_of(" \t;,", close + 1) != npos) return {};
  return row.substr(1, close - 1);
}

void split_row(std::string_view row, Dialect dialect, Cells& cells, std::size_t most) {
  cells.clear();
  const char delimiter = dialect.delimiter;
  if (dialect.wrapped) row = unwrapped(row).value_or(row);
  const bool has_hash = row.find('#') != npos;
  while (cells.size() < most) {
    while (!row.empty() && is_blank(row[0]) && (row[0] != '\t' || delimiter != '\t')) row.remove_prefix(1);
    const auto [quotes, close] = quotes_of(row, dialect.wrapped);
    const std::size_t from = close == npos ? 0 : close;
    const std::size_t end =
        std::min(delimiter == ' ' ? row.find_first_of(blanks, from) : row.find(delimiter, from), row.size());
    std::string_view cell = trim(row.substr(0, end));
    if (close != npos && close + quotes == cell.size()) cell = trim(cell.substr(quotes, close - quotes));
    if (has_hash && close == npos && !cells.empty()) {
      if (delimiter == ' ' && cell == "#" && is_number(cells.back())) break;
      if (const std::size_t comment = cell.find(" #"); comment != npos && is_number(trim(cell.substr(0, comment)))) {
        cells.push_back(trim(cell.substr(0, comment)));
        break;
      }
    }
    if (delimiter == ' ' && !cells.empty() && continues_moment(cells.back(), cell)) {
      cells.back() = {cells.back().data(), cell.data() + cell.size()};
    } else {
      cells.push_back(cell);
    }
    if (end == row.size()) break;
    row.remove_prefix(end + 1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

std::size_t indent_of(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::find_if(cells, [](std::string_view cell) { return !cell.empty(); }) -
                                  cells.begin());
}

std::string unquoted(std::string_view cell) {
  std::string text;
  for (std::size_t at = 0; at < cell.size(); at += cell.substr(at).starts_with("\"\"") ? 2 : 1) text += cell[at];
  return text;
}

std::optional<Number> read_number(std::string_view cell, char decimal_mark) {
  if (cell.empty()) return {};
  if (decimal_mark == '.' && is_digit(static_cast<unsigned char>(cell.back()))) {  // nearly all of a large table
    if (const std::optional<double> value = finite_number(cell)) return Number{*value};
  }
  return NumberScanner(cell).run(decimal_mark);
}

bool is_value(std::string_view cell) { return is_number(cell) || read_moment(cell); }

}  // namespace sincconv::reader
