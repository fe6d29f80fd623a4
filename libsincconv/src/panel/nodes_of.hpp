#pragma once

#include "sincconv/internal/panel.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {

/// Those of a rule that sinc_rule() made, and null for any other.
const SincNodes* nodes_of(const Rule& rule);

}  // namespace sincconv::internal
