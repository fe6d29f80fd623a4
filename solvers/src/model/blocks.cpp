#include "model/blocks.hpp"

#include <algorithm>
#include <limits>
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
    own.reserve(layout.row(r).size());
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

/// Tarjan's strongly connected components of the unknowns. Each is complete after all that it depends on.
class Components {
 public:
  Components(const Lists& uses, const std::vector<std::size_t>& row_of)
      : uses_(uses), row_of_(row_of), depths_(row_of.size()) {
    blocks.reserve(row_of.size());
    for (std::size_t k = 0; k < row_of.size(); ++k) visit(k);
  }

  std::vector<Block> blocks;

 private:
  static constexpr std::size_t done = std::numeric_limits<std::size_t>::max();

  /// The least depth that the unknown reaches among the open ones.
  std::size_t visit(std::size_t k) {
    if (depths_[k] > 0) return depths_[k];
    open_.push_back(k);
    std::size_t least = depths_[k] = open_.size();
    for (const std::size_t other : uses_[row_of_[k]]) least = std::min(least, visit(other));
    if (least < depths_[k]) return least;
    Block& block = blocks.emplace_back();
    for (; open_.size() >= least; open_.pop_back()) {
      depths_[open_.back()] = done;
      block.unknowns.push_back(open_.back());
      block.rows.push_back(row_of_[open_.back()]);
    }
    std::ranges::sort(block.unknowns);
    std::ranges::sort(block.rows);
    return done;
  }

  const Lists& uses_;
  const std::vector<std::size_t>& row_of_;
  std::vector<std::size_t> open_;
  std::vector<std::size_t> depths_;  // in `open_`, from 1; 0 before the visit
};

}  // namespace

std::vector<Block> find_blocks(const Layout& layout) {
  const std::size_t count = layout.unknowns;
  const Lists uses = dependencies(layout);
  std::vector<std::size_t> row_of(count, count);
  std::vector<char> seen;
  for (std::size_t row = 0; row < count; ++row) {
    seen.assign(count, 0);
    if (!match(uses, row, row_of, seen)) return {};
  }
  return Components(uses, row_of).blocks;
}

}  // namespace sincconv::internal
