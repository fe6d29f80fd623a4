#include "plot/svg.hpp"

#include <cmath>

#include "sincconv/internal/text.hpp"
#include "text.hpp"

namespace sincconv::cli::svg {

std::string number(double value) { return internal::to_text(std::round(100 * value) / 100, 7); }

std::string escaped(std::string_view text, std::size_t most) {
  std::string result;
  for (std::size_t count = 0; !text.empty(); ++count) {
    if (count == most) return result + "…";
    const std::size_t length = printable_length(text);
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
