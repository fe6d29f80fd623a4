#include "tables/dates.hpp"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <initializer_list>
#include <utility>

#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

constexpr std::array<std::string_view, 12> months{"january",   "february", "march",    "april",
                                                  "may",       "june",     "july",     "august",
                                                  "september", "october",  "november", "december"};
constexpr std::array<std::string_view, 7> weekdays{"monday", "tuesday",  "wednesday", "thursday",
                                                   "friday", "saturday", "sunday"};

// With their hours ahead of Greenwich. Only differences count, so it does no harm that some names have other uses.
constexpr auto zones = std::to_array<std::pair<std::string_view, std::int64_t>>({{"utc", 0},
                                                                                 {"gmt", 0},
                                                                                 {"z", 0},
                                                                                 {"bst", 1},
                                                                                 {"cet", 1},
                                                                                 {"cest", 2},
                                                                                 {"jst", 9},
                                                                                 {"est", -5},
                                                                                 {"edt", -4},
                                                                                 {"cst", -6},
                                                                                 {"cdt", -5},
                                                                                 {"mst", -7},
                                                                                 {"mdt", -6},
                                                                                 {"pst", -8},
                                                                                 {"pdt", -7}});

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

// POSIX's rule for a year of two digits.
int full_year(int year) { return year + (year < 69 ? 2000 : 1900); }

class MomentScanner {
 public:
  explicit MomentScanner(std::string_view cell) : rest_(cell) {}

  std::optional<Moment> run() {
    const std::string_view whole = rest_;
    if (!duration()) {
      rest_ = whole;
      moment_ = {};
      if (name_among(weekdays) > 0) skip(",. ");
      if (!date()) return {};
      skip("T,_ ");
      if (moment_.clock_fields == 0 && !rest_.empty() && !clock()) return {};
    }
    return rest_.empty() ? std::optional(moment_) : std::nullopt;
  }

  std::optional<Moment> packed() {
    if (!packed_date()) return {};
    if (!rest_.empty() && !packed_clock()) return {};
    return rest_.empty() && moment_.day(DateOrder::year_first) ? std::optional(moment_) : std::nullopt;
  }

 private:
  struct Digits {
    int value = 0;
    std::size_t count = 0;
  };

  Digits digits(std::size_t most = 9) {
    Digits read;
    for (; read.count < most && !rest_.empty() && is_digit(static_cast<unsigned char>(rest_.front())); ++read.count) {
      read.value = 10 * read.value + (rest_.front() - '0');
      rest_.remove_prefix(1);
    }
    return read;
  }

