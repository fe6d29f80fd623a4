#include "model/layout.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sincconv/internal/memory_operator.hpp"

namespace sincconv::internal {

double System::shift_at(double time) const {
  const auto near = std::ranges::lower_bound(displacements, time - rounding(time), {}, &Displacement::time);
  return near != displacements.end() && near->time <= time + rounding(time) ? near->shift + (near->time - time) : 0;
}

bool falls_just_short(double t, double later, Interval interval) {
  constexpr double unnoticeable = 1e-12;  // of the interval
  return later - t <= std::min(2 * epsilon * std::abs(t), unnoticeable * interval.length());
}

void Layout::split_kernels(Store& store) {
  for (Group& group : groups) group.kernel = with_impulses_split(group.kernel, system.interval.length(), store);
}

bool Layout::has_first_kind() const {
  if (found_first_kind) return true;
  std::vector<bool> direct_rows(unknowns);
  std::vector<bool> direct_columns(unknowns);
  for (const JacobianEntry& entry : system.pattern) {
    if (entry.row < unknowns && entry.column < unknowns) direct_rows[entry.row] = direct_columns[entry.column] = true;
  }
  return std::ranges::count(direct_rows, false) + std::ranges::count(direct_columns, false) > 0;
}

bool Layout::is_implicit() const {
  return !system.linear && std::ranges::any_of(system.pattern, [&](const JacobianEntry& entry) {
    return entry.row < unknowns && entry.column < unknowns && !entry.constant;
  });
}

Layout::Layout(const System& source)
    : system(source),
      unknowns(source.unknowns),
      terms(source.memory.size()),
      states(source.states()),
      outputs(source.outputs),
      entries(source.pattern.size()),
      row_start(states + 1) {
  for (const JacobianEntry& entry : system.pattern) ++row_start[entry.row];
  std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());
  for (std::size_t e = entries.size(); e-- > 0;) {
    entries[--row_start[system.pattern[e].row]] = {e, system.pattern[e].column};
  }

  functional.resize(terms);
  for (const Functional& term : system.functionals) functional[term.term] = true;

  group_of.reserve(terms);
  for (std::size_t k = 0; k < terms; ++k) {
    const Kernel& kernel = system.memory[k].kernel;
    auto group = std::find_if(groups.begin(), groups.end(), [&](const Group& g) { return g.kernel == kernel; });
    if (group == groups.end()) group = groups.insert(group, {kernel, {}});
    group->terms.push_back(k);
    group_of.push_back(static_cast<std::size_t>(group - groups.begin()));

    const auto uses = row(memory(k));
    const auto in_last_run = [&](const Entry& entry) { return entry.column >= memory(runs.back().first); };
    if (k == 0 || runs.back().group != group_of[k] || std::any_of(uses.begin(), uses.end(), in_last_run)) {
      runs.push_back({group_of[k], k, k});
    }
    ++runs.back().end;
    nested = nested || std::any_of(uses.begin(), uses.end(), [&](const Entry& e) { return e.column >= unknowns; });
  }

  if (system.primal) primal = std::make_unique<const Layout>(*system.primal->system);
  for (std::size_t g = 0; primal && g < primal->groups.size(); ++g) {
    primal_groups.push_back(group_of[system.primal->states[primal->memory(primal->groups[g].terms[0])] - unknowns]);
  }

  constexpr std::size_t worth_parting = 3;  // unknowns; fewer are factored faster than parted
  if (system.has_sensitivities || (unknowns >= worth_parting && !is_large())) blocks = find_blocks(*this);
  if (blocks.size() == 1) blocks.clear();
  if (std::ranges::any_of(blocks, [](const Block& block) { return block.rows.size() > most_dense_unknowns; }))
    blocks.clear();
}

}  // namespace sincconv::internal
