#include "tables/table_sections.hpp"

#include <algorithm>
#include <functional>
#include <string>

#include "tables/headings.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

// So many rows that start with a word, and have no header, may be settings above the data.
constexpr std::size_t most_settings = 200;

const char* end_of(std::string_view text) { return text.data() + text.size(); }

class SectionFinder {
 public:
  explicit SectionFinder(const TableText& text) : text_(text), above_(text.source->text.data()) {}

  std::vector<Section> run() {
    for (std::string_view rest = text_.source->text; !rest.empty();) {
      const std::string_view row = next_row(rest);
      if (plainly_continues(row)) {
        extend(row);
        continue;
      }
      split_row(row, text_.dialect, cells_);
      if (cells_.empty()) {
        after_blank_ = true;
      } else if (is_comment(row)) {
        if (!open_) note_title(row, true);
      } else if (open_ && continues()) {
        extend(row);
      } else if (std::ranges::count_if(cells_, is_value) >= 2 && !seconds_in(cells_[indent_of(cells_)])) {
        start(row);
      } else {
        note_title(row, false);
      }
      if (sections_.empty() && titles_ >= limits::title_rows) break;
    }
    if (sections_.empty()) refuse();
    return joined();
  }

 private:
  [[noreturn]] void refuse() const {
    const std::string_view all = text_.source->text;
    const std::size_t second = std::min(all.find('\n'), all.size() - 1) + 1;
    text_.fail_at(broken_ ? std::string_view(broken_, end_of(all)) : all.substr(second < all.size() ? second : 0),
                  "the table has no rows that hold a time and a value" +
                      (titles_ >= limits::title_rows ? " among its first " + std::to_string(limits::title_rows) : ""),
                  "each row needs a number, a date or a clock time, and a further number; units belong in the header");
  }

  // Nearly all of a large table, for which the first cells are enough.
  bool plainly_continues(std::string_view row) {
    if (!open_ || after_blank_ || sections_.back().rows < 2 || sections_.back().labelled) return false;
    const std::size_t lead = sections_.back().lead;
    split_row(row, text_.dialect, cells_, lead + 1);
    return cells_.size() > lead && indent_of(cells_) == lead && is_value(cells_[lead]);
  }

  // A row with a cell that is broken still belongs to the data, so that it is reported and not passed over.
  [[nodiscard]] bool continues() const {
    const Section& section = sections_.back();
    const std::size_t indent = indent_of(cells_);
    const std::string_view lead = cells_[indent];
    const auto values = std::ranges::count_if(cells_, is_value);
    if (section.labelled) {
      if (after_blank_ || values == 0 || means_summary(lead)) return false;
      if (indent < section.lead && is_value(lead)) return section.headed && cells_.size() == section.width;
      return section.headed || (cells_.size() > section.lead && is_value(cells_[section.lead]));
    }
    if (!is_value(lead)) {
      const bool damaged = means_missing(lead) || is_digit(static_cast<unsigned char>(lead[0]));
      return damaged && (values > 0 || (cells_.size() > 1 && !after_blank_ && lead.find("--") != 0));
    }
    if (section.rows == 1 && !section.headed && values >= 2) {
      return section.dated != is_number(lead) && (!after_blank_ || cells_.size() == section.width);
    }
    return !after_blank_ || values >= 2 || indent <= section.lead;
  }

  void extend(std::string_view row) {
    Section& section = sections_.back();
    section.body = {section.body.data(), end_of(row)};
    section.first = std::min(section.first, indent_of(cells_));
    ++section.rows;
    above_ = end_of(row);
    after_blank_ = false;
    open_ = true;
    broken_ = partial_ = nullptr;
    title_width_ = 0;
  }

  void start(std::string_view row) {
    Section section;
    section.first = indent_of(cells_);
    section.lead = static_cast<std::size_t>(std::ranges::find_if(cells_, is_value) - cells_.begin());
    section.width = cells_.size();
    section.labelled = section.lead > section.first;
    section.dated = !is_number(cells_[section.lead]);
    section.headed = title_width_ >= section.width;
    const char* begin = section.labelled || section.dated ? partial_ : broken_;
    if (!begin) begin = row.data();
    for (; !section.labelled && !sections_.empty() && is_title(sections_.back()); sections_.pop_back()) {
      above_ = sections_.back().above.data();
    }
    if (sections_.size() == limits::title_rows) {
      text_.fail_at(row, "the file has more tables than the limit of " + std::to_string(limits::title_rows),
                    "remove the rows of text among the data, or start them with '#'");
    }
    section.above = {above_, begin};
    section.body = {begin, end_of(row)};
    sections_.push_back(section);
    extend(row);
  }

