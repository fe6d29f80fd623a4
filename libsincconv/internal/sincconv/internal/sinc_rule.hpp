#pragma once

#include <memory>

#include "sincconv/internal/panel.hpp"
#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {

/// Sinc interpolation on the given nodes, for a panel that starts at a singularity of unknown form.
SINCCONV_API std::shared_ptr<const Rule> sinc_rule(SincNodes nodes);

}  // namespace sincconv::internal
