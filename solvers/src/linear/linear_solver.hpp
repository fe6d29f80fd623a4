// The linear system of one Newton step on a panel.
//
// The memory terms are eliminated in order, δvₖ = gapₖ + Wₖ δGₖ, which leaves a system for δz alone.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "linear/jacobian.hpp"
#include "linear/panel_memory.hpp"

namespace sincconv::internal {

/// The equations of a panel, linearised. `change` has a column for each state.
struct Linearisation {
  const Layout& layout;
  const Jacobian& jacobian;
  const PanelMemory& memory;

  /// Given δz and the gaps in `change`, replaces the gaps by δv. `integrands` receives δG.
  void propagate(Matrix& change, Matrix& integrands) const;
};

/// A size by which to scale, or 1 if it is so extreme that products with it could overflow.
inline double as_unit(double size) { return size > 1e-100 && size < 1e100 ? size : 1; }

class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// `sizes` holds a typical size of each state, for scaling. False if the system is singular.
  virtual bool factor(const Linearisation& system, std::span<const double> sizes) = 0;

  /// Replaces δR, one column after another, by the δz that causes it when there are no gaps.
  virtual void solve(const Linearisation& system, double* columns) = 0;

  /// Whether solve() is exact up to rounding.
  [[nodiscard]] virtual bool is_direct() const = 0;
};

/// That of the following which suits the layout.
std::unique_ptr<LinearSolver> solver_for(const Layout& layout);

/// Factors the whole (nodes × unknowns)² matrix.
std::unique_ptr<LinearSolver> dense_solver(const Layout& layout);

/// The same for one diagonal block. Its solve() takes and gives the block's columns alone.
std::unique_ptr<LinearSolver> dense_solver(const Layout& layout, Block block);

/// Needs Layout::blocks, and factors equal ones only once.
std::unique_ptr<LinearSolver> block_solver(const Layout& layout);

/// The states that the block's equations use, directly or through memory terms.
std::vector<bool> states_used_by(const Layout& layout, const Block& block);

/// Costs one sparse factorisation for each pair of nodes.
std::unique_ptr<LinearSolver> kronecker_solver(const Layout& layout);

}  // namespace sincconv::internal
