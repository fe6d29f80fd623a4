// The part of a system with sensitivities that is the problem itself.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "algebra/graph.hpp"
#include "read/document.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::reader {

/// Both ascend, and are equally long.
struct PrimalPart {
  std::vector<std::size_t> rows;  ///< of (R, G)
  std::vector<std::size_t> states;
};

/// Nothing unless all other equations are linear once that part is known. `slopes` are the first entries of the
/// system's pattern, which are those that vary.
std::optional<PrimalPart> find_primal(const Graph& graph, const Document& document, const internal::System& system,
                                      std::span<const Id> slopes);

}  // namespace sincconv::reader
