// The block-triangular form of the equations: which unknowns have to be found together, and in what order.
#pragma once

#include <cstddef>
#include <vector>

namespace sincconv::internal {

struct Layout;

/// As many equations as unknowns, both ascending.
struct Block {
  std::vector<std::size_t> rows{};
  std::vector<std::size_t> unknowns{};
};

/// The smallest blocks such that each depends on earlier ones alone, directly or through memory terms. There are none
/// if no equation can be given to each unknown.
std::vector<Block> find_blocks(const Layout& layout);

}  // namespace sincconv::internal
