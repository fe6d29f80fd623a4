// Numbers in options, read the same under every locale.
#pragma once

#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>
#include <system_error>

namespace sincconv::internal {

/// A finite number and nothing else.
inline std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// A whole number from `least` to `most`, which may be written like 1e6.
inline std::optional<std::size_t> whole_number(std::string_view text, std::size_t least, std::size_t most) {
  const auto value = plain_number(text);
  if (!value || *value != std::floor(*value)) return std::nullopt;
  if (*value < static_cast<double>(least) || *value > static_cast<double>(most)) return std::nullopt;
  return static_cast<std::size_t>(*value);
}

}  // namespace sincconv::internal
