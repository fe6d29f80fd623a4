// Stenger's weights F(A), with F(z) = f̂(1/z) (T. Okayama, arXiv:2507.12406, section 4).
#pragma once

#include <span>

#include "sincconv/internal/kernel_terms.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {

/// Adds exp(−delay·A⁻¹)·Re F(A) for the sum of the undelayed `terms`. Throws KernelError.
void add_stenger_weights(const SincNodes& nodes, double length, std::span<const KernelTerm> terms, double delay,
                         std::span<double> out);

}  // namespace sincconv::internal
