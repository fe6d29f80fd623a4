#include "linear/dense_lu.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numeric>

#include "sincconv/internal/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linear/dense_lu.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::internal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 8> tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);
using Factors = DenseLu::Factors;

/// Columns eliminated before the rest of the matrix is updated.
constexpr std::size_t block = 4;

/// The diagonal stays the pivot unless another entry is this many times larger, which makes row swaps rare.
constexpr double pivot_threshold = 4;

HWY_INLINE void subtract(const double* x, double factor, double* y, std::size_t from, std::size_t to) {
  for (std::size_t i = from; i < to; i += lanes) {
    hn::Store(hn::NegMulAdd(hn::Load(tag, x + i), hn::Set(tag, factor), hn::Load(tag, y + i)), tag, y + i);
  }
}

/// The same for four columns that lie `stride` apart.
HWY_INLINE void subtract_four(const double* x, std::ptrdiff_t stride, const std::array<double, block>& factors,
                              double* y, std::size_t from, std::size_t to) {
  for (std::size_t i = from; i < to; i += lanes) {
    auto value = hn::NegMulAdd(hn::Load(tag, x + i), hn::Set(tag, factors[0]), hn::Load(tag, y + i));
    value = hn::NegMulAdd(hn::Load(tag, x + i + stride), hn::Set(tag, factors[1]), value);
    value = hn::NegMulAdd(hn::Load(tag, x + i + 2 * stride), hn::Set(tag, factors[2]), value);
    hn::Store(hn::NegMulAdd(hn::Load(tag, x + i + 3 * stride), hn::Set(tag, factors[3]), value), tag, y + i);
  }
}

HWY_INLINE void swap_in_pivot(const Factors& f, std::size_t k) {
  const double* const column = f.upper + k * f.stride;
  const std::size_t from = k / lanes * lanes;
  auto largest = hn::IfThenZeroElse(hn::FirstN(tag, k - from), hn::Abs(hn::Load(tag, column + from)));
  for (std::size_t i = from + lanes; i < f.size; i += lanes) {
    largest = hn::Max(largest, hn::Abs(hn::Load(tag, column + i)));
  }
  if (hn::AllFalse(tag, hn::Gt(largest, hn::Set(tag, pivot_threshold * std::abs(column[k]))))) return;
  std::size_t pivot = k;
  for (std::size_t i = k + 1; i < f.size; ++i) pivot = std::abs(column[i]) > std::abs(column[pivot]) ? i : pivot;
  std::swap(f.order[k], f.order[pivot]);
  for (std::size_t j = 0; j < f.size; ++j) {
    double* const entries = (j < k ? f.lower : f.upper) + j * f.stride;
    std::swap(entries[k], entries[pivot]);
  }
}

HWY_INLINE bool eliminate(const Factors& f, std::size_t k, std::size_t block_end) {
  swap_in_pivot(f, k);
  double* const column = f.upper + k * f.stride;
  double* const multipliers = f.lower + k * f.stride;
  const double inverse = 1 / column[k];
  if (!std::isfinite(inverse) || inverse == 0) return false;
  f.inverse_diagonal[k] = inverse;
  const std::size_t from = k / lanes * lanes;
  for (std::size_t i = k / block * block / lanes * lanes; i < from; i += lanes) {
    hn::Store(hn::Zero(tag), tag, multipliers + i);
  }
  const auto head = hn::Load(tag, column + from);
  const auto scale = hn::Set(tag, inverse);
  hn::Store(hn::IfThenZeroElse(hn::FirstN(tag, k + 1 - from), hn::Mul(head, scale)), tag, multipliers + from);
  hn::Store(hn::IfThenElseZero(hn::FirstN(tag, k - from), head), tag, column + from);
  for (std::size_t i = from + lanes; i < f.size; i += lanes) {
    hn::Store(hn::Mul(hn::Load(tag, column + i), scale), tag, multipliers + i);
  }
  for (std::size_t j = k + 1; j < block_end; ++j) {
    subtract(multipliers, f.upper[k + j * f.stride], f.upper + j * f.stride, from, f.size);
  }
  return true;
}

/// The same on two columns at once, which halves the loads.
HWY_INLINE void subtract_four_twice(const double* x, std::size_t stride, const std::array<double, block>& first,
                                    const std::array<double, block>& second, double* y, std::size_t from,
                                    std::size_t to) {
  for (std::size_t i = from; i < to; i += lanes) {
    auto one = hn::Load(tag, y + i);
    auto other = hn::Load(tag, y + i + stride);
#pragma GCC unroll 4
    for (std::size_t b = 0; b < block; ++b) {
      const auto multipliers = hn::Load(tag, x + i + b * stride);
      one = hn::NegMulAdd(multipliers, hn::Set(tag, first[b]), one);
      other = hn::NegMulAdd(multipliers, hn::Set(tag, second[b]), other);
    }
    hn::Store(one, tag, y + i);
    hn::Store(other, tag, y + i + stride);
  }
}

