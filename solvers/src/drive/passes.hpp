#pragma once

#include "model/context.hpp"
#include "result/result.hpp"

namespace sincconv::internal {

/// Marches, and marches again with more effort until the global error estimate meets the tolerance or stops falling.
/// Throws KernelError.
Result solve_by_marching(const Context& context);

}  // namespace sincconv::internal
