#include "linear/linear_solver.hpp"

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

void Linearisation::propagate(Matrix& change, Matrix& integrands) const {
  const std::size_t n = change.rows();
  integrands.zero(n, layout.terms);
  for (const auto& [group, first, end] : layout.runs) {
    jacobian.apply(layout.memory(first), layout.memory(end), change.data(), integrands.column(first));
    simd::multiply(n, n, end - first, memory.weights[group].data(), n, integrands.column(first), n,
                   change.column(layout.memory(first)), n, true);
  }
}

std::unique_ptr<LinearSolver> solver_for(const Layout& layout) {
  if (!layout.blocks.empty()) return block_solver(layout);
  return layout.is_large() ? kronecker_solver(layout) : dense_solver(layout);
}

}  // namespace sincconv::internal
