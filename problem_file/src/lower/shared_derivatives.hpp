// Equations that cannot be solved for their highest derivatives, because they hold them only in fewer combinations.
//
// A capacitor between two nodes gives C·(a′ − b′) in the equations of both. Then a − b is the differential unknown, and
// b an algebraic one. In general, each null vector of the matrix of those combinations lowers one unknown's order.
#pragma once

#include <vector>

#include "lower/memory.hpp"

namespace sincconv::reader {

/// Changes the unknowns of such equations, and returns whether it did. Some memory terms are then unused.
bool separate_shared_derivatives(Graph& graph, Memory& memory, std::vector<Id>& equations, std::vector<Id>& outputs);

}  // namespace sincconv::reader
