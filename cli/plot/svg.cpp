#include "plot/svg.hpp"

#include <array>
#include <cmath>

#include "sincconv/internal/text.hpp"

namespace sincconv::cli::svg {
namespace {

/// The length in bytes of the first character, or 0 if it is not one that XML 1.0 allows, in well-formed UTF-8.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 ? 1 : 0;
  const std::size_t length = lead >= 0xF8 ? 0 : lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 0;
  if (length == 0 || length > text.size()) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if ((byte & 0xC0U) != 0x80) return 0;
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 5> shortest{0, 0, 0x80, 0x800, 0x10000};
  const bool allowed = code < 0xD800 || (code >= 0xE000 && code < 0xFFFE) || (code >= 0x10000 && code <= 0x10FFFF);
  return allowed && code >= shortest.at(length) ? length : 0;
}

}  // namespace

std::string number(double value) { return internal::to_text(std::round(100 * value) / 100, 7); }

std::string escaped(std::string_view text, std::size_t most) {
  std::string result;
  for (std::size_t count = 0; !text.empty(); ++count) {
    if (count == most) return result + "…";
    const std::size_t length = character_length(text);
    if (length == 0) {
      result += ' ';
    } else if (text[0] == '<' || text[0] == '>' || text[0] == '&') {
      result += text[0] == '<' ? "&lt;" : text[0] == '>' ? "&gt;" : "&amp;";
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return result;
}

std::string text(double x, double y, std::string_view content, std::size_t most, std::string_view attributes) {
  return "<text x=\"" + number(x) + "\" y=\"" + number(y) + (attributes.empty() ? "\"" : "\" ") +
         std::string(attributes) + ">" + escaped(content, most) + "</text>\n";
}

std::string path(std::string_view steps, std::string_view attributes) {
  return std::string("<path d=\"").append(steps).append("\" ").append(attributes).append("/>\n");
}

std::string move_to(double x, double y) { return std::string("M").append(number(x)).append(" ").append(number(y)); }
std::string line_to(double x, double y) { return std::string("L").append(number(x)).append(" ").append(number(y)); }

}  // namespace sincconv::cli::svg
