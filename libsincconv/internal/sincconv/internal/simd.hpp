// The vectorised inner loops of marching. Matrices are column-major; `ld` is the distance between columns.
#pragma once

#include <cstddef>
#include <span>

#include "sincconv/export.hpp"
#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal::simd {

/// c(rows × columns) = a(rows × inner) · b(inner × columns), or c += that if `add`.
SINCCONV_API void multiply(std::size_t rows, std::size_t inner, std::size_t columns, const double* a, std::size_t lda,
                           const double* b, std::size_t ldb, double* c, std::size_t ldc, bool add);

/// c = a·b.
inline void multiply(const Matrix& a, const Matrix& b, Matrix& c) {
  c.reshape(a.rows(), b.columns());
  multiply(a.rows(), a.columns(), b.columns(), a.data(), a.rows(), b.data(), b.rows(), c.data(), c.rows(), false);
}

/// c += a·b.
inline void multiply_add(const Matrix& a, const Matrix& b, Matrix& c) {
  multiply(a.rows(), a.columns(), b.columns(), a.data(), a.rows(), b.data(), b.rows(), c.data(), c.rows(), true);
}

/// c(i, j) += factors[i]·a(i, j).
SINCCONV_API void add_scaled_rows(const double* factors, const Matrix& a, double* c, std::size_t ldc);

/// out[j] = the largest absolute value in column j of a(rows × columns), or NaN if one is not finite.
SINCCONV_API void column_magnitudes(std::size_t rows, std::size_t columns, const double* a, double* out);

/// out(i, j) = exp(−a[i]·b[j])·factors[j] for a, b ≥ 0; decays far below rounding are 0. `factors` may be null.
SINCCONV_API void decay_table(std::span<const double> a, std::span<const double> b, const double* factors, Matrix& out);

/// out(p, j) = the j-th cardinal polynomial of the nodes at points[p], by the barycentric formula with these weights.
SINCCONV_API void cardinal_polynomials(std::span<const double> nodes, const double* weights,
                                       std::span<const double> points, Matrix& out);

/// out(k, j) = ∫ exp(−rates[k]·(1 − s)) Pⱼ(2s − 1) ds over [0, 1], j < degrees ≤ 24, for rates ≥ 0.
SINCCONV_API void legendre_decay_moments(std::span<const double> rates, std::size_t degrees, Matrix& out);

}  // namespace sincconv::internal::simd
