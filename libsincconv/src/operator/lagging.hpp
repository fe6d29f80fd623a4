#pragma once

#include <memory>

#include "operator/convolution.hpp"

namespace sincconv::internal {

/// The same convolution, `delay` later, on panels that need not end where the delay brings a breakpoint back. It costs
/// several times what `delayed` does.
std::unique_ptr<Convolution> lagging(std::unique_ptr<Convolution> convolution, double delay);

}  // namespace sincconv::internal