  // A header with numbers in it, lines of settings, or a date and a time above the data.
  [[nodiscard]] bool is_title(const Section& section) const {
    if (section.headed) return false;
    return section.labelled ? section.rows <= most_settings : section.rows == 1 && sections_.size() == 1 && open_;
  }

  // Rows right above the data that hold one value, beneath a header, are data with a cell broken or missing.
  void note_title(std::string_view row, bool comment) {
    open_ = false;
    ++titles_;
    const bool spaced = text_.dialect.delimiter == ' ';
    const bool some_number = std::ranges::any_of(cells_, is_number);
    const bool units = seconds_in(cells_[indent_of(cells_)]).has_value();
    const bool partial = !comment && !units && cells_.size() <= title_width_ && std::ranges::any_of(cells_, is_value);
    const bool broken = is_number(cells_[0]) ? cells_.size() == 1 || title_width_ > 1
                                             : some_number && !spaced && !units && cells_.size() == title_width_;
    partial_ = !partial ? nullptr : partial_ ? partial_ : row.data();
    if ((broken && !comment) || (cells_.size() > 1 && starts_with_error(row))) {
      if (!broken_) broken_ = row.data();
      if (!partial_) partial_ = broken_;
      return;
    }
    broken_ = nullptr;
    if (!partial || some_number) title_width_ = some_number && !spaced && !units ? 0 : cells_.size();
  }

  // Whether a row of this text could be a header, or stands above the section before too.
  bool holds_header(std::string_view above, std::string_view earlier) {
    constexpr std::size_t longest_header = 100'000;  // bytes, which bounds the search
    earlier.remove_prefix(earlier.size() - std::min(earlier.size(), longest_header));
    for (std::size_t rows = 0; !above.empty(); ++rows) {
      const std::string_view row = next_row(above);
      split_row(row, text_.dialect, cells_);
      if (cells_.size() < indent_of(cells_) + 2 || is_comment(row)) continue;
      if (rows < most_settings && earlier.find(row) != std::string_view::npos) return true;
      if (std::ranges::none_of(cells_, is_value) && !means_missing(cells_[indent_of(cells_)]) &&
          std::ranges::adjacent_find(cells_, std::not_equal_to()) != cells_.end()) {
        return true;
      }
    }
    return false;
  }

  // Data of the same shape that follow without a header go on with the same table, whatever stands between.
  std::vector<Section> joined() {
    std::vector<Section> result;
    for (const Section& section : sections_) {
      Section* last = result.empty() ? nullptr : &result.back();
      if (!last || last->labelled != section.labelled || last->lead != section.lead || last->dated != section.dated ||
          (last->width != section.width && !last->headed) || holds_header(section.above, last->above) ||
          (section.labelled && means_summary(first_cell(section.body)))) {
        result.push_back(section);
        continue;
      }
      last->body = {last->body.data(), end_of(section.body)};
      last->rows += section.rows;
      last->first = std::min(last->first, section.first);
    }
    return result;
  }

  std::string_view first_cell(std::string_view body) {
    split_row(next_row(body), text_.dialect, cells_);
    return cells_[indent_of(cells_)];
  }

  const TableText& text_;
  std::vector<Section> sections_;
  Cells cells_;
  const char* above_;              // where the text after the last section begins
  const char* broken_ = nullptr;   // the first of the rows just read that may be broken rows of numbers
  const char* partial_ = nullptr;  // the same, for rows that start with a word or a date
  std::size_t title_width_ = 0;    // of the last title, if it could be a header
  std::size_t titles_ = 0;
  bool open_ = false;  // no title has come since the last row of data
  bool after_blank_ = false;
};

}  // namespace

std::vector<Section> find_sections(const TableText& text) { return SectionFinder(text).run(); }

}  // namespace sincconv::reader
