// Warnings of what a problem file may say, but probably does not mean.
#pragma once

#include "read/names.hpp"

namespace sincconv::reader {

/// A `history` that no delay and no integral from before the start reads, and ∗ between two functions of time.
void warn_of_doubts(const Document& document, const Bodies& bodies);

}  // namespace sincconv::reader
