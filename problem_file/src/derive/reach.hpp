// Which unknowns a parameter can change. The others need no companion.
#pragma once

#include <cstddef>
#include <vector>

#include "derive/draft.hpp"

namespace sincconv::reader {

/// As many of the one as of the other are marked.
struct Reach {
  std::vector<char> unknowns;
  std::vector<char> equations;
};

/// The equations that are left out hold neither the parameter nor a marked unknown, so they settle the other unknowns
/// by themselves.
Reach reach_of(const Draft& draft, const std::vector<Syntax>& expanded_equations, std::size_t parameter);

}  // namespace sincconv::reader
