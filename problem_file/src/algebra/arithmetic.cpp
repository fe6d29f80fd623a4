#include "algebra/arithmetic.hpp"

#include <algorithm>

#include "algebra/ball.hpp"
#include "sincconv/internal/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/arithmetic.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sincconv::reader::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t max_lanes = hn::MaxLanes(hn::CappedTag<double, 8>());

/// Calls body(k) for vectors that cover `count` values. A last, partial one is moved back so that it ends with them.
/// Values that are computed twice come out the same, since no step overwrites its operands.
template <std::size_t Lanes, class Body>
HWY_INLINE void for_vectors(std::size_t count, const Body& body) {
  const std::size_t last = count - Lanes;
  for (std::size_t k = 0; k < last; k += Lanes) body(k);
  body(last);
}

Register second_of(const Instruction& step) { return step.b == no_node ? step.a : step.b; }

template <std::size_t Lanes>
std::size_t run_with(std::span<const Instruction> steps, RealRegisters r) {
  if constexpr (Lanes > 1) {
    if (r.count < Lanes) return run_with<Lanes / 2>(steps, r);
  }
  const hn::CappedTag<double, Lanes> tag;
  std::size_t done = 0;
  for (; done < steps.size() && is_arithmetic(steps[done]); ++done) {
    const Instruction& step = steps[done];
    const double* const a = r.values + step.a * r.capacity;
    const double* const b = r.values + second_of(step) * r.capacity;
    double* const out = r.values + step.out * r.capacity;
    const Op op = step.operation.op;
    for_vectors<Lanes>(r.count, [=](std::size_t k) HWY_ATTR {
      const auto x = hn::LoadU(tag, a + k);
      const auto y = hn::LoadU(tag, b + k);
      hn::StoreU(op == Op::add ? hn::Add(x, y) : op == Op::subtract ? hn::Sub(x, y) : hn::Mul(x, y), tag, out + k);
    });
  }
  return done;
}

template <std::size_t Lanes>
std::size_t bound_with(std::span<const Instruction> steps, RealRegisters r, double* errors, double* tangents) {
  if constexpr (Lanes > 1) {
    if (r.count < Lanes) return bound_with<Lanes / 2>(steps, r, errors, tangents);
  }
  const hn::CappedTag<double, Lanes> tag;
  std::size_t done = 0;
  for (; done < steps.size() && is_arithmetic(steps[done]); ++done) {
    const Instruction& step = steps[done];
    const std::size_t a = step.a * r.capacity;
    const std::size_t b = second_of(step) * r.capacity;
    const std::size_t out = step.out * r.capacity;
    const bool product = step.operation.op != Op::add && step.operation.op != Op::subtract;
    const double sign = step.operation.op == Op::add ? 1 : -1;
    for_vectors<Lanes>(r.count, [=](std::size_t k) HWY_ATTR {
      const auto by_a = product ? hn::LoadU(tag, r.values + b + k) : hn::Set(tag, 1.0);
      const auto by_b = product ? hn::LoadU(tag, r.values + a + k) : hn::Set(tag, sign);
      const auto own = hn::Mul(hn::Set(tag, own_rounding(Op::add)), hn::Abs(hn::LoadU(tag, r.values + out + k)));
      const auto first = hn::MulAdd(hn::Abs(by_a), hn::LoadU(tag, errors + a + k), own);
      hn::StoreU(hn::MulAdd(hn::Abs(by_b), hn::LoadU(tag, errors + b + k), first), tag, errors + out + k);
      const auto tangent = hn::Mul(by_a, hn::LoadU(tag, tangents + a + k));
      hn::StoreU(hn::MulAdd(by_b, hn::LoadU(tag, tangents + b + k), tangent), tag, tangents + out + k);
    });
  }
  return done;
}

}  // namespace

std::size_t run(std::span<const Instruction> steps, RealRegisters registers) {
  return run_with<max_lanes>(steps, registers);
}

std::size_t bound(std::span<const Instruction> steps, RealRegisters registers, double* errors, double* tangents) {
  return bound_with<max_lanes>(steps, registers, errors, tangents);
}

}  // namespace sincconv::reader::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sincconv::reader {

std::size_t run_arithmetic(std::span<const Instruction> steps, RealRegisters registers) {
  static const auto chosen = SINCCONV_DISPATCH(run);
  return chosen(steps, registers);
}

std::size_t bound_arithmetic(std::span<const Instruction> steps, RealRegisters registers, double* errors,
                             double* tangents) {
  static const auto chosen = SINCCONV_DISPATCH(bound);
  return chosen(steps, registers, errors, tangents);
}

}  // namespace sincconv::reader
#endif
