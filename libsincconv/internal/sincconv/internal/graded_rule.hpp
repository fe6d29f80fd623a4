#pragma once

#include <cstddef>

#include "sincconv/export.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

constexpr std::size_t max_graded_nodes = 36;

/// Polynomial interpolation in the fourth root of x, on n Radau points. Its error for x^p falls like n^(−8p), so after
/// a kink, where p > 1, it needs less than half the nodes of a Sinc rule. Its product weights take the kernel for
/// smooth at positive lags. The rules are constants that live as long as the program.
SINCCONV_API const Rule& graded_rule(std::size_t n);

}  // namespace sincconv::internal
