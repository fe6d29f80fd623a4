// The loops of simd.hpp that tabulate functions: cardinal polynomials, exponentials and their moments.
#include "sincconv/internal/simd.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "sincconv/internal/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/simd_tables.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::internal::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t max_lanes = hn::MaxLanes(hn::CappedTag<double, 8>());

// No loop here reads past an array. A last, partial vector is moved back so that it ends with the rows, and fewer rows
// than lanes take a narrower vector.

template <std::size_t Lanes>
void cardinals_with(std::span<const double> nodes, const double* weights, std::span<const double> points, double* out) {
  if constexpr (Lanes > 1) {
    if (points.size() < Lanes) return cardinals_with<Lanes / 2>(nodes, weights, points, out);
  }
  const hn::CappedTag<double, Lanes> tag;
  const auto least_gap = hn::Set(tag, 1e-40);  // at a node, the formula is 0/0
  for (std::size_t p = 0; p < points.size(); p += Lanes) {
    const std::size_t at = std::min(p, points.size() - Lanes);
    const auto x = hn::LoadU(tag, &points[at]);
    auto sum = hn::Zero(tag);
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      const auto term = hn::Div(hn::Set(tag, weights[j]), hn::Add(hn::Sub(x, hn::Set(tag, nodes[j])), least_gap));
      hn::StoreU(term, tag, out + at + j * points.size());
      sum = hn::Add(sum, term);
    }
    const auto scale = hn::Div(hn::Set(tag, 1.0), sum);
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      double* const target = out + at + j * points.size();
      hn::StoreU(hn::Mul(hn::LoadU(tag, target), scale), tag, target);
    }
  }
}

/// exp(−dead) is far below rounding, and products of a few such numbers are not yet subnormal.
constexpr double dead = 60;

/// exp(−x) for 0 ≤ x ≤ dead. Without the special cases of a general exponential it is twice as fast.
template <class Tag>
HWY_INLINE hn::Vec<Tag> decay(Tag tag, hn::Vec<Tag> x) {
  const auto shifter = hn::Set(tag, 0x1.8p52 + 1023);  // leaves the exponent field of 2^−k in the lowest bits
  const auto shifted = hn::NegMulAdd(x, hn::Set(tag, std::numbers::log2e), shifter);
  const auto k = hn::Sub(shifter, shifted);
  constexpr double ln2_high = 0x1.62e42fefa38p-1;
  constexpr double ln2_low = 0x1.ef35793c7673p-45;
  const auto r = hn::MulAdd(k, hn::Set(tag, ln2_low), hn::MulSub(k, hn::Set(tag, ln2_high), x));
  // Taylor's series, in its even and its odd terms.
  const auto square = hn::Mul(r, r);
  auto even = hn::Set(tag, 1.0 / 479001600);
  auto odd = hn::Set(tag, 1.0 / 6227020800);
#pragma GCC unroll 5
  for (const double factorial : {3628800.0, 40320.0, 720.0, 24.0, 2.0})
    even = hn::MulAdd(even, square, hn::Set(tag, 1 / factorial));
#pragma GCC unroll 5
  for (const double factorial : {39916800.0, 362880.0, 5040.0, 120.0, 6.0})
    odd = hn::MulAdd(odd, square, hn::Set(tag, 1 / factorial));
  const auto less_one = hn::MulAdd(hn::MulAdd(odd, r, even), square, r);
  const auto scale = hn::BitCast(tag, hn::ShiftLeft<52>(hn::BitCast(hn::RebindToUnsigned<Tag>(), shifted)));
  return hn::MulAdd(less_one, scale, scale);
}

template <std::size_t Lanes>
void decays_with(std::span<const double> a, std::span<const double> b, const double* factors, double* out) {
  if constexpr (Lanes > 1) {
    if (a.size() < Lanes) return decays_with<Lanes / 2>(a, b, factors, out);
  }
  const hn::CappedTag<double, Lanes> tag;
  for (std::size_t i = 0; i < a.size(); i += Lanes) {
    const std::size_t at = std::min(i, a.size() - Lanes);
    const auto row = hn::LoadU(tag, &a[at]);
    for (std::size_t j = 0; j < b.size(); ++j) {
      const auto x = hn::Mul(row, hn::Set(tag, b[j]));
      const auto alive = hn::Lt(x, hn::Set(tag, dead));
      auto value = hn::Zero(tag);
      const auto factor = hn::Set(tag, factors != nullptr ? factors[j] : 1);
      // Half of a ladder's modes have hardly begun to decay. Below this, four terms of the series are exact.
      if (hn::AllTrue(tag, hn::Lt(x, hn::Set(tag, 1e-4)))) {
        const auto inner =
            hn::NegMulAdd(x, hn::NegMulAdd(x, hn::Set(tag, 1.0 / 6), hn::Set(tag, 0.5)), hn::Set(tag, 1.0));
        value = hn::Mul(factor, hn::NegMulAdd(x, inner, hn::Set(tag, 1.0)));
      } else if (!hn::AllFalse(tag, alive)) {
        value = hn::IfThenElseZero(alive, hn::Mul(factor, decay(tag, hn::Min(x, hn::Set(tag, dead)))));
      }
      hn::StoreU(value, tag, out + at + j * a.size());
    }
  }
}