  bool accept(std::string_view marks) {
    if (rest_.empty() || marks.find(rest_.front()) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void skip(std::string_view marks) {
    while (accept(marks)) continue;
  }

  bool accept_word(std::initializer_list<std::string_view> words) {
    const auto* word = std::ranges::find_if(words, [&](std::string_view known) {
      return std::ranges::equal(rest_.substr(0, known.size()), known, {}, lower);
    });
    if (word != words.end()) rest_.remove_prefix(word->size());
    return word != words.end();
  }

  // The number, from 1, of the name of which three or more letters come next; or 0.
  template <std::size_t count>
  int name_among(const std::array<std::string_view, count>& names) {
    const auto is_letter = [](char c) { return lower(c) >= 'a' && lower(c) <= 'z'; };
    const std::string_view word(rest_.begin(), std::ranges::find_if_not(rest_, is_letter));
    for (std::size_t k = 0; k < count && word.size() >= 3; ++k) {
      if (!std::ranges::equal(word, names[k].substr(0, word.size()), {}, lower)) continue;
      rest_.remove_prefix(word.size());
      return static_cast<int>(k) + 1;
    }
    return 0;
  }

  bool fixed(Digits year, int month, int day) {
    moment_.date = Moment::Date::fixed;
    moment_.fields = {year.count == 2 ? full_year(year.value) : year.value, month, day};
    return (year.count == 2 || year.count == 4) && month >= 1 && month <= 12 && day >= 1 && day <= 31;
  }

  bool packed_date() {
    constexpr int earliest = 1800;
    constexpr int latest = 2200;
    const Digits year = digits(4);
    const int month = digits(2).value;
    const Digits day = digits(2);
    return day.count == 2 && year.value >= earliest && year.value <= latest && fixed(year, month, day.value);
  }

  bool packed_clock() {
    const std::int64_t hours = digits(2).value;
    const Digits minutes = digits(2);
    const Digits seconds = digits(2);
    moment_.clock_fields = 3;
    moment_.seconds = (hours * 60 + minutes.value) * 60 + seconds.value;
    return minutes.count == 2 && seconds.count != 1 && hours < 24 && minutes.value < 60 && seconds.value <= 60;
  }

  // Mar 1, 2024; Mar 2024; and C's Mar 1 12:00:00 2024.
  bool date_after_month(int month) {
    skip("-. ");
    const Digits day = digits();
    if (day.count == 4) return fixed(day, month, 1);
    skip("-, ");
    const std::string_view before = rest_;
    const Digits year = digits();
    if (!rest_.starts_with(':')) return fixed(year, month, day.value);
    rest_ = before;
    return clock() && fixed(digits(), month, day.value);
  }

  bool date() {
    if (const int month = name_among(months)) return date_after_month(month);
    const std::string_view whole = rest_;
    const Digits first = digits();
    if (first.count == 8 && !rest_.empty()) {
      rest_ = whole;
      if (!packed_date() || !accept("T_ ")) return false;
      return rest_.find(':') != std::string_view::npos ? clock() : packed_clock() && zone();
    }
    if (first.count == 0 || first.count == 3 || first.count > 4 || rest_.empty()) return false;
    const std::string_view mark = rest_.substr(0, 1);
    if (!accept("-/. ")) return false;
    skip(" ");
    if (const int month = name_among(months)) {
      skip("-/., ");
      const Digits last = digits();
      return first.count == 4 ? fixed(first, month, last.count > 0 ? last.value : 1) : fixed(last, month, first.value);
    }
    const Digits second = digits();
    if (mark == " " || second.count == 0 || second.count > 2) return false;
    if (rest_.empty()) return first.count == 4 && second.count == 2 && mark != "." && fixed(first, second.value, 1);
    if (!accept(mark)) return false;
    skip(" ");
    const Digits last = digits();
    if (first.count == 4) return fixed(first, second.value, last.value);
    moment_.date = last.count == 4 ? Moment::Date::open : Moment::Date::short_open;
    moment_.fields = {first.value, second.value, last.value};
    moment_.dotted = mark == ".";
    return last.count == 2 || last.count == 4;
  }

  bool duration() {
    const std::string_view whole = rest_;
    const Digits days = digits();
    if (rest_.starts_with(':')) {
      rest_ = whole;
      return clock();
    }
    if (days.count == 0 || days.count > 5 || !(accept("-.") || accept_word({" days", " day", " d", "d"}))) return false;
    skip(", ");
    if (!clock() || moment_.clock_fields < 3) return false;
    moment_.seconds += days.value * seconds_per_day;
    return true;
  }

  bool sixtieths(std::int64_t& total) {
    const Digits read = digits();
    total = 60 * total + read.value;
    return read.count > 0 && read.count <= 2 && read.value <= 60;
  }

  bool clock() {
    const Digits hours = digits();
    std::int64_t total = hours.value;
    if (hours.count == 0 || !accept(":") || !sixtieths(total)) return false;
    moment_.clock_fields = accept(":") ? 3 : 2;
    if (moment_.clock_fields == 3 && !sixtieths(total)) return false;
    const bool milliseconds = rest_.starts_with(':');
    if (accept(".,:")) {  // only seconds have a fraction, so 12:30.5 has no hours
      Digits fraction = digits();
      if (fraction.count == 0 || (milliseconds && fraction.count != 3)) return false;
      for (; fraction.count < 9; ++fraction.count) fraction.value *= 10;
      moment_.nanoseconds = fraction.value;
      moment_.clock_fields = 3;
      skip("0123456789");
    } else if (moment_.clock_fields == 2) {
      total *= 60;
    }
    skip(" ");
    const bool afternoon = accept_word({"pm", "p.m."});
    if (afternoon || accept_word({"am", "a.m."})) {
      if (hours.value > 12) return false;
      total += ((afternoon ? 1 : 0) - (hours.value == 12 ? 1 : 0)) * seconds_per_day / 2;
      moment_.clock_fields = 3;
    }
    moment_.seconds = total;
    return zone();
  }

  bool zone() {
    skip(" ");
    for (const auto& [name, hours] : zones) {
      if (!rest_.empty() && accept_word({name})) moment_.seconds -= hours * 3600;
    }
    const std::int64_t sign = rest_.starts_with('-') ? -1 : 1;
    if (accept("+-")) {
      const Digits hours = digits(2);
      accept(":");
      moment_.seconds -= sign * 60 * (60 * hours.value + digits(2).value);
      if (hours.count == 0) return false;
    }
    skip(" ");
    return true;
  }

  std::string_view rest_;
  Moment moment_;
};

}  // namespace

std::optional<std::int64_t> Moment::day(DateOrder order) const {
  if (date == Date::none) return 0;
  auto [y, m, d] = fields;
  if (date == Date::open && order == DateOrder::year_first) return {};
  if (date != Date::fixed && order != DateOrder::year_first) {
    y = fields[2];
    m = fields[order == DateOrder::day_first ? 1 : 0];
    d = fields[order == DateOrder::day_first ? 0 : 1];
  }
  const auto civil = std::chrono::year(date == Date::short_open ? full_year(y) : y) / m / d;
  if (!civil.ok()) return {};
  return std::chrono::sys_days(civil).time_since_epoch().count();
}

std::optional<Moment> read_moment(std::string_view cell) { return MomentScanner(cell).run(); }

std::optional<Moment> read_packed_date(std::string_view cell) { return MomentScanner(cell).packed(); }

}  // namespace sincconv::reader
