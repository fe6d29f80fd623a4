// Decimal numbers, read in the same way under any locale.
#pragma once

#include <optional>
#include <string_view>

namespace sincconv::reader {

/// The double nearest to the whole of `text`, as in -1.5e-3. One below the least double is 0. There is none for any
/// other text, or for a number above the largest double.
std::optional<double> read_decimal(std::string_view text);

}  // namespace sincconv::reader
