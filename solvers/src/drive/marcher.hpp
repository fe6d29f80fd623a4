// The marching loop: the controller proposes a panel, the stepper tries it, and the controller decides.
#pragma once

#include <span>

#include "drive/pass.hpp"
#include "model/context.hpp"

namespace sincconv::internal {

/// One pass over the interval. Throws KernelError.
Pass march(const Context& context, const Effort& effort, std::span<const double> waypoints);

}  // namespace sincconv::internal
