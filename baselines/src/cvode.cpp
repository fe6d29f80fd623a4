// CVODE's BDF on the modes alone; z is eliminated in every evaluation.
#include <cvode/cvode.h>

#include "integrator.hpp"
#include "not_applicable.hpp"

namespace sincconv::baselines {
namespace {

class Cvode final : public Integrator {
 public:
  Cvode(ModeSystem& system, const BaselineOptions& options)
      : Integrator(system, options, system.size()),
        solver_(make_linear_solver(solve, this, context_.get())),
        memory_(CVodeCreate(CV_BDF, context_.get()), [](void* memory) { CVodeFree(&memory); }) {
    // With an embedded solver CVODE forgets the rate of convergence, and would take a second iteration in most steps.
    // The Jacobian is fresh, so a first correction that passes the error test needs none.
    constexpr double newton_tolerance = 2;
    void* const memory = memory_.get();
#if SUNDIALS_VERSION_MAJOR < 7
    check_setup(CVodeSetErrFile(memory, nullptr));
#endif
    check_setup(CVodeInit(memory, derivative, 0, state_.get()));
    check_setup(CVodeSetUserData(memory, this));
    check_setup(CVodeWFtolerances(memory, weights));
    check_setup(CVodeSetLinearSolver(memory, solver_.get(), nullptr));
    check_setup(CVodeSetEpsLin(memory, negligible_residual));
    check_setup(CVodeSetNonlinConvCoef(memory, newton_tolerance));
    check_setup(CVodeSetMaxNumSteps(memory, steps_between_pauses));
    check_setup(CVodeSetMaxErrTestFails(memory, failures_in_one_step));
    check_setup(CVodeSetMaxConvFails(memory, failures_in_one_step));
  }

  void restart(double length, double first_step) override {
    time_ = 0;
    check_setup(CVodeReInit(memory_.get(), 0, state_.get()));
    check_setup(CVodeSetStopTime(memory_.get(), length));
    check_setup(CVodeSetInitStep(memory_.get(), first_step));
  }

  Outcome advance(double t) override {
    const int flag = CVode(memory_.get(), t, state_.get(), &time_, CV_NORMAL);
    rethrow();
    if (flag >= 0) return Outcome::reached;
    if (flag == CV_TOO_MUCH_WORK) return Outcome::paused;
    if (flag == CV_ERR_FAILURE || flag == CV_TOO_MUCH_ACC) return Outcome::error_test_failed;
    return flag == CV_CONV_FAILURE ? Outcome::newton_failed : Outcome::not_finite;
  }

  void load() override { system_.load(data(state_.get())); }

  [[nodiscard]] std::size_t steps() const override {
    long count = 0;
    CVodeGetNumSteps(memory_.get(), &count);
    return static_cast<std::size_t>(count);
  }

 private:
  static int derivative(double t, N_Vector w, N_Vector out, void* pointer) {
    Cvode& self = *static_cast<Cvode*>(pointer);
    return self.guard([&] {
      self.system_.load(data(w));
      if (!self.system_.equations().settle(t)) return false;
      self.system_.derivative(data(w), data(out));
      return true;
    });
  }

  static int solve(SUNLinearSolver solver, SUNMatrix /*unused*/, N_Vector x, N_Vector b, double /*tolerance*/) {
    Cvode& self = *static_cast<Cvode*>(solver->content);
    double gamma = 0;
    CVodeGetCurrentGamma(self.memory_.get(), &gamma);
    const int code = self.guard([&] { return self.system_.solve_newton(gamma, data(b), data(x), {}); });
    return linear_solver_flag(code);
  }

  static int weights(N_Vector w, N_Vector out, void* pointer) {
    Cvode& self = *static_cast<Cvode*>(pointer);
    self.system_.error_weights(data(w), self.options_.tolerance, self.options_.absolute_tolerance, self.size_,
                               data(out));
    return 0;
  }

  Owner<SUNLinearSolver> solver_;
  std::unique_ptr<void, void (*)(void*)> memory_;
};

}  // namespace

std::unique_ptr<Integrator> make_cvode(ModeSystem& system, const BaselineOptions& options) {
  if (!system.equations().is_explicit()) {
    throw NotApplicable(
        "the equations are not known to be linear in their highest derivatives with constant factors; try ida");
  }
  if (system.size() == 0) throw NotApplicable("there is no derivative and no memory term to integrate; try ida");
  return std::make_unique<Cvode>(system, options);
}

}  // namespace sincconv::baselines
