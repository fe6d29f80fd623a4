#pragma once

#include "collocation/memory_terms.hpp"
#include "model/layout.hpp"

namespace sincconv::internal {

/// Whether some integral can act on its own integrand. If only impulses do, no panel can damp a mode that should grow.
bool has_integral_feedback(const Layout& layout, const MemoryTerms& memory);

}  // namespace sincconv::internal
