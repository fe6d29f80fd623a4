// The convolution matrix of any kernel on Sinc nodes, free of Eigen.
#pragma once

#include <span>

#include "sincconv/internal/sinc_nodes.hpp"
#include "sincconv/kernel.hpp"

namespace sincconv::internal {

/// The paper's grid: at most n nodes on each side, with the step for a strip of half-width d (0 means 1.57 for DE and
/// 3.14 for SE). Stenger's truncation keeps fewer nodes at the end that has the larger exponent.
SINCCONV_API SincNodes paper_nodes(Map map, int n, double d, double left_exponent = 1, double right_exponent = 1);

/// The weights of the real part of `kernel` on an interval of the given length, column-major. Throws KernelError.
SINCCONV_API void sinc_weights(const SincNodes& nodes, double length, const Kernel& kernel, Weights weights,
                               std::span<double> out);

}  // namespace sincconv::internal
