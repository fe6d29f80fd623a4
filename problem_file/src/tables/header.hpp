// The rows of headings and units above a section.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tables/headings.hpp"
#include "tables/table_sections.hpp"

namespace sincconv::reader {

class Header {
 public:
  /// The nearest row above the section that has the heading `wanted`. Failing that, the nearest that has a name for
  /// each column, or else the widest.
  Header(const TableText& text, const Section& section, const std::string& wanted);

  [[nodiscard]] const Cells& names() const { return names_; }
  [[nodiscard]] bool has_wanted() const { return has_wanted_; }

  /// The number of columns that have a name or a unit.
  [[nodiscard]] std::size_t width() const;

  /// These are empty, or Sense::none, for a column that has no heading.
  [[nodiscard]] std::string_view name(std::size_t column) const;
  [[nodiscard]] std::string_view unit(std::size_t column) const;
  [[nodiscard]] Sense sense(std::size_t column) const;

  /// The column with this heading. Letter case, spaces and a unit count only where they tell columns apart. Throws
  /// InputError if several match.
  [[nodiscard]] std::optional<std::size_t> find(const std::string& heading, bool of_time) const;

  /// Whether there is a header for an outer level above it, as in a cycler's file of cycles, steps and records.
  [[nodiscard]] bool is_nested() const { return nested_; }

 private:
  [[nodiscard]] Cells headings(std::string_view row) const;
  [[nodiscard]] std::vector<std::size_t> matches(const Cells& cells, const std::string& heading, int looseness,
                                                 bool of_time) const;
  std::size_t choose_row(const std::vector<std::string_view>& titles, const std::string& wanted);

  const TableText* text_;
  std::size_t first_;
  std::size_t width_;
  Cells names_;
  Cells units_;
  bool has_wanted_ = false;
  bool nested_ = false;
};

}  // namespace sincconv::reader
