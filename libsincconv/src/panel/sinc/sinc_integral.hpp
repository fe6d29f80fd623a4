// Sinc indefinite integration.
#pragma once

#include <cstddef>
#include <span>

namespace sincconv::internal {

/// ∫ sinc from −∞ to v, which is ½ + Si(πv)/π. v may be infinite.
double sinc_integral(double v);

/// The Toeplitz matrix I⁽⁻¹⁾ with the entries sinc_integral(i − j), column-major.
void sinc_integral_matrix(std::size_t size, std::span<double> out);

}  // namespace sincconv::internal
