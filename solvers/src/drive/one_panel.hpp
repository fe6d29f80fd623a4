// Collocation on a single Sinc panel over the whole interval.
#pragma once

#include <span>

#include "model/context.hpp"
#include "result/result.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {

/// On the paper's grids, of the size asked for or growing until two agree. Throws KernelError.
Result solve_on_one_panel(const Context& context);

/// With a given convolution matrix in place of every kernel.
Result solve_with_weights(const Context& context, const SincNodes& nodes, std::span<const double> weights);

}  // namespace sincconv::internal
