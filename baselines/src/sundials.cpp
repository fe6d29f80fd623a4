#include "sundials.hpp"

#include <nvector/nvector_serial.h>

#include <cmath>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string>

#include "loops.hpp"

#if SUNDIALS_VERSION_MAJOR >= 7
#include <sundials/sundials_logger.h>
#endif

namespace sincconv::baselines {
namespace {

std::size_t length(N_Vector vector) { return static_cast<std::size_t>(NV_LENGTH_S(vector)); }

/// Gives an empty vector storage that starts on a cache line. SUNDIALS frees it.
N_Vector allocate(N_Vector vector) {
  if (vector == nullptr) return nullptr;
  NV_DATA_S(vector) = static_cast<double*>(std::aligned_alloc(block * sizeof(double), length(vector) * sizeof(double)));
  NV_OWN_DATA_S(vector) = SUNTRUE;
  if (data(vector) != nullptr) return vector;
  N_VDestroy(vector);
  return nullptr;
}

void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z) {
  loops().linear_sum(length(z), a, data(x), b, data(y), data(z));
}

void scale(double a, N_Vector x, N_Vector z) { loops().scale(length(z), a, data(x), data(z)); }

void use_loops(_generic_N_Vector_Ops& ops) {
  ops.nvclone = [](N_Vector like) { return allocate(N_VCloneEmpty_Serial(like)); };
  ops.nvlinearsum = linear_sum;
  ops.nvscale = scale;
  ops.nvconst = [](double a, N_Vector z) { loops().fill(length(z), a, data(z)); };
  ops.nvwrmsnorm = [](N_Vector x, N_Vector w) {
    return std::sqrt(loops().weighted_squares(length(x), data(x), data(w)) / static_cast<double>(length(x)));
  };
  ops.nvlinearcombination = [](int count, double* a, N_Vector* x, N_Vector z) {
    if (count == 1) scale(a[0], x[0], z);
    for (int k = 1; k < count; ++k) linear_sum(k == 1 ? a[0] : 1, k == 1 ? x[0] : z, a[k], x[k], z);
    return 0;
  };
  ops.nvscaleaddmulti = [](int count, double* a, N_Vector x, N_Vector* y, N_Vector* z) {
    for (int k = 0; k < count; ++k) linear_sum(a[k], x, 1, y[k], z[k]);
    return 0;
  };
  ops.nvscalevectorarray = [](int count, double* a, N_Vector* x, N_Vector* z) {
    for (int k = 0; k < count; ++k) scale(a[k], x[k], z[k]);
    return 0;
  };
  ops.nvlinearsumvectorarray = [](int count, double a, N_Vector* x, double b, N_Vector* y, N_Vector* z) {
    for (int k = 0; k < count; ++k) linear_sum(a, x[k], b, y[k], z[k]);
    return 0;
  };
}

}  // namespace

void SundialsDeleter::operator()(SUNContext context) const { SUNContext_Free(&context); }
void SundialsDeleter::operator()(N_Vector vector) const { N_VDestroy(vector); }
void SundialsDeleter::operator()(SUNLinearSolver solver) const { SUNLinSolFreeEmpty(solver); }

void check_setup(int flag) {
  if (flag != 0) throw std::runtime_error("SUNDIALS could not be set up: flag " + std::to_string(flag));
}

Owner<SUNContext> make_context() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
  check_setup(SUNContext_Create(SUN_COMM_NULL, &context));
  SUNContext_ClearErrHandlers(context);  // version 6 is silenced through each integrator
  SUNLogger logger = nullptr;            // its warnings would go to standard output, among the results
  if (SUNContext_GetLogger(context, &logger) == 0 && logger) SUNLogger_SetWarningFilename(logger, "/dev/null");
#else
  check_setup(SUNContext_Create(nullptr, &context));
#endif
  return Owner<SUNContext>(context);
}

double* data(N_Vector vector) { return NV_DATA_S(vector); }

Owner<N_Vector> make_vector(std::size_t size, SUNContext context) {
  Owner<N_Vector> vector(allocate(N_VNewEmpty_Serial(static_cast<sunindextype>(size), context)));
  if (!vector) throw std::bad_alloc();
  use_loops(*vector->ops);
  N_VConst(0, vector.get());
  return vector;
}

Owner<SUNLinearSolver> make_linear_solver(LinearSolve solve, void* content, SUNContext context) {
  Owner<SUNLinearSolver> solver(SUNLinSolNewEmpty(context));
  if (!solver) throw std::bad_alloc();
  solver->content = content;
  solver->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_MATRIX_EMBEDDED; };
  solver->ops->solve = solve;
  // The solve is exact. Without this member, SUNDIALS would spend two more passes on a tolerance for it.
  solver->ops->setscalingvectors = [](SUNLinearSolver, N_Vector, N_Vector) { return 0; };
  return solver;
}

}  // namespace sincconv::baselines
