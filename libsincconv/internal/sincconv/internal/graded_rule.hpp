#pragma once

#include <cstddef>
#include <memory>

#include "sincconv/export.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

constexpr std::size_t max_graded_nodes = 40;

/// Polynomial interpolation in x^power, 0 < power < 1, on n Radau points. For a power series in that variable it
/// converges geometrically, and its error for any other x^p falls like n^(−2p/power). Its product weights take the
/// kernel for smooth at positive lags.
SINCCONV_API std::shared_ptr<const Rule> graded_rule(std::size_t n, double power);

}  // namespace sincconv::internal
