#include "lower/primal.hpp"

#include <algorithm>

namespace sincconv::reader {

std::optional<PrimalPart> find_primal(const Graph& graph, const Document& document, const internal::System& system,
                                      std::span<const Id> slopes) {
  // The pattern must show every dependence, with one entry for each slope.
  if (document.companions == 0 || system.complex || !system.functionals.empty() || !system.switched.empty()) return {};
  const std::size_t unknowns = system.unknowns;
  std::vector<std::vector<std::size_t>> uses(system.states());
  for (const internal::JacobianEntry& entry : system.pattern) uses[entry.row].push_back(entry.column);

  std::vector<char> derived(system.states());
  const auto is_derived = [&](std::size_t row) {
    return std::ranges::any_of(uses[row], [&](std::size_t state) { return derived[state] != 0; });
  };
  std::fill_n(derived.data() + (document.unknowns - document.companions), document.companions, 1);
  for (std::size_t s = unknowns; s < derived.size(); ++s) derived[s] = static_cast<char>(is_derived(s));

  PrimalPart part;
  std::vector<char> primal(system.states());
  const auto take = [&](std::size_t row) {
    part.rows.push_back(row);
    for (const std::size_t state : uses[row]) primal[state] = 1;
  };
  for (std::size_t r = 0; r < unknowns; ++r) {
    if (!is_derived(r)) take(r);
  }
  for (std::size_t s = primal.size(); s-- > unknowns;) {
    if (primal[s] != 0) take(s);
  }
  std::ranges::sort(part.rows);
  for (std::size_t s = 0; s < primal.size(); ++s) {
    if (primal[s] != 0) part.states.push_back(s);
  }
  const auto own = std::span(primal).first(document.unknowns - document.companions);
  if (part.rows.size() != part.states.size() || std::ranges::count(own, 0) > 0) return {};

  std::vector<Id> by_others;
  for (std::size_t e = 0; e < slopes.size(); ++e) {
    if (primal[system.pattern[e].column] == 0) by_others.push_back(slopes[e]);
  }
  const auto is_other = [&](Id id) { return graph[id].op == Op::state && primal[graph[id].index] == 0; };
  if (std::ranges::any_of(graph.reachable(by_others), is_other)) return {};
  return part;
}

}  // namespace sincconv::reader
