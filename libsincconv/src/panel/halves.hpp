// A rule that is no polynomial can still be integrated through Legendre series, one for each half of its panel. On the
// later half the interpolant is a polynomial to rounding, and on the earlier half the kernel is.
#pragma once

#include <cstddef>
#include <span>

#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

constexpr std::size_t half_terms = KernelProfile::max_degree + 1;

// A `series` takes nodal values to half the coefficients of the later half, and then of the earlier one.

/// Takes the rounding out of the series of a constant, or else plain integrals would drift.
void make_exact_for_constants(Matrix& series);

/// Rule::decay_table for a rule whose decay_map is such a series.
void decay_table_on_halves(std::span<const double> rates, Matrix& out);

/// out[k] = ∫ (1 − x)^(order−1) Pₖ(2x − 1) dx over [0, 1].
void power_moments(double order, std::span<double> out);

/// The derivatives of order·`moments` by the order, over the order. With that factor, and 1/Γ(1 + order) left in the
/// kernel, nothing cancels as the order nears 0.
void log_power_moments(double order, std::span<const double> moments, std::span<double> out);

}  // namespace sincconv::internal
