#include "loops.hpp"

#include "sincconv/internal/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "loops.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::baselines::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, block>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;

HWY_INLINE Vector at(const double* x, std::size_t i) { return hn::LoadU(tag, x + i); }
HWY_INLINE Vector all(double a) { return hn::Set(tag, a); }
HWY_INLINE double total(Vector sums) { return hn::GetLane(hn::SumOfLanes(tag, sums)); }

void linear_sum(std::size_t n, double a, const double* x, double b, const double* y, double* z) {
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) {
    hn::StoreU(hn::MulAdd(all(a), at(x, i), hn::Mul(all(b), at(y, i))), tag, z + i);
  }
}

void scale(std::size_t n, double a, const double* x, double* z) {
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) hn::StoreU(hn::Mul(all(a), at(x, i)), tag, z + i);
}

void fill(std::size_t n, double a, double* z) {
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) hn::StoreU(all(a), tag, z + i);
}

double sum(std::size_t n, const double* x) {
  Vector sums = all(0);
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) sums = hn::Add(sums, at(x, i));
  return total(sums);
}

double dot(std::size_t n, const double* x, const double* y) {
  Vector sums = all(0);
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) sums = hn::MulAdd(at(x, i), at(y, i), sums);
  return total(sums);
}

double weighted_squares(std::size_t n, const double* x, const double* y) {
  Vector sums = all(0);
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) {
    const Vector product = hn::Mul(at(x, i), at(y, i));
    sums = hn::MulAdd(product, product, sums);
  }
  return total(sums);
}

void weighted_sum(std::size_t n, double a, const double* x, double b, const double* w, const double* y, double* z) {
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) {
    hn::StoreU(hn::MulAdd(hn::Mul(all(b), at(w, i)), at(y, i), hn::Mul(all(a), at(x, i))), tag, z + i);
  }
}

void damp(std::size_t n, double a, const double* x, const double* y, double* d, double* z) {
  for (std::size_t i = 0; i < n; i += hn::Lanes(tag)) {
    const Vector damping = hn::Div(all(1), hn::MulAdd(all(a), at(x, i), all(1)));
    hn::StoreU(damping, tag, d + i);
    hn::StoreU(hn::Mul(hn::Mul(all(a), damping), at(y, i)), tag, z + i);
  }
}

}  // namespace

Loops make_loops() { return {linear_sum, scale, fill, sum, dot, weighted_squares, weighted_sum, damp}; }

}  // namespace sincconv::baselines::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::baselines {

const Loops& loops() {
  static const Loops chosen = SINCCONV_DISPATCH(make_loops)();
  return chosen;
}

}  // namespace sincconv::baselines
#endif
