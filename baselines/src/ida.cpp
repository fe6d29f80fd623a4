// IDA on the modes followed by z, which R = 0 constrains.
#include <ida/ida.h>

#include <algorithm>
#include <cmath>

#include "integrator.hpp"

namespace sincconv::baselines {
namespace {

class Ida final : public Integrator {
 public:
  Ida(ModeSystem& system, const BaselineOptions& options)
      : Integrator(system, options, system.size() + padded(system.equations().z().size())),
        slope_(make_vector(size_, context_.get())),
        solver_(make_linear_solver(solve, this, context_.get())),
        memory_(IDACreate(context_.get()), [](void* memory) { IDAFree(&memory); }),
        magnitudes_(system.equations().z().size(), 1.0),
        loose_tolerance_(std::cbrt(options.tolerance)) {
    void* const memory = memory_.get();
#if SUNDIALS_VERSION_MAJOR < 7
    check_setup(IDASetErrFile(memory, nullptr));
#endif
    check_setup(IDAInit(memory, residual, 0, state_.get(), slope_.get()));
    check_setup(IDASetUserData(memory, this));
    check_setup(IDAWFtolerances(memory, weights));
    check_setup(IDASetLinearSolver(memory, solver_.get(), nullptr));
    check_setup(IDASetMaxNumSteps(memory, steps_between_pauses));
    check_setup(IDASetMaxErrTestFails(memory, failures_in_one_step));
    check_setup(IDASetMaxConvFails(memory, failures_in_one_step));
  }

  void restart(double length, double first_step) override {
    time_ = 0;
    std::ranges::copy(system_.equations().z(), unknowns(state_.get()).begin());
    N_VConst(0, slope_.get());
    system_.derivative(data(state_.get()), data(slope_.get()));
    check_setup(IDAReInit(memory_.get(), 0, state_.get(), slope_.get()));
    check_setup(IDASetStopTime(memory_.get(), length));
    check_setup(IDASetInitStep(memory_.get(), first_step));
  }

  Outcome advance(double t) override {
    const int flag = IDASolve(memory_.get(), t, &time_, state_.get(), slope_.get(), IDA_NORMAL);
    rethrow();
    if (flag >= 0) return Outcome::reached;
    if (flag == IDA_TOO_MUCH_WORK) return Outcome::paused;
    if (flag == IDA_ERR_FAIL || flag == IDA_TOO_MUCH_ACC) return Outcome::error_test_failed;
    return flag == IDA_REP_RES_ERR ? Outcome::not_finite : Outcome::newton_failed;
  }

  void load() override {
    if (time_ > 0) std::ranges::copy(unknowns(state_.get()), system_.equations().z().begin());
    system_.load(data(state_.get()));
  }

  [[nodiscard]] std::size_t steps() const override {
    long count = 0;
    IDAGetNumSteps(memory_.get(), &count);
    return static_cast<std::size_t>(count);
  }

 private:
  /// z within a vector, and the same with its padding.
  std::span<double> unknowns(N_Vector vector) const { return rest(vector).first(magnitudes_.size()); }
  std::span<double> rest(N_Vector vector) const { return {data(vector) + system_.size(), size_ - system_.size()}; }

  static int residual(double t, N_Vector state, N_Vector slope, N_Vector out, void* pointer) {
    Ida& self = *static_cast<Ida*>(pointer);
    return self.guard([&] {
      PointEquations& equations = self.system_.equations();
      std::ranges::copy(self.unknowns(state), equations.z().begin());
      self.system_.load(data(state));
      if (!equations.evaluate(t)) return false;
      self.system_.derivative(data(state), data(out));
      loops().linear_sum(self.system_.size(), 1, data(slope), -1, data(out), data(out));
      std::ranges::fill(self.rest(out), 0.0);
      std::ranges::copy(equations.residuals(), self.unknowns(out).begin());
      return true;
    });
  }

  static int solve(SUNLinearSolver solver, SUNMatrix /*unused*/, N_Vector x, N_Vector b, double /*tolerance*/) {
    Ida& self = *static_cast<Ida*>(solver->content);
    double inverse_gamma = 0;
    IDAGetCurrentCj(self.memory_.get(), &inverse_gamma);
    const double gamma = 1 / inverse_gamma;
    loops().scale(self.system_.size(), gamma, data(b), data(x));
    std::ranges::copy(self.rest(b), self.rest(x).begin());
    return linear_solver_flag(
        self.guard([&] { return self.system_.solve_newton(gamma, data(x), data(x), self.unknowns(x)); }));
  }

  // z is held only loosely, to keep Newton's method on its branch: its errors count through the modes that it drives,
  // and it is solved for again at each output time.
  static int weights(N_Vector state, N_Vector out, void* pointer) {
    Ida& self = *static_cast<Ida*>(pointer);
    self.system_.error_weights(data(state), self.options_.tolerance, self.options_.absolute_tolerance, self.size_,
                               data(out));
    std::ranges::fill(self.rest(out), 1.0);
    for (std::size_t i = 0; i < self.magnitudes_.size(); ++i) {
      self.magnitudes_[i] = std::max(self.magnitudes_[i], std::abs(self.unknowns(state)[i]));
      self.unknowns(out)[i] = 1 / (self.loose_tolerance_ * self.magnitudes_[i]);
    }
    return 0;
  }

  Owner<N_Vector> slope_;
  Owner<SUNLinearSolver> solver_;
  std::unique_ptr<void, void (*)(void*)> memory_;
  std::vector<double> magnitudes_;  ///< of z so far
  double loose_tolerance_;
};

}  // namespace

std::unique_ptr<Integrator> make_ida(ModeSystem& system, const BaselineOptions& options) {
  return std::make_unique<Ida>(system, options);
}

}  // namespace sincconv::baselines
