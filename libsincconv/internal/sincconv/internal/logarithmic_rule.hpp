#pragma once

#include <cstddef>

#include "sincconv/export.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

constexpr int most_octaves = 16;

/// Polynomial interpolation in the logarithm of the time since a breakpoint, on n Radau points, for a panel that ends
/// 2^octaves times as far from that breakpoint as it starts. Powers of that time are exponentials in this variable, so
/// one panel follows them over decades. The rules are constants that live as long as the program.
SINCCONV_API const Rule& logarithmic_rule(std::size_t n, int octaves);

}  // namespace sincconv::internal
