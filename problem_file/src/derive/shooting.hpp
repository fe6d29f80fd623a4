// Boundary and terminal values, by Newton's method on the initial values that they stand in for.
#pragma once

#include <memory>

#include "lower/lowering.hpp"

namespace sincconv::reader {

/// The lowered system, with a driver that meets the document's conditions. `owner` keeps the text of the bodies alive.
/// Throws InputError.
std::shared_ptr<const internal::System> with_conditions(const Document& document, const Bodies& bodies,
                                                        const Lowered& lowered, std::shared_ptr<const void> owner);

}  // namespace sincconv::reader
