// The few SVG elements that charts need.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sincconv::cli::svg {

/// A coordinate, to a hundredth of a pixel.
std::string number(double value);

/// Text as XML content: markup escaped, and control characters and broken UTF-8 replaced.
/// Past `most` characters it ends in an ellipsis.
std::string escaped(std::string_view text, std::size_t most);

std::string text(double x, double y, std::string_view content, std::size_t most, std::string_view attributes = "");
std::string path(std::string_view steps, std::string_view attributes);

/// The steps of a path.
std::string move_to(double x, double y);
std::string line_to(double x, double y);

}  // namespace sincconv::cli::svg
