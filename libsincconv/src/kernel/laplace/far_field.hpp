// What a transform does for large real s.
#pragma once

#include "kernel/profile/sampling.hpp"
#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::internal {

/// The real part of the transform at real s. The sampler refers to `transform`.
Sampler on_real_axis(const Transform& transform);

struct FarField {
  double limit = 0;      ///< of the real part: the weight of an impulse at lag 0
  double largest_s = 0;  ///< beyond it the expression overflows or cancels
};

/// Throws KernelError if the transform grows with s.
FarField far_field(const Transform& transform, double length);

}  // namespace sincconv::internal
