#include "sincconv/internal/invert.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/stenger/invert.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::internal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 8> tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);

/// Consecutive entries of a column, with their real and imaginary parts in a vector each.
struct alignas(lanes * sizeof(double)) Entries {
  std::array<double, lanes> real;
  std::array<double, lanes> imag;
};
using Column = std::vector<Entries>;

HWY_INLINE Complex get(const Column& column, std::size_t i) {
  return {column[i / lanes].real[i % lanes], column[i / lanes].imag[i % lanes]};
}

HWY_INLINE void put(Column& column, std::size_t i, Complex value) {
  column[i / lanes].real[i % lanes] = value.real();
  column[i / lanes].imag[i % lanes] = value.imag();
}

/// y −= factor·x.
HWY_INLINE void subtract(std::span<const Entries> x, Complex factor, std::span<Entries> y) {
  const auto a = hn::Set(tag, factor.real());
  const auto b = hn::Set(tag, factor.imag());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const auto real = hn::Load(tag, x[i].real.data());
    const auto imag = hn::Load(tag, x[i].imag.data());
    double* const y_real = y[i].real.data();
    double* const y_imag = y[i].imag.data();
    hn::Store(hn::MulAdd(b, imag, hn::NegMulAdd(a, real, hn::Load(tag, y_real))), tag, y_real);
    hn::Store(hn::NegMulAdd(b, real, hn::NegMulAdd(a, imag, hn::Load(tag, y_imag))), tag, y_imag);
  }
}

/// The row of the largest entry among from … size − 1.
std::size_t pivot_row(const Column& column, std::size_t from, std::size_t size) {
  std::size_t row = from;
  double largest = 0;
  for (std::size_t i = from; i < size; ++i) {
    const Complex entry = get(column, i);
    const double magnitude = std::abs(entry.real()) + std::abs(entry.imag());
    if (magnitude > largest) {
      largest = magnitude;
      row = i;
    }
  }
  return row;
}

}  // namespace

void gauss_jordan(std::size_t size, std::span<Complex> matrix) {
  Column multipliers((size + lanes - 1) / lanes);
  std::vector<Column> columns(size, multipliers);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i < size; ++i) put(columns[j], i, matrix[i + j * size]);
  }
  std::vector<std::size_t> pivots(size);
  for (std::size_t k = 0; k < size; ++k) {
    const std::size_t row = pivots[k] = pivot_row(columns[k], k, size);
    // The eliminated column gives its place to the column of the identity that this step is the first to change.
    multipliers.swap(columns[k]);
    std::ranges::fill(columns[k], Entries{});
    put(columns[k], row, 1);
    const Complex reciprocal = 1.0 / get(multipliers, row);
    put(multipliers, row, get(multipliers, k));
    for (Column& column : columns) {
      const Complex factor = get(column, row) * reciprocal;
      put(column, row, get(column, k));
      subtract(multipliers, factor, column);
      put(column, k, factor);
    }
  }
  for (std::size_t k = size; k-- > 0;) columns[k].swap(columns[pivots[k]]);
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i < size; ++i) matrix[i + j * size] = get(columns[j], i);
  }
}

}  // namespace sincconv::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::internal {

void invert(InstructionSet set, std::size_t size, std::span<Complex> matrix) {
  SINCCONV_DISPATCH_TO(set, gauss_jordan)(size, matrix);
}

}  // namespace sincconv::internal
#endif
