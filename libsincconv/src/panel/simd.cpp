// The loops of simd.hpp that multiply and measure matrices.
#include "sincconv/internal/simd.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sincconv/internal/dispatch.hpp"
#include "sincconv/internal/team.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/simd.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::internal::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t max_lanes = hn::MaxLanes(hn::CappedTag<double, 8>());

// No loop here reads past an array. A last, partial vector is moved back so that it ends with the rows, and fewer rows
// than lanes take a narrower vector.

struct Product {
  std::size_t rows, inner, columns;
  const double* a;
  std::size_t lda;
  const double* b;
  std::size_t ldb;
  double* c;
  std::size_t ldc;
  bool add;
};

/// A tile of Height vectors by Width columns, held in registers.
template <std::size_t Lanes, std::size_t Height, std::size_t Width>
HWY_INLINE void multiply_tile(const Product& p, std::size_t row, std::size_t column) {
  const hn::CappedTag<double, Lanes> tag;
  std::array<std::size_t, Height> at;
  hn::Vec<decltype(tag)> sum[Height * Width];  // the constructor of a std::array would be compiled for another target
  for (std::size_t i = 0; i < Height; ++i) at[i] = std::min(row + i * Lanes, p.rows - Lanes);
  double* const c = p.c + column * p.ldc;
#pragma GCC unroll 16
  for (std::size_t e = 0; e < Height * Width; ++e) {
    sum[e] = p.add ? hn::LoadU(tag, c + at[e % Height] + e / Height * p.ldc) : hn::Zero(tag);
  }
  const double* a = p.a;
  const double* const b = p.b + column * p.ldb;
  for (std::size_t k = 0; k < p.inner; ++k, a += p.lda) {
#pragma GCC unroll 16
    for (std::size_t e = 0; e < Height * Width; ++e) {
      sum[e] = hn::MulAdd(hn::LoadU(tag, a + at[e % Height]), hn::Set(tag, b[k + e / Height * p.ldb]), sum[e]);
    }
  }
#pragma GCC unroll 16
  for (std::size_t e = 0; e < Height * Width; ++e) hn::StoreU(sum[e], tag, c + at[e % Height] + e / Height * p.ldc);
}

// The last tile is at least two vectors high, so that the overlap of a partial vector is never added twice.
constexpr std::size_t tile_height(std::size_t vectors, std::size_t most) {
  return vectors <= most ? vectors : vectors < 2 * most ? (vectors + 1) / 2 : most;
}

// A narrow tile is taller, to keep the adders busy.
template <std::size_t Lanes, std::size_t Width>
HWY_INLINE void multiply_columns(const Product& p, std::size_t column) {
  std::size_t vectors = (p.rows + Lanes - 1) / Lanes;
  if (vectors == 1) return multiply_tile<Lanes, 1, Width>(p, 0, column);
  for (std::size_t row = 0; vectors > 0;) {
    const std::size_t height = tile_height(vectors, Width < 4 ? 6 : 3);
    if constexpr (Width < 4) {
      if (height == 4) multiply_tile<Lanes, 4, Width>(p, row, column);
      if (height == 5) multiply_tile<Lanes, 5, Width>(p, row, column);
      if (height == 6) multiply_tile<Lanes, 6, Width>(p, row, column);
    }
    if (height == 2) multiply_tile<Lanes, 2, Width>(p, row, column);
    if (height == 3) multiply_tile<Lanes, 3, Width>(p, row, column);
    row += height * Lanes;
    vectors -= height;
  }
}

template <std::size_t Lanes>
void multiply_with(const Product& p) {
  if constexpr (Lanes > 1) {
    if (p.rows < Lanes) return multiply_with<Lanes / 2>(p);
  }
  std::size_t column = 0;
  for (; column + 4 <= p.columns; column += 4) multiply_columns<Lanes, 4>(p, column);
  for (; column + 2 <= p.columns; column += 2) multiply_columns<Lanes, 2>(p, column);
  if (column < p.columns) multiply_columns<Lanes, 1>(p, column);
}

/// The longest row that multiply_by_dots copies to the stack; few ladders of rates are half as long.
constexpr std::size_t longest_dot = 512;

/// For fewer rows than fill a vector: the vectors run along the rows of a and the columns of b instead.
void multiply_by_dots(const Product& p) {
  const hn::CappedTag<double, max_lanes> tag;
  constexpr std::size_t rows_at_once = 3;
  // A last, partial vector is moved back, and its row holds zeros where it overlaps the one before.
  const std::size_t whole = p.inner / max_lanes * max_lanes;
  std::array<std::array<double, longest_dot + max_lanes>, rows_at_once> rows;
  for (std::size_t first = 0; first < p.rows; first += rows_at_once) {
    const std::size_t count = std::min(rows_at_once, p.rows - first);
    for (std::size_t i = 0; i < count; ++i) {
      std::fill_n(&rows[i][whole], max_lanes, 0.0);
      for (std::size_t k = 0; k < p.inner; ++k) {
        rows[i][k < whole ? k : k + whole + max_lanes - p.inner] = p.a[first + i + k * p.lda];
      }
    }
    for (std::size_t j = 0; j < p.columns; ++j) {
      const double* const b = p.b + j * p.ldb;
      for (std::size_t i = 0; i < count; ++i) {
        const double* const a = rows[i].data();
        auto sum = hn::Mul(hn::LoadU(tag, a + whole), hn::LoadU(tag, b + p.inner - max_lanes));
        for (std::size_t k = 0; k < whole; k += max_lanes)
          sum = hn::MulAdd(hn::LoadU(tag, a + k), hn::LoadU(tag, b + k), sum);
        double& c = p.c[first + i + j * p.ldc];
        c = (p.add ? c : 0) + hn::GetLane(hn::SumOfLanes(tag, sum));
      }
    }
  }
}

