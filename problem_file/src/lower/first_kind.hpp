// Abel's inversion of equations of the first kind whose right side has kinks or jumps:
//
//     I(G, a) = f    becomes    G = I(f′, 1 − a) + Σ jump · (t − time)^−a/Γ(1 − a),
//
// where f(start) is the first jump. Marching the equation as written would differentiate the rounding errors of f on
// the tiny panels that follow each kink. For a ≥ 1, f is first differentiated ⌊a⌋ times.
#pragma once

#include <vector>

#include "lower/memory.hpp"

namespace sincconv::reader {

/// Rewrites those residuals for which this is sure to be right, and returns whether there were any.
bool invert_first_kind(Graph& graph, Memory& memory, std::vector<Id>& residuals);

}  // namespace sincconv::reader
