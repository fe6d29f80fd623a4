// Real sums, products and squares are most of a program, so runs of them have vectorised loops of their own.
#pragma once

#include <cstddef>
#include <span>

#include "algebra/instruction.hpp"

namespace sincconv::reader {

inline bool is_arithmetic(const Instruction& step) {
  const Op op = step.operation.op;
  return op == Op::add || op == Op::subtract || op == Op::multiply || (op == Op::raise && step.operation.value == 2.0);
}

/// Each register has `count` values, and they start `capacity` apart.
struct RealRegisters {
  double* values;
  std::size_t capacity;
  std::size_t count;
};

// Both take the steps up to the first that is no such arithmetic, and return how many those are.

std::size_t run_arithmetic(std::span<const Instruction> steps, RealRegisters registers);

/// After they have run, carries error bounds and tangents through them: see RoundingControl. Those are laid out
/// like the values. Where a product meets 0·∞, the bound is NaN.
std::size_t bound_arithmetic(std::span<const Instruction> steps, RealRegisters registers, double* errors,
                             double* tangents);

}  // namespace sincconv::reader
