// The general form, compiled from nodes of a graph.
#pragma once

#include <memory>
#include <vector>

#include "algebra/features.hpp"
#include "lower/events.hpp"
#include "lower/memory.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::reader {

/// `equations` holds R and then G. Adds the exact, sparse Jacobian and the markers.
std::shared_ptr<const internal::System> compile_system(Graph& graph, const Memory& memory,
                                                       const std::vector<Id>& equations, const std::vector<Id>& outputs,
                                                       const std::vector<LoweredEvent>& events, Features features);

}  // namespace sincconv::reader
