// The inverse of a complex matrix. Stenger weights need one at each of hundreds of contour points, and Eigen's, which
// is fixed to one instruction set at build time, is several times slower.
#pragma once

#include <cstddef>
#include <span>

#include "sincconv/export.hpp"
#include "sincconv/internal/dispatch.hpp"
#include "sincconv/types.hpp"

namespace sincconv::internal {

/// Replaces a column-major size × size matrix by its inverse, by Gauss-Jordan elimination with row pivoting. A zero
/// pivot leaves values that are not finite.
SINCCONV_API void invert(InstructionSet set, std::size_t size, std::span<Complex> matrix);

}  // namespace sincconv::internal
