// Sums over many unknowns that many equations share, as a mean field is. They make the Jacobian dense, unless they
// become unknowns themselves.
#pragma once

#include <memory>
#include <vector>

#include "lower/system.hpp"

namespace sincconv::reader {

/// As compile_system. If there are such sums, System::sparser() has a further unknown for each.
std::shared_ptr<const internal::System> compile_with_shared_sums(Graph& graph, Memory& memory,
                                                                 const std::vector<Id>& equations,
                                                                 const std::vector<Id>& outputs,
                                                                 const std::vector<LoweredEvent>& events,
                                                                 Features features);

}  // namespace sincconv::reader
