// Small pieces of text in arguments and messages.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sincconv::cli {

/// The parts between those separators that stand outside parentheses, without the spaces around them.
std::vector<std::string> split(std::string_view text, char separator);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// "1 panel", "2 panels".
std::string counted(std::size_t count, std::string_view noun);

/// "0.213 ms", "1.52 s".
std::string duration_text(double seconds);

/// An error or its estimate to two digits: "3.1e-12".
std::string error_text(double error);

/// The length in bytes of the first character, or 0 if it is a control character, broken UTF-8 or not allowed in XML.
std::size_t printable_length(std::string_view text);

/// Text that cannot steer a terminal: those bytes become �, apart from line ends and tabs.
std::string printable(std::string_view text);

/// The number of characters in UTF-8 text.
std::size_t display_width(std::string_view text);

}  // namespace sincconv::cli
