#include "linear/shifted_system.hpp"

#include <algorithm>
#include <limits>

namespace sincconv::internal {

ShiftedSystem::ShiftedSystem(const Layout& layout) : layout_(layout) {
  std::vector<std::size_t> response_unknown(1);
  std::vector<std::size_t> found;  // the unknowns that the current row depends on
  constexpr auto absent = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> position(layout.unknowns, absent);
  const auto expand = [&](std::size_t row, std::size_t first_target) {
    for (const std::size_t unknown : found) position[unknown] = absent;
    found.clear();
    const auto add = [&](std::size_t unknown, std::size_t entry, std::size_t source) {
      if (position[unknown] == absent) {
        position[unknown] = found.size();
        found.push_back(unknown);
      }
      products_.push_back({first_target + position[unknown], entry, source});
    };
    for (const auto [entry, column] : layout.row(row)) {
      if (column < layout.unknowns) {
        add(column, entry, 0);
        continue;
      }
      const std::size_t k = column - layout.unknowns;
      for (std::size_t r = response_start_[k]; r < response_start_[k + 1]; ++r) add(response_unknown[r], entry, r);
    }
  };
  response_start_.push_back(1);
  product_start_.push_back(0);
  for (std::size_t k = 0; k < layout.terms; ++k) {
    expand(layout.memory(k), response_unknown.size());
    response_unknown.insert(response_unknown.end(), found.begin(), found.end());
    response_start_.push_back(response_unknown.size());
    product_start_.push_back(products_.size());
  }
  responses_.assign(response_unknown.size(), 1.0);
  for (std::size_t row = 0; row < layout.unknowns; ++row) {
    expand(row, pattern_.size());
    for (const std::size_t unknown : found) pattern_.push_back({row, unknown});
  }
}

void ShiftedSystem::assemble(std::span<const double> slopes, std::span<const Complex> shifts,
                             std::vector<Complex>& out) {
  const auto add = [&](std::size_t first, std::size_t end, std::vector<Complex>& to) {
    for (const auto& [target, entry, source] : std::span(products_).subspan(first, end - first)) {
      to[target] += slopes[entry] * responses_[source];
    }
  };
  std::fill(responses_.begin() + 1, responses_.end(), 0.0);
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    add(product_start_[k], product_start_[k + 1], responses_);
    for (std::size_t r = response_start_[k]; r < response_start_[k + 1]; ++r) {
      responses_[r] = times(responses_[r], shifts[layout_.group_of[k]]);
    }
  }
  out.assign(pattern_.size(), 0.0);
  add(product_start_.back(), products_.size(), out);
}

}  // namespace sincconv::internal
