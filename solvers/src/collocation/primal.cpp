#include "collocation/primal.hpp"

#include <algorithm>

namespace sincconv::internal {

PrimalSolver::PrimalSolver(const Context& context)
    : whole_(context.layout),
      layout_(*whole_.primal),
      evaluator_(layout_.system.evaluator()),
      newton_(layout_, *evaluator_, context.stats, solver_for(layout_)),
      floors_(layout_.states) {
  memory_.weights.resize(layout_.groups.size());
}

NewtonOutcome PrimalSolver::solve(const Times& times, const PanelMemory& memory, NewtonSettings settings,
                                  Matrix& values) {
  const std::size_t n = values.rows();
  const std::vector<std::size_t>& places = whole_.system.primal->states;
  for (std::size_t g = 0; g < layout_.groups.size(); ++g) memory_.weights[g] = memory.weights[whole_.primal_groups[g]];
  memory_.past.reshape(n, layout_.terms);
  for (std::size_t k = 0; k < layout_.terms; ++k)
    std::copy_n(memory.past.column(places[layout_.memory(k)] - whole_.unknowns), n, memory_.past.column(k));
  values_.reshape(n, layout_.columns());
  for (std::size_t s = 0; s < layout_.states; ++s) {
    std::copy_n(values.column(places[s]), n, values_.column(s));
    floors_[s] = settings.floors.empty() ? 0 : settings.floors[places[s]];
  }
  settings.floors = floors_;
  constexpr double margin = 0.3;  // the step of the whole system must find these states settled
  settings.tolerance = std::max(margin * settings.tolerance, epsilon);

  const NewtonOutcome outcome = newton_.solve(times, memory_, settings, values_);
  if (outcome != NewtonOutcome::converged || met_edge()) return outcome;
  for (std::size_t s = 0; s < layout_.states; ++s) std::copy_n(values_.column(s), n, values.column(places[s]));
  return outcome;
}

}  // namespace sincconv::internal
