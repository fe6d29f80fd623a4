#include "panel/sinc/sinc_sums.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "panel/sinc/sinc_sums.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::internal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t max_lanes = 8;
using Tag = hn::CappedTag<double, max_lanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;

/// Terms prepared at a time: three arrays of them stay in the first-level cache. Even, since they are used in pairs.
constexpr std::size_t batch = 48;

/// Stands in for an offset of exactly 0 from a node, where sin(πf)/(πf) would be 0/0.
constexpr double least_offset = 1e-40;

/// sinc(v − j) = (−1)^j·numerator/(whole − j + offset), where v = whole + offset. One sine serves every j.
struct Terms {
  std::array<double, batch * max_lanes> whole;
  std::array<double, batch * max_lanes> offset;
  std::array<double, batch * max_lanes> numerator;
};

HWY_INLINE Vector load(const double* from, std::size_t count) {
  if (count == hn::Lanes(tag)) return hn::LoadU(tag, from);
#if HWY_TARGET <= HWY_AVX3
  return hn::MaskedLoad(hn::FirstN(tag, count), tag, from);
#else
  std::array<double, max_lanes> buffer{};
  std::copy_n(from, count, buffer.begin());
  return hn::LoadU(tag, buffer.data());
#endif
}

HWY_INLINE void store(Vector value, double* to, std::size_t count) {
  if (count == hn::Lanes(tag)) return hn::StoreU(value, tag, to);
#if HWY_TARGET <= HWY_AVX2
  hn::BlendedStore(value, hn::FirstN(tag, count), tag, to);
#else  // without masked stores, Highway would read and write the whole vector
  std::array<double, max_lanes> buffer;
  hn::StoreU(value, tag, buffer.data());
  std::copy_n(buffer.begin(), count, to);
#endif
}

// The stages are separate loops because each is one long chain of dependent instructions: the processor overlaps the
// iterations of a short loop, but not those of a long one.
void prepare(const SincSums& task, std::size_t start, std::size_t count, std::size_t size, Terms& terms) {
  const std::size_t lanes = hn::Lanes(tag);
  const Vector one = hn::Set(tag, 1.0);
  const Vector least = hn::Set(tag, std::numeric_limits<double>::min());
  double* const position = terms.whole.data();
  for (std::size_t q = 0; q < size; ++q) {
    const Vector left = load(task.left + start + q * task.rows, count);
    const Vector right = load(task.right + start + q * task.rows, count);
    const Vector weight = load(task.weights + start + q * task.rows, count);
    const auto inside = hn::Gt(hn::Min(left, right), hn::Zero(tag));
    hn::StoreU(hn::IfThenElseZero(inside, weight), tag, &terms.numerator[q * lanes]);
    hn::StoreU(hn::Log(tag, hn::Div(hn::Max(left, least), hn::Max(right, least))), tag, position + q * lanes);
  }
  for (std::size_t at = 0; task.map == Map::de && at < size * lanes; at += lanes) {
    const Vector y = hn::Mul(hn::LoadU(tag, position + at), hn::Set(tag, std::numbers::inv_pi));
    const Vector asinh = hn::Log(tag, hn::Add(hn::Abs(y), hn::Sqrt(hn::MulAdd(y, y, one))));
    hn::StoreU(hn::CopySign(asinh, y), tag, position + at);
  }
  for (std::size_t at = 0; at < size * lanes; at += lanes) {
    const Vector v = hn::Mul(hn::LoadU(tag, position + at), hn::Set(tag, 1 / task.step));
    const Vector nearest = hn::Round(v);
    const Vector offset = hn::IfThenElse(hn::Eq(v, nearest), hn::Set(tag, least_offset), hn::Sub(v, nearest));
    const Vector whole = hn::Sub(nearest, hn::Set(tag, task.first));
    const Vector half = hn::Mul(whole, hn::Set(tag, 0.5));
    const Vector inv_pi = hn::Set(tag, std::numbers::inv_pi);
    const Vector scale = hn::IfThenElse(hn::Eq(half, hn::Round(half)), inv_pi, hn::Neg(inv_pi));
    const Vector sine = hn::Sin(tag, hn::Mul(offset, hn::Set(tag, std::numbers::pi)));
    hn::StoreU(hn::Mul(hn::Mul(sine, scale), hn::LoadU(tag, &terms.numerator[at])), tag, &terms.numerator[at]);
    hn::StoreU(whole, tag, &terms.whole[at]);
    hn::StoreU(offset, tag, &terms.offset[at]);
  }
}

