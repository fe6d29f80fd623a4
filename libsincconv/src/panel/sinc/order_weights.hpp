#pragma once

#include "sincconv/internal/matrix.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {

/// See Rule::log_power_weights.
void sinc_log_power_weights(const SincNodes& nodes, double order, Matrix& out);

}  // namespace sincconv::internal
