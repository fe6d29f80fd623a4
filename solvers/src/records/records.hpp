// Long records without a panel for each row.
#pragma once

#include <optional>

#include "model/context.hpp"
#include "result/result.hpp"

namespace sincconv::internal {

/// Solves a linear system with constant coefficients and many breakpoints by convolving its forcing with its step
/// responses. Returns nothing if the system is not of that kind, or if the result would miss the tolerance.
std::optional<Result> solve_by_superposition(const Context& context);

}  // namespace sincconv::internal
