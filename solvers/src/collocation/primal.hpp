// Newton's iterations on a problem with sensitivities are spent on the problem itself, its primal part. Once that is
// solved on a panel, one step of the whole system finds the sensitivities, whose equations are linear.
#pragma once

#include <memory>

#include "collocation/newton.hpp"
#include "model/context.hpp"

namespace sincconv::internal {

class PrimalSolver {
 public:
  /// The system must be nonlinear, and have a System::primal.
  explicit PrimalSolver(const Context& context);

  /// `values` is that of the whole system, and brings a guess of the states. If this converges inside the domain of the
  /// equations, it replaces the primal ones.
  NewtonOutcome solve(const Times& times, const PanelMemory& memory, NewtonSettings settings, Matrix& values);

  /// After a solve, whether the domain of the equations held it back.
  [[nodiscard]] bool met_edge() const { return !newton_.violations().empty(); }

 private:
  const Layout& whole_;
  const Layout& layout_;
  std::unique_ptr<Evaluator> evaluator_;
  Newton newton_;
  PanelMemory memory_;
  Matrix values_;
  std::vector<double> floors_;
};

}  // namespace sincconv::internal
