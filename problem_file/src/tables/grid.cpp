#include "tables/grid.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

struct HeadedSection {
  Section section;
  Header header;

  // Lines of settings that hold numbers are no table.
  [[nodiscard]] bool is_table() const {
    return header.has_wanted() || (section.rows >= 2 && (section.headed || !section.labelled));
  }
};

bool same_header(const HeadedSection& a, const HeadedSection& b) {
  return &a == &b || (!a.header.names().empty() && a.header.names() == b.header.names());
}

// The one with the heading, then with numbers first, then with most rows, then the last.
const HeadedSection& likeliest(const std::vector<HeadedSection>& all) {
  const auto rank = [](const HeadedSection& candidate) {
    const Section& section = candidate.section;
    return std::tuple(candidate.header.has_wanted(), candidate.is_table(), section.rows, section.body.data());
  };
  return *std::ranges::max_element(all, {}, rank);
}

}  // namespace

Grid::Grid(const TableText& text, const TableRequest& request)
    : text_(text), request_(request), header_(choose_sections()), first_(sections_[0].first) {
  constexpr int outer_rows = 5;  // a cycle's row and a step's come before the first record
  Cells cells;
  std::string_view body = sections_[0].body;
  for (int k = 0; k < outer_rows && header_.is_nested() && indent_ == 0 && !body.empty(); ++k) {
    split_row(next_row(body), text_.dialect, cells);
    if (indent_of(cells) == indent_of(header_.names())) first_ = indent_ = indent_of(cells);
  }
  for (body = sections_[0].body; !body.empty() && std::ranges::count_if(top_, is_value) < 2;) {
    if (is_data(next_row(body), cells)) top_ = cells;
  }
  end_ = std::max({top_.size(), header_.width(), first_ + 2});
}

Header Grid::choose_sections() {
  const std::string& wanted =
      request_.column.text.empty() || (is_number(request_.column.text) && !request_.time.text.empty())
          ? request_.time.text
          : request_.column.text;
  std::vector<HeadedSection> all;
  for (const Section& section : find_sections(text_)) all.push_back({section, Header(text_, section, wanted)});
  const HeadedSection& best = likeliest(all);
  std::vector<const HeadedSection*> tables;
  for (const HeadedSection& other : all) {
    if (same_header(other, best) || (other.is_table() && other.header.has_wanted() == best.header.has_wanted())) {
      tables.push_back(&other);
    }
  }
  if (request_.section > tables.size()) {
    fail(request_.section_place,
         "'" + text_.source->name + "' has only " + count_of(tables.size(), "section") + " with these columns",
         "give a number from 1 to " + std::to_string(tables.size()));
  }
  if (request_.section > 0) {
    sections_ = {tables[request_.section - 1]->section};
    return tables[request_.section - 1]->header;
  }
  const std::string taken = "; the one from " + text_.row_of(best.section.body) + " is read";
  bool warned = false;
  for (const HeadedSection& other : all) {
    const auto number = static_cast<std::size_t>(std::ranges::find(tables, &other) - tables.begin());
    if (same_header(other, best)) {
      sections_.push_back(other.section);
    } else if (!warned && number < tables.size() && other.section.rows >= 2) {
      text_.warn_at(
          other.section.body, "another table stands here" + taken,
          "choose one by a heading under 'column', or this one with 'section: " + std::to_string(number + 1) + "'");
      warned = true;
    } else if (!warned && &other > &best && other.section.width == best.section.width && !other.section.labelled) {
      text_.warn_at(other.section.body, "these rows follow under another header, and are left out" + taken,
                    "if they go on with it, remove the text above them, or start it with '#'");
      warned = true;
    }
  }
  return best.header;
}

bool Grid::is_data(std::string_view row, Cells& cells) const {
  split_row(row, text_.dialect, cells);
  if (cells.empty() || (indent_ > 0 && indent_of(cells) < indent_)) return false;
  if (!is_comment(row)) return true;
  // A label may start with any mark.
  const Section& section = sections_[0];
  if (!section.labelled || cells.size() != section.width || !is_value(cells[section.lead])) return false;
  text_.fail_at(row, "this row may be a comment, or data whose label starts with " + quote(trim(row).substr(0, 1)),
                "remove the row, or that mark");
}

