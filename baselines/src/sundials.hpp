// Owners for the SUNDIALS objects that CVODE and IDA have in common.
#pragma once

#include <sundials/sundials_linearsolver.h>
#include <sundials/sundials_nvector.h>

#include <cstddef>
#include <memory>
#include <type_traits>

namespace sincconv::baselines {

struct SundialsDeleter {
  void operator()(SUNContext context) const;
  void operator()(N_Vector vector) const;
  void operator()(SUNLinearSolver solver) const;
};

template <class Handle>
using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, SundialsDeleter>;

Owner<SUNContext> make_context();

/// A serial vector of zeros whose frequent operations are the vectorised loops. `size` is a multiple of their block.
Owner<N_Vector> make_vector(std::size_t size, SUNContext context);
double* data(N_Vector vector);

/// A linear solver that keeps its own matrix. `solve` finds `content` in its first argument.
using LinearSolve = int (*)(SUNLinearSolver solver, SUNMatrix, N_Vector x, N_Vector b, double tolerance);
Owner<SUNLinearSolver> make_linear_solver(LinearSolve solve, void* content, SUNContext context);

/// What a linear solve returns for a callback's code: 0 for success, positive to try a shorter step, negative to stop.
inline int linear_solver_flag(int code) {
  return code == 0 ? 0 : code > 0 ? SUNLS_LUFACT_FAIL : SUNLS_PSOLVE_FAIL_UNREC;
}

/// Throws std::runtime_error if a call that sets SUNDIALS up has failed.
void check_setup(int flag);

}  // namespace sincconv::baselines
