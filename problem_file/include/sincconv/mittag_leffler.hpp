// The function in which linear fractional equations have their solutions.
#pragma once

#include <span>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

/// Σ zᵏ/Γ(αk + β) at each z, to about 1e-14, as `mittag_leffler` in a problem file. Throws std::invalid_argument unless
/// 0.001 ≤ α ≤ 10 and −5 ≤ β ≤ 50. One contour serves all z, so pass them together.
SINCCONV_API std::vector<double> mittag_leffler(std::span<const double> z, double alpha, double beta = 1);
SINCCONV_API std::vector<Complex> mittag_leffler(std::span<const Complex> z, double alpha, double beta = 1);

}  // namespace sincconv
