// The operations of which expressions are made, and their values.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "sincconv/table.hpp"
#include "sincconv/types.hpp"

namespace sincconv::reader {

class InverseTransform;
class MittagLeffler;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// The operands are called a and b. Those that compare (step, sign, floor, min, max) look at real parts.
enum class Op : std::uint8_t {
  constant,  ///< value
  time,      ///< t − root − a, where a is optional and the root is value.real() + value.imag(), unrounded
  state,     ///< component `index` of (z, v), or the variable s of a transform
  kernel,    ///< definition `index` used as a kernel: a transform, or a table whose interpolant is a
  add,
  subtract,
  multiply,
  divide,
  gate,   ///< a·b, and 0 where a is 0 even if b is not finite
  power,  ///< a^b
  raise,  ///< a^value
  exp,
  expm1,
  log,  ///< of a; the optional b is a − 1 without its rounding
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  abs,
  sign,
  step,
  floor,
  min,
  max,
  gamma,
  digamma,
  erf,
  erfc,
  erfcx,
  besselj,            ///< of order `value`
  besseli,            ///< likewise
  mittag_leffler,     ///< with the parameters (value.real(), value.imag())
  inverse_transform,  ///< number `index` of its graph, at the real part of a
  re,
  im,
  conj,
  table_row,    ///< the row whose piece holds at a; NaN outside the table
  table_time,   ///< the time of row a
  table_value,  ///< derivative `index` of the piece of row a, at the distance b from its start
};

/// Whether the value is constant between jumps.
constexpr bool is_switch(Op op) { return op == Op::sign || op == Op::step || op == Op::floor || op == Op::table_row; }

struct Operation {
  Op op = Op::constant;
  std::uint32_t index = 0;
  Complex value = 0;
  const Table* table = nullptr;
  const MittagLeffler* function = nullptr;

  /// What a real constant, or the root of a time, lacks of its value in exact arithmetic on the numbers as typed.
  double low = 0;

  const InverseTransform* inverse = nullptr;
};

/// out[k] = operation(a[k], b[k]) for k < count. `b` is null if there is no such operand, and `out` overlaps neither.
/// Leaves, which have no value of their own, give NaN.
void apply(const Operation& operation, const double* a, const double* b, double* out, std::size_t count);
void apply(const Operation& operation, const Complex* a, const Complex* b, Complex* out, std::size_t count);

/// Two times whose relative distance is below this are the same breakpoint, computed in two ways.
constexpr double time_resolution = 4 * std::numeric_limits<double>::epsilon();

/// Op::time at `origin`. It is exactly 0 at its own root, so that an offset of any size can be added.
inline double time_since(const Operation& time, double origin, double shift) {
  const double distance = ((origin - time.value.real()) - shift) - time.value.imag();
  return std::abs(distance) <= time_resolution * std::max(std::abs(origin), std::abs(shift)) ? 0 : distance;
}

}  // namespace sincconv::reader