HWY_INLINE Vector denominator(const Terms& terms, std::size_t at, Vector column) {
  return hn::Add(hn::Sub(hn::LoadU(tag, &terms.whole[at]), column), hn::LoadU(tag, &terms.offset[at]));
}

// Division is the bottleneck, so two terms share one: a/x + b/y = (ay + bx)/(xy).
HWY_INLINE Vector column_sum(const Terms& terms, std::size_t size, Vector column) {
  const std::size_t lanes = hn::Lanes(tag);
  Vector sum = hn::Zero(tag);
  std::size_t at = 0;
  for (; at + lanes < size * lanes; at += 2 * lanes) {
    const Vector x = denominator(terms, at, column);
    const Vector y = denominator(terms, at + lanes, column);
    const Vector bx = hn::Mul(hn::LoadU(tag, &terms.numerator[at + lanes]), x);
    sum = hn::Add(sum, hn::Div(hn::MulAdd(hn::LoadU(tag, &terms.numerator[at]), y, bx), hn::Mul(x, y)));
  }
  if (size % 2 == 0) return sum;
  return hn::Add(sum, hn::Div(hn::LoadU(tag, &terms.numerator[at]), denominator(terms, at, column)));
}

}  // namespace

void sinc_sums(const SincSums& task) {
  alignas(64) Terms terms;
  for (std::size_t row = 0; row < task.rows; row += hn::Lanes(tag)) {
    const std::size_t count = std::min(hn::Lanes(tag), task.rows - row);
    for (std::size_t q = 0; q < task.terms; q += batch) {
      const std::size_t size = std::min(batch, task.terms - q);
      prepare(task, row + q * task.rows, count, size, terms);
      for (std::size_t j = 0; j < task.columns; ++j) {
        double* const out = task.out + row + j * task.rows;
        Vector sum = column_sum(terms, size, hn::Set(tag, static_cast<double>(j)));
        if (j % 2 == 1) sum = hn::Neg(sum);
        store(q == 0 ? sum : hn::Add(sum, load(out, count)), out, count);
      }
    }
  }
}

void sinc_row(SincRow& task) {
  static constexpr std::array<double, max_lanes + 1> alternating = {1, -1, 1, -1, 1, -1, 1, -1, 1};
  const double nearest = std::rint(task.position);
  const double offset = task.position == nearest ? least_offset : task.position - nearest;
  const double whole = nearest - task.first;
  const double sine = std::sin(std::numbers::pi * offset) * std::numbers::inv_pi;
  const Vector numerator = hn::Set(tag, whole / 2 == std::rint(whole / 2) ? sine : -sine);
  const Vector first_distances = hn::Sub(hn::Set(tag, whole), hn::Iota(tag, 0));
  Vector left_sum = hn::Zero(tag);
  Vector right_sum = hn::Zero(tag);
  for (std::size_t j = 0; j < task.columns; j += hn::Lanes(tag)) {
    const std::size_t count = std::min(hn::Lanes(tag), task.columns - j);
    const Vector distance =
        hn::Add(hn::Sub(first_distances, hn::Set(tag, static_cast<double>(j))), hn::Set(tag, offset));
    const Vector sinc = hn::Div(hn::Mul(numerator, hn::LoadU(tag, &alternating[j % 2])), distance);
    left_sum = hn::MulAdd(load(task.node_left + j, count), sinc, left_sum);
    right_sum = hn::MulAdd(load(task.node_right + j, count), sinc, right_sum);
    store(sinc, task.out + j, count);
  }
  task.left_sum = hn::GetLane(hn::SumOfLanes(tag, left_sum));
  task.right_sum = hn::GetLane(hn::SumOfLanes(tag, right_sum));
}

}  // namespace sincconv::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::internal {

void vector_sinc_sums(InstructionSet set, const SincSums& task) { SINCCONV_DISPATCH_TO(set, sinc_sums)(task); }
void vector_sinc_row(InstructionSet set, SincRow& task) { SINCCONV_DISPATCH_TO(set, sinc_row)(task); }

}  // namespace sincconv::internal
#endif
