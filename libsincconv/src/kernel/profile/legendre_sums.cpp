// The vectorised loops of legendre.hpp.
#include <algorithm>
#include <array>

#include "sincconv/internal/dispatch.hpp"
#include "sincconv/internal/legendre.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/profile/legendre_sums.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::internal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t max_lanes = 8;
constexpr hn::CappedTag<double, max_lanes> tag;

/// Three vectors are in flight at a time, which hides the latency of the recurrence.
constexpr std::size_t max_batch = 3 * max_lanes;

/// Pₙ₊₁ = rise[n]·x·Pₙ − fall[n]·Pₙ₋₁.
struct Recurrence {
  double rise[max_gauss_points + 1]{};
  double fall[max_gauss_points + 1]{};
};

constexpr Recurrence recurrence = [] {
  Recurrence r;
  for (int n = 0; n <= static_cast<int>(max_gauss_points); ++n) {
    r.rise[n] = (2.0 * n + 1) / (n + 1);
    r.fall[n] = n / (n + 1.0);
  }
  return r;
}();

/// A whole batch from `from`, or a copy of the `count` numbers that are left, padded with zeros.
HWY_INLINE const double* padded(const double* from, std::size_t count, double* spare) {
  if (count >= 3 * hn::Lanes(tag)) return from;
  for (std::size_t i = 0; i < 3; ++i) hn::StoreU(hn::Zero(tag), tag, spare + i * hn::Lanes(tag));
  std::copy_n(from, count, spare);
  return spare;
}

}  // namespace

// Clenshaw's backward recurrence.
void series(const double* coefficients, std::size_t terms, const double* x, std::size_t count, double* out) {
  const std::size_t lanes = hn::Lanes(tag);
  double spare[max_batch];
  for (std::size_t i = 0; i < count; i += 3 * lanes) {
    const double* from = padded(x + i, count - i, spare);
    const auto x0 = hn::LoadU(tag, from), x1 = hn::LoadU(tag, from + lanes), x2 = hn::LoadU(tag, from + 2 * lanes);
    auto y0 = hn::Zero(tag), y1 = y0, y2 = y0, old0 = y0, old1 = y0, old2 = y0;
    for (std::size_t n = terms; n-- > 0;) {
      const auto c = hn::Set(tag, coefficients[n]);
      const auto rise = hn::Set(tag, recurrence.rise[n]);
      const auto fall = hn::Set(tag, recurrence.fall[n + 1]);
      const auto new0 = hn::MulAdd(hn::Mul(rise, x0), y0, hn::NegMulAdd(fall, old0, c));
      const auto new1 = hn::MulAdd(hn::Mul(rise, x1), y1, hn::NegMulAdd(fall, old1, c));
      const auto new2 = hn::MulAdd(hn::Mul(rise, x2), y2, hn::NegMulAdd(fall, old2, c));
      old0 = y0, old1 = y1, old2 = y2;
      y0 = new0, y1 = new1, y2 = new2;
    }
    double* to = from == spare ? spare : out + i;
    hn::StoreU(y0, tag, to);
    hn::StoreU(y1, tag, to + lanes);
    hn::StoreU(y2, tag, to + 2 * lanes);
    if (to == spare) std::copy_n(spare, count - i, out + i);
  }
}

