// The table in a file that a request means: its header, and its columns of cells.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tables/header.hpp"
#include "tables/table_reader.hpp"

namespace sincconv::reader {

/// One cell of each row, in eight bytes. A missing cell is empty, and stands at the end of its row.
class Column {
 public:
  explicit Column(const char* text) : text_(text) {}

  [[nodiscard]] std::size_t size() const { return spans_.size(); }
  std::string_view operator[](std::size_t row) const { return {text_ + spans_[row].offset, spans_[row].length}; }

  void reserve(std::size_t rows) { spans_.reserve(rows); }
  void push_back(std::string_view cell) {
    spans_.push_back({static_cast<std::uint32_t>(cell.data() - text_), static_cast<std::uint32_t>(cell.size())});
  }

 private:
  struct Span {
    std::uint32_t offset;
    std::uint32_t length;
  };
  static_assert(3 * limits::table_bytes <= UINT32_MAX);  // decoding may make three bytes of one

  const char* text_;
  std::vector<Span> spans_;
};

class Grid {
 public:
  /// Takes the longest section that has the requested heading, with the others that repeat its header. Warns if
  /// another could be meant. Throws InputError.
  Grid(const TableText& text, const TableRequest& request);

  [[nodiscard]] const TableText& text() const { return text_; }
  [[nodiscard]] const Header& header() const { return header_; }

  /// The columns run from first() to end(). Empty ones may stand before them.
  [[nodiscard]] std::size_t first() const { return first_; }
  [[nodiscard]] std::size_t end() const { return end_; }

  /// The cells of the first row.
  [[nodiscard]] const Cells& top() const { return top_; }

  /// Reads these columns in one pass, unless they have been read. Throws InputError for a row of the wrong length.
  void load(const std::vector<std::size_t>& columns);
  const Column& operator[](std::size_t column);

  /// Whether this row of the columns is the first after a repeated header.
  [[nodiscard]] bool starts_section(std::size_t row) const;

  /// "column 2 ('load')", and the word or the number that chooses it.
  [[nodiscard]] std::string in_words(std::size_t column) const;
  [[nodiscard]] std::string key_for(std::size_t column) const;

  /// What a reader of `check` should know: how many sections were joined, and what was left out below them.
  [[nodiscard]] std::string remarks() const;

 private:
  Header choose_sections();
  bool is_data(std::string_view row, Cells& cells) const;
  void check_length(std::string_view row, const Cells& cells) const;

  const TableText& text_;
  const TableRequest& request_;
  std::vector<Section> sections_;
  Header header_;
  std::size_t first_;
  std::size_t end_ = 0;
  std::size_t indent_ = 0;  // rows that start before this column belong to an outer level
  Cells top_;
  std::map<std::size_t, Column> columns_;
  std::vector<std::size_t> starts_;
};

}  // namespace sincconv::reader
