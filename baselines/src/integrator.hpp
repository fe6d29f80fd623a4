// What the driver needs from CVODE and from IDA.
#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <utility>

#include "mode_system.hpp"
#include "sincconv/baselines.hpp"
#include "sundials.hpp"

namespace sincconv::baselines {

/// Integrates the modes from rest over one stretch between breakpoints after another. Times count from the start of
/// the stretch, where the steps are far below the rounding error of the time itself.
class Integrator {
 public:
  enum class Outcome { reached, paused, error_test_failed, newton_failed, not_finite };

  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;
  virtual ~Integrator() = default;

  /// Starts a stretch from the current state, for which the system's equations must be settled at time 0.
  /// A `first_step` of 0 leaves the choice to SUNDIALS.
  virtual void restart(double length, double first_step) = 0;

  /// Goes on to time t, or pauses after steps_between_pauses. Exceptions from the equations pass through.
  virtual Outcome advance(double t) = 0;

  /// Gives the system's equations the current state.
  virtual void load() = 0;

  [[nodiscard]] virtual std::size_t steps() const = 0;  ///< in this stretch
  [[nodiscard]] double time() const { return time_; }

 protected:
  static constexpr long steps_between_pauses = 500;

  /// The first step can be too long by many decades, and each failure takes off one.
  static constexpr int failures_in_one_step = 60;

  /// Residuals are always worth a solve, however small.
  static constexpr double negligible_residual = 1e-12;

  Integrator(ModeSystem& system, const BaselineOptions& options, std::size_t size)
      : system_(system), options_(options), size_(size), state_(make_vector(size, context_.get())) {}

  /// Runs a callback's work and gives SUNDIALS's code for it: done, try a shorter step, or stop.
  template <class Work>
  int guard(Work work) noexcept {
    try {
      return work() ? 0 : 1;
    } catch (...) {
      exception_ = std::current_exception();
      return -1;
    }
  }

  void rethrow() {
    if (exception_) std::rethrow_exception(std::exchange(exception_, nullptr));
  }

  ModeSystem& system_;
  const BaselineOptions& options_;
  std::size_t size_;
  Owner<SUNContext> context_ = make_context();
  Owner<N_Vector> state_;
  double time_ = 0;

 private:
  std::exception_ptr exception_;
};

/// Throws NotApplicable.
std::unique_ptr<Integrator> make_cvode(ModeSystem& system, const BaselineOptions& options);
std::unique_ptr<Integrator> make_ida(ModeSystem& system, const BaselineOptions& options);

}  // namespace sincconv::baselines