// The recurrence is linear, so it runs on weight·Pₙ.
void moments(const double* x, const double* weights, std::size_t count, double* out, std::size_t terms) {
  const std::size_t lanes = hn::Lanes(tag);
  double sums[max_gauss_points * max_lanes];
  double spare_x[max_batch];
  double spare_weights[max_batch];
  for (std::size_t n = 0; n < terms; ++n) hn::StoreU(hn::Zero(tag), tag, sums + n * lanes);
  for (std::size_t i = 0; i < count; i += 3 * lanes) {
    const double* from = padded(x + i, count - i, spare_x);
    const double* w = padded(weights + i, count - i, spare_weights);
    const auto x0 = hn::LoadU(tag, from), x1 = hn::LoadU(tag, from + lanes), x2 = hn::LoadU(tag, from + 2 * lanes);
    auto p0 = hn::LoadU(tag, w), p1 = hn::LoadU(tag, w + lanes), p2 = hn::LoadU(tag, w + 2 * lanes);
    auto old0 = hn::Zero(tag), old1 = old0, old2 = old0;
    for (std::size_t n = 0; n < terms; ++n) {
      double* sum = sums + n * lanes;
      hn::StoreU(hn::Add(hn::Add(p0, p1), hn::Add(p2, hn::LoadU(tag, sum))), tag, sum);
      const auto rise = hn::Set(tag, recurrence.rise[n]);
      const auto fall = hn::Set(tag, -recurrence.fall[n]);
      const auto new0 = hn::MulAdd(hn::Mul(rise, x0), p0, hn::Mul(fall, old0));
      const auto new1 = hn::MulAdd(hn::Mul(rise, x1), p1, hn::Mul(fall, old1));
      const auto new2 = hn::MulAdd(hn::Mul(rise, x2), p2, hn::Mul(fall, old2));
      old0 = p0, old1 = p1, old2 = p2;
      p0 = new0, p1 = new1, p2 = new2;
    }
  }
  for (std::size_t n = 0; n < terms; ++n) out[n] += hn::GetLane(hn::SumOfLanes(tag, hn::LoadU(tag, sums + n * lanes)));
}

// out = matrix·x for a square matrix.
void product(const double* matrix, const double* x, std::size_t size, double* out) {
  const std::size_t lanes = hn::Lanes(tag);
  if (size < lanes) {
    for (std::size_t i = 0; i < size; ++i) {
      out[i] = 0;
      for (std::size_t j = 0; j < size; ++j) out[i] += matrix[i + j * size] * x[j];
    }
    return;
  }
  for (std::size_t i = 0; i < size; i += 3 * lanes) {
    // Vectors that would stick out at the end overlap their neighbours instead.
    const std::size_t last = size - lanes;
    const std::size_t i0 = std::min(i, last), i1 = std::min(i + lanes, last), i2 = std::min(i + 2 * lanes, last);
    auto sum0 = hn::Zero(tag), sum1 = sum0, sum2 = sum0;
    for (std::size_t j = 0; j < size; ++j) {
      const auto factor = hn::Set(tag, x[j]);
      sum0 = hn::MulAdd(factor, hn::LoadU(tag, matrix + j * size + i0), sum0);
      sum1 = hn::MulAdd(factor, hn::LoadU(tag, matrix + j * size + i1), sum1);
      sum2 = hn::MulAdd(factor, hn::LoadU(tag, matrix + j * size + i2), sum2);
    }
    hn::StoreU(sum0, tag, out + i0);
    hn::StoreU(sum1, tag, out + i1);
    hn::StoreU(sum2, tag, out + i2);
  }
}

}  // namespace sincconv::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::internal {

void GaussRule::coefficients(std::span<const double> values, std::span<double> out) const {
  static const auto chosen = SINCCONV_DISPATCH(product);
  // Rounding is then relative to the variation of the values, and a constant is exact.
  const double level = values[size() / 2];
  std::array<double, max_gauss_points> variation;
  for (std::size_t j = 0; j < size(); ++j) variation[j] = values[j] - level;
  chosen(analysis.data(), variation.data(), size(), out.data());
  out[0] += level;
}

void GaussRule::weights_for(std::span<const double> sums, std::span<double> out) const {
  static const auto chosen = SINCCONV_DISPATCH(product);
  chosen(transposed.data(), sums.data(), size(), out.data());
}

void legendre_series(std::span<const double> coefficients, std::span<const double> x, std::span<double> out) {
  static const auto chosen = SINCCONV_DISPATCH(series);
  chosen(coefficients.data(), coefficients.size(), x.data(), x.size(), out.data());
}

void add_legendre_moments(std::span<const double> x, std::span<const double> weights, std::span<double> sums) {
  static const auto chosen = SINCCONV_DISPATCH(moments);
  chosen(x.data(), weights.data(), x.size(), sums.data(), sums.size());
}

}  // namespace sincconv::internal
#endif
