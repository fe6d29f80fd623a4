// Equations of the first kind, differentiated until they are of the second.
//
// Collocation on k ∗ G = f is unstable where k(0) = 0, loses most digits where f has kinks, and can damp a growing
// solution unnoticed. If f starts from 0 and has no jump, the equation is equivalent to k(0)·G + k′ ∗ G = f′, which has
// none of these faults.
#pragma once

#include "lower/memory.hpp"

namespace sincconv::reader {

/// Replaces the residual by a derivative if it is such an equation. Tells whether it did.
bool differentiate_first_kind(Graph& graph, Memory& memory, Id& residual);

}  // namespace sincconv::reader
