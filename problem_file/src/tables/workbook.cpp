#include "tables/workbook.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "sincconv/internal/plain_number.hpp"
#include "tables/archive.hpp"
#include "tables/dates.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

// Excel's own limits.
constexpr std::size_t most_rows = std::size_t{1} << 20U;
constexpr std::size_t most_columns = std::size_t{1} << 14U;
constexpr std::size_t most_entries = std::size_t{1} << 16U;  // of styles, and more than enough of sheets

constexpr std::size_t longest_text = 400;  // bytes of a cell; a longer one is no heading

enum class Format { number, date, clock };

std::size_t whole_number(std::string_view text) {
  std::size_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

Format built_in_format(std::size_t id) {
  const auto within = [id](std::size_t first, std::size_t last) { return id >= first && id <= last; };
  if (within(18, 21) || within(32, 35) || within(45, 47)) return Format::clock;
  return within(14, 22) || within(27, 36) || within(50, 58) ? Format::date : Format::number;
}

// Letters count outside quotes and brackets; [h] is a duration. An m is a month unless there are hours or seconds.
Format custom_format(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t close = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      if (c == '[' && code.substr(at + 1, close - at - 1).find_first_not_of("hmsHMS") == std::string_view::npos)
        letters += 'h';
      at = close;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else {
      letters += c;
    }
  }
  const auto holds = [&](const char* some) { return letters.find_first_of(some) != std::string::npos; };
  if (holds("yYdD")) return Format::date;
  return holds("hHsS") ? Format::clock : holds("mM") ? Format::date : Format::number;
}