void Grid::check_length(std::string_view row, const Cells& cells) const {
  const Dialect dialect = text_.dialect;
  // A header narrower than the data betrays decimal commas between commas. Words beyond it are only remarks.
  const std::size_t width = dialect.delimiter == ',' && header_.width() > 0 ? header_.width() : end_;
  const bool spaced = dialect.delimiter == ' ';
  const bool too_long =
      cells.size() > width && !dialect.exact &&
      (spaced || std::any_of(cells.begin() + static_cast<std::ptrdiff_t>(width), cells.end(),
                             [](std::string_view cell) { return is_value(cell.substr(0, cell.find(' '))); }));
  const bool too_short = spaced && cells.size() < top_.size() && cells.size() > first_ + 1;
  if ((!too_long && !too_short) || (!sections_[0].labelled && !is_value(cells[indent_of(cells)]))) return;
  text_.fail_at(row, "found " + count_of(cells.size(), "cell") + " where the table has " + count_of(width, "column"),
                dialect.delimiter == ','
                    ? "commas cannot mark both cells and decimals: use decimal points, or semicolons between cells"
                    : "give each row one cell for each column");
}

void Grid::load(const std::vector<std::size_t>& columns) {
  std::size_t most_rows = 0;
  for (const Section& section : sections_) most_rows += section.rows;
  std::vector<std::pair<std::size_t, Column*>> fresh;
  for (const std::size_t column : columns) {
    const auto [entry, added] = columns_.try_emplace(column, text_.source->text.data());
    if (!added) continue;
    entry->second.reserve(std::min(most_rows, request_.most_rows));
    fresh.emplace_back(column, &entry->second);
  }
  if (fresh.empty()) return;
  starts_.clear();
  Cells cells;
  std::size_t rows = 0;
  for (const Section& section : sections_) {
    starts_.push_back(rows);
    for (std::string_view rest = section.body; !rest.empty();) {
      const std::string_view row = next_row(rest);
      if (!is_data(row, cells)) continue;
      if (rows++ == request_.most_rows) {
        text_.fail_at(row, "the tables have more rows than the limit of " + std::to_string(limits::table_rows),
                      "keep only the rows that the interval needs, or thin them out");
      }
      // Between spaces, a row that ends early is sound only if no column that is read could have moved.
      if (cells.size() >= top_.size() || cells.size() > columns_.rbegin()->first) check_length(row, cells);
      for (const auto& [k, column] : fresh) column->push_back(k < cells.size() ? cells[k] : row.substr(row.size()));
    }
  }
}

const Column& Grid::operator[](std::size_t column) {
  load({column});
  return columns_.at(column);
}

bool Grid::starts_section(std::size_t row) const { return std::ranges::binary_search(starts_, row); }

std::string Grid::in_words(std::size_t column) const {
  const std::string heading = column < header_.names().size() ? " (" + quote(unquoted(header_.name(column))) + ")" : "";
  return "column " + std::to_string(column + 1 - first_) + heading;
}

std::string Grid::key_for(std::size_t column) const {
  const std::string_view name = header_.name(column);
  const bool typable =
      !name.empty() && name.find_first_of(",:#[]{}\"'\n") == std::string_view::npos && !is_number(name);
  return typable && std::ranges::count(header_.names(), name) == 1 ? join({std::string(name)})
                                                                   : std::to_string(column + 1 - first_);
}

std::string Grid::remarks() const {
  std::string words = sections_.size() > 1 ? "; " + count_of(sections_.size(), "section") + " are joined" : "";
  const std::string_view body = sections_.back().body;
  std::string_view below = std::string_view(text_.source->text).substr(text_.place(body).offset + body.size());
  while (!below.empty()) {
    const std::string_view row = next_row(below);
    if (row.find_first_not_of(" \t,;|") == std::string_view::npos || is_comment(row)) continue;
    return words + "; the rest from " + text_.row_of(row) + " is left out";
  }
  return words;
}

}  // namespace sincconv::reader
