#include "text/decimal.hpp"

#include <charconv>
#include <cmath>
#include <locale>
#include <sstream>
#include <string>

namespace sincconv::reader {
namespace {

// Slow, but it tells an underflow from an overflow, and every standard library has it.
std::optional<double> by_stream(std::string_view text) {
  if (text.starts_with('+') || text.find_first_not_of("0123456789.eE+-") != std::string_view::npos) return {};
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  double value = 1;
  stream >> value;
  const bool underflow = std::abs(value) < 1 && text.find("e-") != text.find("E-") && !text.ends_with('-');
  return stream.eof() && (!stream.fail() || underflow) ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<double> read_decimal(std::string_view text) {
#ifdef __cpp_lib_to_chars
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || error == std::errc::invalid_argument || !std::isfinite(value)) return {};
  if (error == std::errc()) return value;
#endif
  return by_stream(text);
}

}  // namespace sincconv::reader