// The moments are exp(−z)·iⱼ(z) at z = rate/2, where iⱼ is the modified spherical Bessel function. Its recurrence loses
// a factor exp(j²/z) upwards, so it runs upwards for large z and downwards (Miller's way) otherwise.
template <std::size_t Lanes>
void moments_with(std::span<const double> rates, std::size_t degrees, double* out) {
  if constexpr (Lanes > 1) {
    if (rates.size() < Lanes) return moments_with<Lanes / 2>(rates, degrees, out);
  }
  const hn::CappedTag<double, Lanes> tag;
  const auto constant = [&](double value) HWY_ATTR { return hn::Set(tag, value); };
  const auto squared = static_cast<double>(degrees * degrees);
  const double crossover = std::max(squared / 2, dead / 2);
  for (std::size_t k = 0; k < rates.size(); k += Lanes) {
    const std::size_t at = std::min(k, rates.size() - Lanes);
    const auto z = hn::Max(hn::Mul(hn::LoadU(tag, &rates[at]), constant(0.5)), constant(1e-18));
    const auto rate = hn::Add(z, z);
    const auto first = hn::Div(hn::Neg(hn::Expm1(tag, hn::Neg(hn::Min(rate, constant(dead))))), rate);
    const auto upwards = hn::Gt(z, constant(crossover));
    const auto column = [&](std::size_t j) { return out + at + j * rates.size(); };
    if (!hn::AllTrue(tag, upwards)) {
      const auto small = hn::Min(z, constant(crossover));
      const auto small_squared = hn::Mul(small, small);
      const double largest = hn::GetLane(hn::MaxOfLanes(tag, small));
      auto above = hn::Zero(tag);
      auto current = constant(1e-150);  // iⱼ/zʲ up to a factor, which grows by up to 1e270
      // For small z the moments beyond the first few are below rounding.
      const std::size_t significant = largest < 1e-3 ? 6 : largest < 0.06 ? 9 : largest < 1 ? 17 : degrees + 1;
      const std::size_t kept = std::min(significant, degrees);
      for (std::size_t j = kept; j < degrees; ++j) hn::StoreU(hn::Zero(tag), tag, column(j));
      const auto start = static_cast<std::size_t>(std::sqrt(squared + 38 * largest)) + 5;
      for (std::size_t j = significant <= degrees ? significant : std::max<std::size_t>(start, 14); j > 0; --j) {
        const auto below = hn::MulAdd(constant(static_cast<double>(2 * j + 1)), current, hn::Mul(small_squared, above));
        above = current;
        current = below;
        if (j <= kept) hn::StoreU(current, tag, column(j - 1));
      }
      const auto scale = hn::Div(first, current);
      hn::StoreU(first, tag, column(0));  // exactly 1 at rate 0, or else plain integrals would drift
      auto power = constant(1);
      for (std::size_t j = 1; j < kept; ++j) {
        power = hn::Mul(power, small);
        power = hn::IfThenElseZero(hn::Gt(power, constant(1e-30)), power);
        hn::StoreU(hn::Mul(hn::Mul(hn::LoadU(tag, column(j)), scale), power), tag, column(j));
      }
    }
    if (hn::AllFalse(tag, upwards)) continue;
    const auto inverse = hn::Div(constant(1), hn::Max(z, constant(crossover)));
    auto below = constant(1);
    auto current = constant(1);
    for (std::size_t j = 0; j < degrees; ++j) {
      hn::BlendedStore(hn::Mul(current, first), upwards, tag, column(j));
      const auto above = hn::NegMulAdd(hn::Mul(constant(static_cast<double>(2 * j + 1)), inverse), current, below);
      below = current;
      current = above;
    }
  }
}

}  // namespace

void decay_table(std::span<const double> a, std::span<const double> b, const double* factors, double* out) {
  decays_with<max_lanes>(a, b, factors, out);
}

void cardinal_polynomials(std::span<const double> nodes, const double* weights, std::span<const double> points,
                          double* out) {
  cardinals_with<max_lanes>(nodes, weights, points, out);
}

void legendre_decay_moments(std::span<const double> rates, std::size_t degrees, double* out) {
  moments_with<max_lanes>(rates, degrees, out);
}

}  // namespace sincconv::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::internal::simd {

void decay_table(std::span<const double> a, std::span<const double> b, const double* factors, Matrix& out) {
  out.reshape(a.size(), b.size());
  SINCCONV_DISPATCH(decay_table)(a, b, factors, out.data());
}

void cardinal_polynomials(std::span<const double> nodes, const double* weights, std::span<const double> points,
                          Matrix& out) {
  out.reshape(points.size(), nodes.size());
  SINCCONV_DISPATCH(cardinal_polynomials)(nodes, weights, points, out.data());
}

void legendre_decay_moments(std::span<const double> rates, std::size_t degrees, Matrix& out) {
  out.reshape(rates.size(), degrees);
  SINCCONV_DISPATCH(legendre_decay_moments)(rates, degrees, out.data());
}

}  // namespace sincconv::internal::simd
#endif
