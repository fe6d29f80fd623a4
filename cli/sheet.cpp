#include "sheet.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "files.hpp"
#include "text.hpp"

namespace sincconv::cli {
namespace {

constexpr std::size_t block_size = 500'000;
constexpr std::size_t column_gap = 2;

/// Calls visit(column, cell, is_last_in_row) for each cell of whole rows.
template <class Visit>
void for_each_cell(std::string_view rows, const Visit& visit) {
  for (std::size_t column = 0; !rows.empty();) {
    const std::size_t end = rows.find_first_of(",\n");
    const bool last = rows[end] == '\n';
    visit(column, rows.substr(0, end), last);
    column = last ? 0 : column + 1;
    rows.remove_prefix(end + 1);
  }
}

void align(std::vector<std::string>& blocks) {
  std::vector<std::size_t> widths;
  for (const std::string& block : blocks) {
    for_each_cell(block, [&](std::size_t column, std::string_view cell, bool) {
      if (column == widths.size()) widths.push_back(0);
      widths[column] = std::max(widths[column], display_width(cell));
    });
  }
  for (std::string& block : blocks) {
    std::string padded;
    for_each_cell(block, [&](std::size_t column, std::string_view cell, bool last) {
      padded.append(cell).append(last ? 1 : widths[column] + column_gap - display_width(cell), last ? '\n' : ' ');
    });
    block = std::move(padded);
  }
}

}  // namespace

Sheet::Sheet(Format format, const std::vector<std::string>& header) : Sheet(format) {
  for (const std::string& name : header) text(name);
  end_row();
}

Sheet& Sheet::text(std::string_view cell) {
  blocks_.back().append(cell).push_back(separator_);
  return *this;
}

Sheet& Sheet::number(double value, int digits) {
  if (std::isnan(value)) return text("nan");  // whatever its sign
  std::array<char, 32> buffer{};
  const auto written = aligned_ ? std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::general, digits)
                                : std::to_chars(buffer.begin(), buffer.end(), value);
  return text({buffer.begin(), written.ptr});
}

Sheet& Sheet::error(double value) { return aligned_ && std::isfinite(value) ? text(error_text(value)) : number(value); }

void Sheet::end_row() {
  blocks_.back().back() = '\n';
  if (blocks_.back().size() >= block_size) {
    blocks_.back().shrink_to_fit();
    blocks_.emplace_back();
  }
}

void Sheet::append(Sheet&& other) {
  for (std::string& block : other.blocks_) blocks_.push_back(std::move(block));
}

void Sheet::write(const std::string& path) && {
  if (aligned_) align(blocks_);
  write_text(path, blocks_);
}

int Sheet::digits_for(double tolerance) {
  return std::clamp(static_cast<int>(std::lround(-std::log10(tolerance))) + 1, 6, 17);
}

}  // namespace sincconv::cli
