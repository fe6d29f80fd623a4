// Forward sensitivities: the equations, differentiated by parameters and solved beside the original ones.
//
// The result is a larger document, so the solver holds the derivatives to the tolerance like any other column. Its
// Jacobian is block triangular, with the original one's on each diagonal block.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "derive/premises.hpp"

namespace sincconv::reader {

struct Derivation {
  /// The bodies that make `document` the derivation for these bodies of the original. Nothing if it must be derived
  /// anew. Throws InputError.
  [[nodiscard]] std::optional<Bodies> bodies_for(const Document& original, const Bodies& bodies) const;

  std::shared_ptr<const Document> document;
  std::optional<Premises> premises{};  ///< if it may hold for other values
};

/// The document with the further outputs dy/dp, for each of these columns y and each parameter p in turn. The values
/// of the parameters take part, as in deciding which derivative is the highest. The document and the bodies must
/// outlive the result. Throws InputError.
Derivation with_sensitivities(const Document& document, const Bodies& bodies, std::span<const std::size_t> parameters,
                              std::span<const std::size_t> columns);

/// The definitions of the document's columns.
std::vector<std::size_t> columns_of(const Document& document);

}  // namespace sincconv::reader
