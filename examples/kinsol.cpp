// The operator inside your own nonlinear solve, here with KINSOL. The equation u = f − I^½ u², with
// f = √t + t^(3/2)/Γ(5/2), has the solution √t.
#include <kinsol/kinsol.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_spgmr.h>

#include <cmath>
#include <cstdio>
#include <sincconv/convolution_operator.hpp>

namespace {

struct Equation {
  sincconv::ConvolutionOperator half;
  Eigen::VectorXd forcing;
};

Eigen::Map<Eigen::VectorXd> view(N_Vector vector) { return {N_VGetArrayPointer(vector), N_VGetLength(vector)}; }

int residual(N_Vector u, N_Vector out, void* data) {
  const auto& equation = *static_cast<const Equation*>(data);
  view(out) = view(u) - equation.forcing + equation.half * view(u).cwiseAbs2();
  return view(out).allFinite() ? 0 : 1;  // KINSOL would take a NaN for convergence
}

}  // namespace

int main() {
  const auto grid = sincconv::Grid::for_tolerance({0, 1}, 1e-11);
  Equation equation{{grid, sincconv::fractional_kernel(0.5)},
                    grid.sample([](double t) { return std::sqrt(t) + std::pow(t, 1.5) / std::tgamma(2.5); })};

  SUNContext context = nullptr;
  if (SUNContext_Create({}, &context) != 0) return 1;
  N_Vector u = N_VNew_Serial(static_cast<sunindextype>(grid.size()), context);
  N_Vector scale = N_VClone(u);
  view(u) = equation.forcing;  // the first guess
  N_VConst(1, scale);

  void* kinsol = KINCreate(context);
  SUNLinearSolver gmres = SUNLinSol_SPGMR(u, SUN_PREC_NONE, 30, context);
  KINInit(kinsol, residual, u);
  KINSetUserData(kinsol, &equation);
  KINSetLinearSolver(kinsol, gmres, nullptr);
  KINSetFuncNormTol(kinsol, 1e-12);
  KINSetScaledStepTol(kinsol, 1e-15);
  const int flag = KINSol(kinsol, u, KIN_NONE, scale, scale);
  const double error = grid.interpolate(view(u), 0.3) - std::sqrt(0.3);

  KINFree(&kinsol);
  SUNLinSolFree(gmres);
  N_VDestroy(scale);
  N_VDestroy(u);
  SUNContext_Free(&context);

  std::printf("KINSOL returned %d, error %.1e\n", flag, error);
  return flag == KIN_SUCCESS && std::abs(error) < 1e-10 ? 0 : 1;
}
