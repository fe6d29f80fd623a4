#include "sincconv/internal/plain_number.hpp"

#include <charconv>
#include <limits>
#include <locale>
#include <sstream>
#include <string>

namespace sincconv::internal {
namespace {

// Slow, but it tells an underflow from an overflow, and every standard library has it.
std::optional<Decimal> by_stream(std::string_view text) {
  if (text.starts_with('+') || text.find_first_not_of("0123456789.eE+-") != std::string_view::npos) return {};
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  double value = 0;
  stream >> value;
  const std::string_view digits = text.substr(0, text.find_first_of("eE"));
  const bool vanished = value == 0 && digits.find_first_of("123456789") != std::string_view::npos;
  const bool overflowed = stream.fail() && std::abs(value) >= std::numeric_limits<double>::max();
  const bool complete = stream.eof() && text.find_last_of("0123456789.") + 1 == text.size();
  if (!complete || (stream.fail() && value == 0 && !vanished)) return {};
  return Decimal{overflowed ? std::copysign(HUGE_VAL, value) : value, !vanished && !overflowed};
}

}  // namespace

std::optional<Decimal> read_decimal(std::string_view text) {
#ifdef __cpp_lib_to_chars  // libc++ before version 20 reads no doubles
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || error == std::errc::invalid_argument || !std::isfinite(value)) return {};
  if (error == std::errc()) return Decimal{value, true};
#endif
  return by_stream(text);
}

}  // namespace sincconv::internal
