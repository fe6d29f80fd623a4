#include "model/blocks.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "model/layout.hpp"

namespace sincconv::internal {
namespace {

using Lists = std::vector<std::vector<std::size_t>>;

/// For each row of (R, G), the unknowns that it depends on.
Lists dependencies(const Layout& layout) {
  Lists uses(layout.states);
  for (std::size_t k = 0; k < layout.states; ++k) {
    const std::size_t r = (k + layout.unknowns) % layout.states;  // the memory terms first
    std::vector<std::size_t>& own = uses[r];
    for (const auto [entry, column] : layout.row(r)) {
      if (column < layout.unknowns) own.push_back(column);
      if (column >= layout.unknowns && column != r) own.insert(own.end(), uses[column].begin(), uses[column].end());
    }
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
  }
  return uses;
}

/// Finds the row an unknown, along an augmenting path.
bool match(const Lists& uses, std::size_t row, std::vector<std::size_t>& row_of, std::vector<char>& seen) {
  auto found = std::ranges::find_if(uses[row], [&](std::size_t k) { return row_of[k] == row_of.size(); });
  if (found == uses[row].end()) {
    found = std::ranges::find_if(
        uses[row], [&](std::size_t k) { return !std::exchange(seen[k], 1) && match(uses, row_of[k], row_of, seen); });
  }
  if (found != uses[row].end()) row_of[*found] = row;
  return found != uses[row].end();
}

}  // namespace

std::vector<Block> find_blocks(const Layout& layout) {
  const std::size_t count = layout.unknowns;
  const Lists uses = dependencies(layout);
  std::vector<std::size_t> row_of(count, count);
  for (std::size_t row = 0; row < count; ++row) {
    std::vector<char> seen(count);
    if (!match(uses, row, row_of, seen)) return {};
  }
  // Unknowns belong together if they reach the same ones, and a block reaches more than any that it depends on.
  std::map<std::pair<std::size_t, std::vector<bool>>, Block> by_reach;
  for (std::size_t k = 0; k < count; ++k) {
    std::vector<bool> reached(count);
    std::vector<std::size_t> met{k};
    reached[k] = true;
    for (std::size_t i = 0; i < met.size(); ++i) {
      for (const std::size_t other : uses[row_of[met[i]]]) {
        if (!reached[other]) met.push_back(other);
        reached[other] = true;
      }
    }
    Block& block = by_reach[{met.size(), std::move(reached)}];
    block.unknowns.push_back(k);
    block.rows.insert(std::ranges::upper_bound(block.rows, row_of[k]), row_of[k]);
  }
  std::vector<Block> blocks;
  blocks.reserve(by_reach.size());
  for (auto& entry : by_reach) blocks.push_back(std::move(entry.second));
  return blocks;
}

}  // namespace sincconv::internal
