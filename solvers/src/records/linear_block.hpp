// The linear block of a system whose other equations only say what some unknowns are, as V = ocv(q) − a − b does.
#pragma once

#include <memory>

#include "sincconv/internal/system.hpp"

namespace sincconv::internal {

/// The system without those unknowns, which its outputs work out when they are asked for. Null unless that is linear
/// with constant coefficients, and the whole is not. The system must be self-contained and real.
std::shared_ptr<const System> linear_block(std::shared_ptr<const System> whole);

}  // namespace sincconv::internal