template <std::size_t Lanes>
void scaled_rows_with(std::size_t rows, std::size_t columns, const double* factors, const double* a, double* c,
                      std::size_t ldc) {
  if constexpr (Lanes > 1) {
    if (rows < Lanes) return scaled_rows_with<Lanes / 2>(rows, columns, factors, a, c, ldc);
  }
  const hn::CappedTag<double, Lanes> tag;
  for (std::size_t i = 0; i < rows; i += Lanes) {
    const std::size_t at = std::min(i, rows - Lanes);
    const auto factor = hn::IfThenZeroElse(hn::FirstN(tag, i - at), hn::LoadU(tag, factors + at));
    for (std::size_t j = 0; j < columns; ++j) {
      double* const target = c + at + j * ldc;
      hn::StoreU(hn::MulAdd(factor, hn::LoadU(tag, a + at + j * rows), hn::LoadU(tag, target)), tag, target);
    }
  }
}

template <std::size_t Lanes>
void magnitudes_with(std::size_t rows, std::size_t columns, const double* a, double* out) {
  if constexpr (Lanes > 1) {
    if (rows < Lanes) return magnitudes_with<Lanes / 2>(rows, columns, a, out);
  }
  const hn::CappedTag<double, Lanes> tag;
  for (std::size_t j = 0; j < columns; ++j, a += rows) {
    auto largest = hn::Zero(tag);
    auto poison = hn::Zero(tag);
    for (std::size_t i = 0; i < rows; i += Lanes) {
      const auto value = hn::LoadU(tag, a + std::min(i, rows - Lanes));
      largest = hn::Max(largest, hn::Abs(value));
      poison = hn::MulAdd(value, hn::Zero(tag), poison);
    }
    const bool finite = hn::AllTrue(tag, hn::Eq(poison, hn::Zero(tag)));
    out[j] = finite ? hn::GetLane(hn::MaxOfLanes(tag, largest)) : NAN;
  }
}

}  // namespace

void multiply(std::size_t rows, std::size_t inner, std::size_t columns, const double* a, std::size_t lda,
              const double* b, std::size_t ldb, double* c, std::size_t ldc, bool add) {
  const Product product{rows, inner, columns, a, lda, b, ldb, c, ldc, add};
  // Copying the rows and adding up each vector's lanes pay only for long rows and many columns.
  constexpr std::size_t many = 32;
  if (rows < max_lanes && inner >= many && inner <= longest_dot && columns >= many) return multiply_by_dots(product);
  if (rows > 0) multiply_with<max_lanes>(product);
}

void add_scaled_rows(std::size_t rows, std::size_t columns, const double* factors, const double* a, double* c,
                     std::size_t ldc) {
  scaled_rows_with<max_lanes>(rows, columns, factors, a, c, ldc);
}

void column_magnitudes(std::size_t rows, std::size_t columns, const double* a, double* out) {
  magnitudes_with<max_lanes>(rows, columns, a, out);
}

}  // namespace sincconv::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::internal::simd {

void multiply(std::size_t rows, std::size_t inner, std::size_t columns, const double* a, std::size_t lda,
              const double* b, std::size_t ldb, double* c, std::size_t ldc, bool add) {
  static const auto chosen = SINCCONV_DISPATCH(multiply);
  if (rows * inner * columns < 2 * Team::least_work) return chosen(rows, inner, columns, a, lda, b, ldb, c, ldc, add);
  constexpr std::size_t tile = 24;  // a multiple of the heights and widths of the tiles
  const bool tall = rows > columns;
  const std::size_t count = std::max(rows, columns);
  in_parallel((count + tile - 1) / tile, tile * inner * std::min(rows, columns),
              [&](std::size_t first, std::size_t end) {
                const std::size_t at = first * tile;
                const std::size_t part = std::min(end * tile, count) - at;
                if (tall) return chosen(part, inner, columns, a + at, lda, b, ldb, c + at, ldc, add);
                chosen(rows, inner, part, a, lda, b + at * ldb, ldb, c + at * ldc, ldc, add);
              });
}

void add_scaled_rows(const double* factors, const Matrix& a, double* c, std::size_t ldc) {
  static const auto chosen = SINCCONV_DISPATCH(add_scaled_rows);
  chosen(a.rows(), a.columns(), factors, a.data(), c, ldc);
}

void column_magnitudes(std::size_t rows, std::size_t columns, const double* a, double* out) {
  static const auto chosen = SINCCONV_DISPATCH(column_magnitudes);
  in_parallel(columns, rows,
              [&](std::size_t first, std::size_t end) { chosen(rows, end - first, a + first * rows, out + first); });
}

}  // namespace sincconv::internal::simd
#endif
