// The vectorised inner loops of marching. Matrices are column-major; `ld` is the distance between columns.
#pragma once

#include <cstddef>

#include "matrix.hpp"

namespace sincconv::internal::simd {

/// c(rows × columns) = a(rows × inner) · b(inner × columns), or c += that if `add`.
void multiply(std::size_t rows, std::size_t inner, std::size_t columns, const double* a, std::size_t lda,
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

}  // namespace sincconv::internal::simd
