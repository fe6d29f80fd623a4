// Switches on the unknowns, as events.
#pragma once

#include "derive/draft.hpp"

namespace sincconv::reader {

/// Puts a hidden unknown in place of each step or sign of the unknowns, with hidden events that set it. The rules for
/// events then give the derivatives. False, with the draft as it was, if there is no such switch or an order is not
/// whole.
bool add_modes(Draft& draft);

}  // namespace sincconv::reader
