// Warnings of what a problem file may say, but probably does not mean.
#pragma once

#include <cstddef>
#include <set>

#include "read/names.hpp"

namespace sincconv::reader {

/// A `history` that no delay and no integral from before the start reads, and ∗ between two functions of time.
/// `histories_read` holds the unknowns whose history the lowering has used.
void warn_of_doubts(const Document& document, const Bodies& bodies, const std::set<std::size_t>& histories_read);

}  // namespace sincconv::reader
