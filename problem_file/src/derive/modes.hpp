// Switches on the unknowns, as events.
#pragma once

#include <memory>

#include "read/names.hpp"

namespace sincconv::reader {

/// The document with a hidden unknown in place of each step or sign of the unknowns, and hidden events that set it. The
/// rules for events then give the derivatives. Null if there is no such switch, or an order is not whole. The new
/// unknowns follow the old ones, and the other definitions keep their order.
std::shared_ptr<Document> with_modes(const Document& document, const Bodies& bodies);

}  // namespace sincconv::reader
