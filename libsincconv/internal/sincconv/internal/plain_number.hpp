// Numbers in options and files, read the same under every locale.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>

#include "sincconv/export.hpp"

namespace sincconv::internal {

struct Decimal {
  double value;   ///< the nearest double
  bool in_range;  ///< otherwise the value is 0 or infinite
};

/// The whole of `text` as a number such as -1.5e-3.
SINCCONV_API std::optional<Decimal> read_decimal(std::string_view text);

/// A number in the range of doubles, and nothing else.
inline std::optional<double> plain_number(std::string_view text) {
  const auto number = read_decimal(text);
  return number && number->in_range ? std::optional(number->value) : std::nullopt;
}

/// A whole number from `least` to `most`, which may be written like 1e6.
inline std::optional<std::size_t> whole_number(std::string_view text, std::size_t least, std::size_t most) {
  const auto value = plain_number(text);
  if (!value || *value != std::floor(*value)) return std::nullopt;
  if (*value < static_cast<double>(least) || *value > static_cast<double>(most)) return std::nullopt;
  return static_cast<std::size_t>(*value);
}

}  // namespace sincconv::internal
