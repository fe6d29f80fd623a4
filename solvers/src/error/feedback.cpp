#include "error/feedback.hpp"

#include <cstddef>
#include <vector>

namespace sincconv::internal {

bool has_integral_feedback(const Layout& layout, const MemoryTerms& memory) {
  if (layout.is_large() || layout.has_first_kind())
    return true;  // there the search would be slow, or the links unknown
  // An unknown may depend on every state of each equation that holds it, and a memory term depends on its integrand's.
  std::vector<std::vector<std::size_t>> sources(layout.states);
  for (std::size_t r = 0; r < layout.states; ++r) {
    for (const Layout::Entry& source : layout.row(r)) {
      if (r >= layout.unknowns) sources[r].push_back(source.column);
      for (const Layout::Entry& held : layout.row(r)) {
        if (r < layout.unknowns && held.column < layout.unknowns) sources[held.column].push_back(source.column);
      }
    }
  }
  for (std::size_t k = 0; k < layout.terms; ++k) {
    if (memory[layout.group_of[k]].traits().only_impulses) continue;
    std::vector<bool> reached(layout.states);
    for (std::vector<std::size_t> open = sources[layout.memory(k)]; !open.empty();) {
      const std::size_t state = open.back();
      open.pop_back();
      if (state == layout.memory(k)) return true;
      if (!reached[state]) open.insert(open.end(), sources[state].begin(), sources[state].end());
      reached[state] = true;
    }
  }
  return false;
}

}  // namespace sincconv::internal