// A date is a count of days, which a spreadsheet keeps to about ten microseconds.
std::string moment_text(double days, Format format, bool from_1904) {
  using namespace std::chrono;
  const auto ticks_per_second = std::int64_t{days < 100 ? 1'000'000 : 10'000};
  const std::int64_t ticks = std::llround(days * static_cast<double>(seconds_per_day * ticks_per_second));
  const bool dated = format == Format::date && days >= 1;
  const std::int64_t whole_days = dated ? ticks / ticks_per_second / seconds_per_day : 0;
  const long long second = ticks / ticks_per_second - whole_days * seconds_per_day;
  const long long microsecond = ticks % ticks_per_second * (1'000'000 / ticks_per_second);
  std::array<char, 96> text{};
  std::size_t size = 0;
  if (dated) {  // Excel counts a 29 February 1900, which is day 60
    const sys_days epoch = from_1904 ? 1904y / 1 / 1 : 1899y / 12 / (whole_days < 60 ? 31 : 30);
    const year_month_day date = epoch + std::chrono::days(whole_days);
    size = static_cast<std::size_t>(std::snprintf(text.data(), text.size(), "%04d-%02u-%02u ",
                                                  static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                                                  static_cast<unsigned>(date.day())));
    if (second == 0 && microsecond == 0) return {text.data(), size - 1};
  }
  size += static_cast<std::size_t>(std::snprintf(text.data() + size, text.size() - size, "%02lld:%02lld:%02lld.%06lld",
                                                 second / 3600, second / 60 % 60, second % 60, microsecond));
  return {text.data(), microsecond == 0 ? size - 7 : size};
}

// Gathers the text of the elements <t> and <v>, apart from phonetic guides.
class CellText {
 public:
  void start(std::string_view name) {
    phonetic_ = phonetic_ || name == "rPh";
    reading_ = (name == "t" || name == "v") && !phonetic_;
  }
  void end(std::string_view name) {
    reading_ = false;
    phonetic_ = phonetic_ && name != "rPh";
  }
  void add(std::string_view more) {
    if (reading_ && text.size() + more.size() <= longest_text) text += more;
  }

  std::string text;

 private:
  bool reading_ = false;
  bool phonetic_ = false;
};

class Workbook {
 public:
  struct Sheet {
    std::string name;
    std::string part;
    bool hidden;
  };

  explicit Workbook(std::string_view bytes) : archive_(bytes, limits::table_bytes) {
    std::map<std::string, std::string, std::less<>> parts;
    archive_.parse("xl/_rels/workbook.xml.rels", {[&](const XmlElement& element) {
                     if (element.name != "Relationship" || parts.size() == most_entries) return;
                     const std::string target(element["Target"].substr(0, longest_text));
                     const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
                     if (element["Type"].ends_with("/sharedStrings")) strings_part_ = part;
                     if (!element["Type"].ends_with("/chartsheet"))
                       parts.emplace(element["Id"].substr(0, longest_text), part);
                   }});
    const bool found = archive_.parse("xl/workbook.xml", {[&](const XmlElement& element) {
                                        if (element.name == "workbookPr")
                                          from_1904_ = element["date1904"] == "1" || element["date1904"] == "true";
                                        const auto part =
                                            element.name == "sheet" ? parts.find(element["id"]) : parts.end();
                                        if (part == parts.end() || sheets.size() == most_entries) return;
                                        sheets.push_back({std::string(element["name"].substr(0, longest_text)),
                                                          part->second, element["state"].ends_with("idden")});
                                      }});
    if (!found) throw BrokenArchive("it is an archive, but no .xlsx workbook");
    if (sheets.empty()) throw BrokenArchive("it has no sheets");
  }

  std::string text_of(const Sheet& sheet) {
    read_strings();
    read_styles();
    const bool found = archive_.parse(
        sheet.part, {[&](const XmlElement& element) { start(element); }, [&](std::string_view name) { end(name); },
                     [&](std::string_view more) { cell_.add(more); }});
    if (!found) throw BrokenArchive("its sheet " + quote(sheet.name) + " is missing");
    return std::move(text_);
  }

  std::vector<Sheet> sheets;

 private:
  void read_strings() {
    archive_.parse(strings_part_, {[&](const XmlElement& element) { cell_.start(element.name); },
                                   [&](std::string_view name) {
                                     cell_.end(name);
                                     if (name != "si") return;
                                     strings_ += std::exchange(cell_.text, {});
                                     string_ends_.push_back(static_cast<std::uint32_t>(strings_.size()));
                                   },
                                   [&](std::string_view more) { cell_.add(more); }});
  }

  void read_styles() {
    std::map<std::size_t, Format> custom;
    bool of_cells = false;
    archive_.parse("xl/styles.xml", {[&](const XmlElement& element) {
                                       const std::size_t id = whole_number(element["numFmtId"]);
                                       of_cells = of_cells || element.name == "cellXfs";
                                       if (custom.size() + formats_.size() > 2 * most_entries) return;
                                       if (element.name == "numFmt")
                                         custom.emplace(id, custom_format(element["formatCode"]));
                                       if (element.name != "xf" || !of_cells) return;
                                       formats_.push_back(custom.contains(id) ? custom[id] : built_in_format(id));
                                     },
                                     [&](std::string_view name) { of_cells = of_cells && name != "cellXfs"; }});
  }

  // Rows and cells without a reference follow the one before.
  void start(const XmlElement& element) {
    cell_.start(element.name);
    if (element.name == "row") {
      const std::size_t row = element["r"].empty() ? row_ + 1 : whole_number(element["r"]);
      if (row <= row_ || row > most_rows) throw BrokenArchive("its rows are out of order");
      text_.append(row - std::max<std::size_t>(row_, 1), '\n');
      row_ = row;
      column_ = written_ = 0;
    } else if (element.name == "c") {
      std::size_t column = 0;
      for (const char c : element["r"].substr(0, 4)) {
        if (c >= 'A' && c <= 'Z') column = 26 * column + static_cast<std::size_t>(c - 'A' + 1);
      }
      if (column == 0) column = column_ + 1;
      if (column <= column_ || column > most_columns) throw BrokenArchive("its cells are out of order");
      column_ = column;
      type_ = element["t"];
      const std::size_t style = whole_number(element["s"]);
      format_ = style < formats_.size() ? formats_[style] : Format::number;
      formula_ = false;
      cell_.text.clear();
    } else if (element.name == "f") {
      formula_ = true;
    }
  }

  void end(std::string_view name) {
    cell_.end(name);
    if (name != "c" || column_ == 0 || (cell_.text.empty() && (!formula_ || type_ == "str"))) return;
    text_.append(column_ - std::max<std::size_t>(std::exchange(written_, column_), 1), ',');
    if (cell_.text.empty()) {
      write_text("#NOT-CALCULATED!");
    } else if (type_ == "s") {
      const std::size_t k = whole_number(cell_.text);
      if (k >= string_ends_.size()) throw BrokenArchive("a cell refers to a text that is missing");
      const std::size_t begin = k == 0 ? 0 : string_ends_[k - 1];
      write_text(std::string_view(strings_).substr(begin, string_ends_[k] - begin));
    } else {
      constexpr double last_day = 2'958'466;  // of the year 9999
      const bool is_moment = format_ != Format::number && (type_.empty() || type_ == "n");
      const double days = is_moment ? internal::plain_number(cell_.text).value_or(-1) : -1;
      write_text(days >= 0 && days < last_day ? moment_text(days, format_, from_1904_) : cell_.text);
    }
    if (text_.size() > limits::table_bytes) {
      throw BrokenArchive("its sheet is larger than the limit of " +
                          std::to_string(limits::table_bytes / limits::mebibyte) + " MiB");
    }
  }

  void write_text(std::string_view cell) {
    const bool quoted = std::ranges::any_of(cell, [](char c) { return c == ',' || c == '"' || c == '\'' || c == '#'; });
    if (quoted) text_ += '"';
    for (const char c : cell) {
      text_ += c == '\n' || c == '\r' ? ' ' : c;
      if (c == '"') text_ += c;
    }
    if (quoted) text_ += '"';
  }

  Archive archive_;
  bool from_1904_ = false;
  std::string strings_part_ = "xl/sharedStrings.xml";
  std::string strings_;
  std::vector<std::uint32_t> string_ends_;
  std::vector<Format> formats_;  // by style

  std::string text_;
  std::size_t row_ = 0;  // these count from 1
  std::size_t column_ = 0;
  std::size_t written_ = 0;
  CellText cell_;
  std::string type_;
  Format format_ = Format::number;
  bool formula_ = false;
};

const Workbook::Sheet& choose(const std::vector<Workbook::Sheet>& sheets, const std::string& file,
                              const Choice& choice) {
  std::vector<std::string> names;
  for (const Workbook::Sheet& sheet : sheets) {
    if (choice.text.empty() ? !sheet.hidden : lower_case(trim(sheet.name)) == lower_case(choice.text)) return sheet;
    names.push_back(sheet.name);
  }
  if (choice.text.empty()) return sheets[0];
  const std::size_t number = whole_number(choice.text);
  if (number >= 1 && number <= sheets.size() && std::to_string(number) == choice.text) return sheets[number - 1];
  fail(choice.place, "'" + file + "' has no sheet " + quote(choice.text),
       suggest(choice.text, names, "its sheets are " + join(names)));
}

}  // namespace

TableText read_sheet(const std::string& name, std::string_view bytes, const Choice& sheet) try {
  Workbook book(bytes);
  const Workbook::Sheet& chosen = choose(book.sheets, name, sheet);
  TableText text{
      std::make_shared<const Source>(decode_in_place(name + "[" + join({chosen.name}) + "]", book.text_of(chosen))),
      {.exact = true}};
  for (const Workbook::Sheet& other : book.sheets) {
    if (&other != &chosen && sheet.text.empty()) text.other_sheets.push_back(quote(other.name));
  }
  return text;
} catch (const BrokenArchive& error) {
  const Source nothing{name, {}};
  fail({&nothing}, std::string("this spreadsheet cannot be read: ") + error.what(),
       "save it again as .xlsx, or save the sheet as CSV");
}

}  // namespace sincconv::reader