/// Applies the eliminations k … k + 3 to `count` columns.
HWY_INLINE void apply_block(const Factors& f, std::size_t k, double* column, std::size_t count) {
  const double* const l0 = f.lower + k * f.stride;
  const double* const l1 = l0 + f.stride;
  const double* const l2 = l1 + f.stride;
  const std::size_t size = f.size;
  const std::size_t stride = f.stride;
  const auto pivots = [k, l10 = l0[k + 1], l20 = l0[k + 2], l30 = l0[k + 3], l21 = l1[k + 2], l31 = l1[k + 3],
                       l32 = l2[k + 3]](const double* x) {
    const double u0 = x[k];
    const double u1 = x[k + 1] - l10 * u0;
    const double u2 = x[k + 2] - l20 * u0 - l21 * u1;
    return std::array{u0, u1, u2, x[k + 3] - l30 * u0 - l31 * u1 - l32 * u2};
  };
  const std::size_t from = k / lanes * lanes;
  for (; count > 1; count -= 2, column += 2 * stride) {
    subtract_four_twice(l0, stride, pivots(column), pivots(column + stride), column, from, size);
  }
  if (count > 0) subtract_four(l0, static_cast<std::ptrdiff_t>(stride), pivots(column), column, from, size);
}

}  // namespace

bool factor_lu(const Factors& f) {
  for (std::size_t k = 0; k < f.size; k += block) {
    const std::size_t end = std::min(k + block, f.size);
    for (std::size_t j = k; j < end; ++j) {
      if (!eliminate(f, j, end)) return false;
    }
    if (end < f.size) apply_block(f, k, f.upper + end * f.stride, f.size - end);
  }
  return true;
}

void solve_lu(const Factors& f, double* b) {
  for (std::size_t i = 0; i < f.size; ++i) f.work[i] = b[f.order[i]];
  std::fill(f.work + f.size, f.work + f.stride, 0.0);
  std::size_t k = 0;
  for (; k + block <= f.size; k += block) apply_block(f, k, f.work, 1);
  for (; k < f.size; ++k) subtract(f.lower + k * f.stride, f.work[k], f.work, k / lanes * lanes, f.size);
  while (k % block != 0) {
    --k;
    b[k] = f.work[k] * f.inverse_diagonal[k];
    subtract(f.upper + k * f.stride, b[k], f.work, 0, k);
  }
  while (k > 0) {
    k -= block;
    const double* const u0 = f.upper + k * f.stride;
    const double* const u1 = u0 + f.stride;
    const double* const u2 = u1 + f.stride;
    const double* const u3 = u2 + f.stride;
    const double x3 = f.work[k + 3] * f.inverse_diagonal[k + 3];
    const double x2 = (f.work[k + 2] - u3[k + 2] * x3) * f.inverse_diagonal[k + 2];
    const double x1 = (f.work[k + 1] - u3[k + 1] * x3 - u2[k + 1] * x2) * f.inverse_diagonal[k + 1];
    const double x0 = (f.work[k] - u3[k] * x3 - u2[k] * x2 - u1[k] * x1) * f.inverse_diagonal[k];
    subtract_four(u3, -static_cast<std::ptrdiff_t>(f.stride), {x3, x2, x1, x0}, f.work, 0, k);
    b[k] = x0;
    b[k + 1] = x1;
    b[k + 2] = x2;
    b[k + 3] = x3;
  }
}

}  // namespace sincconv::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::internal {

void DenseLu::reset(std::size_t size) {
  constexpr std::size_t widest = 8;
  stride_ = (size + widest - 1) / widest * widest;
  const std::size_t needed = (2 * size + 2) * stride_;
  if (storage_.size() < needed + widest) storage_.assign(needed + widest, 0.0);
  void* start = storage_.data();
  std::size_t room = storage_.size() * sizeof(double);
  upper_ = static_cast<double*>(std::align(widest * sizeof(double), needed * sizeof(double), start, room));
  std::fill_n(upper_, size * stride_, 0.0);
  order_.resize(size);
  std::iota(order_.begin(), order_.end(), std::size_t{0});
}

DenseLu::Factors DenseLu::factors() {
  const std::size_t area = order_.size() * stride_;
  return {order_.size(), stride_, upper_, upper_ + area, upper_ + 2 * area, upper_ + 2 * area + stride_, order_.data()};
}

bool DenseLu::factor() { return SINCCONV_DISPATCH(factor_lu)(factors()); }

void DenseLu::solve(double* b) { SINCCONV_DISPATCH(solve_lu)(factors(), b); }

}  // namespace sincconv::internal
#endif
