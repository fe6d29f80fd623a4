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
  for (std::size_t row = 0; row < layout.unknowns; ++row) {
    expand(row, pattern_.size());
    for (const std::size_t unknown : found) pattern_.push_back({row, unknown});
  }
}

void ShiftedSystem::assemble(std::span<const double> slopes, std::span<const Complex> shifts,
                             std::vector<Complex>& out) const {
  out.assign(pattern_.size() + response_start_.back(), 0.0);
  Complex* const responses = out.data() + pattern_.size();  // the number 1, then the entries of V row by row
  responses[0] = 1;
  const auto add = [&](std::size_t first, std::size_t end, Complex* to) {
    for (const auto& [target, entry, source] : std::span(products_).subspan(first, end - first)) {
      to[target] += slopes[entry] * responses[source];
    }
  };
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    add(product_start_[k], product_start_[k + 1], responses);
    for (std::size_t r = response_start_[k]; r < response_start_[k + 1]; ++r) {
      responses[r] = times(responses[r], shifts[layout_.group_of[k]]);
    }
  }
  add(product_start_.back(), products_.size(), out.data());
  out.resize(pattern_.size());
}

}  // namespace sincconv::internal
