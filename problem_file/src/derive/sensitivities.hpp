// Forward sensitivities: the equations, differentiated by parameters and solved beside the original ones.
//
// The result is a larger document, so the solver holds the derivatives to the tolerance like any other column. Its
// Jacobian is block triangular, with the original one's on each diagonal block.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "read/names.hpp"

namespace sincconv::reader {

/// The document with the further outputs dy/dp, for each of these columns y and each parameter p in turn. It holds for
/// the given values of the parameters only, since those decide which derivative is the highest. Throws InputError.
std::shared_ptr<Document> with_sensitivities(const Document& document, const Bodies& bodies,
                                             std::span<const std::size_t> parameters,
                                             std::span<const std::size_t> columns);

/// The definitions of the document's columns.
std::vector<std::size_t> columns_of(const Document& document);

}  // namespace sincconv::reader
