// Numbers in messages, the same under every locale.
#pragma once

#include <array>
#include <charconv>
#include <stdexcept>
#include <string>

namespace sincconv::internal {

inline std::string to_text(double value, int digits = 6) {
  std::array<char, 40> buffer{};
  const auto end = std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::general, digits).ptr;
  return {buffer.begin(), end};
}

/// Reports misuse with the value and the constraint: "order is -1, but must be positive".
inline void require(bool holds, const char* name, double value, const char* constraint) {
  if (!holds) throw std::invalid_argument(std::string(name) + " is " + to_text(value) + ", but must be " + constraint);
}

}  // namespace sincconv::internal
