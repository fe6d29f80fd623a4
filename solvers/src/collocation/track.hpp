// One discretisation of the problem on its way through the interval.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "collocation/continuation.hpp"
#include "collocation/memory_terms.hpp"
#include "collocation/newton.hpp"
#include "collocation/placement.hpp"
#include "collocation/primal.hpp"
#include "collocation/solved_panel.hpp"
#include "collocation/track_spec.hpp"
#include "model/context.hpp"

namespace sincconv::internal {

class Track {
 public:
  /// Throws KernelError.
  Track(const Context& context, const TrackSpec& spec);

  /// Solves for consistent initial values just after a breakpoint. That cannot be done where they are infinite, or
  /// where the equations do not hold the unknowns outside their integrals.
  bool restart(double time, double next);

  /// After restart(): adds to these memory terms, and solves for consistent values again.
  bool jump(double time, double next, std::span<const std::size_t> terms, std::span<const double> amounts,
            Lateness lateness);

  /// Tries a panel. Without a guess of the states, they start from their values at its left end.
  NewtonOutcome solve(const Placement& placement, const Rule& rule, NewtonSettings settings, const Matrix* guess);

  /// Makes the panel that was solved last part of the past. Its right end becomes solved().left_end.
  /// If a switch has flipped on it at a time that is in doubt, the track errs by what that may cost.
  void accept(double doubt = 0);

  void measure_noise(std::span<double> noise) {
    newton_.measure_noise(times_, memory_at_nodes_, solved_.values, noise);
  }

  /// How much each memory term changes in the end, when each is first offset by the given amount.
  std::span<const double> respond(std::span<const double> offsets) {
    return newton_.respond(memory_at_nodes_, offsets);
  }

  /// After restart(): how much the equations magnify a change of the unknowns over a panel of this length. Above 1 is
  /// stiff.
  double loop_gain(double length);

  /// The share of the last panel at which a delay that varies first reads a kink of the past, or 1.
  [[nodiscard]] double first_kink(bool passed) const { return functionals_ ? functionals_->first_kink(passed) : 1; }

  [[nodiscard]] std::size_t history_size() const { return memory_.size() + (functionals_ ? functionals_->size() : 0); }
  [[nodiscard]] const SolvedPanel& solved() const { return solved_; }
  [[nodiscard]] const Matrix& last() const { return last_; }
  [[nodiscard]] const Times& times() const { return times_; }
  [[nodiscard]] const MemoryTerms& memory() const { return memory_; }
  [[nodiscard]] const Newton& newton() const { return newton_; }

 private:
  NewtonOutcome solve_point(double time, double offset, double next);
  bool make_consistent(double time, double next, const Matrix& before);
  NewtonOutcome stay_on_branch(NewtonOutcome direct, double side_before, const Matrix& before);
  void remove_false_jump(double time);
  bool find_limit(double time, double next);
  void keep_continuous_outputs(double time, double next);
  void place_nodes(const Placement& placement);
  NewtonOutcome solve_from(const Matrix& guess, const NewtonSettings& settings);

  const Context& context_;
  MemoryTerms memory_;
  std::unique_ptr<FunctionalTerms> functionals_;  ///< null if every term is a convolution
  Newton newton_;
  std::unique_ptr<Continuation> continuation_;  ///< made when it is first needed
  std::unique_ptr<PrimalSolver> primal_;        ///< likewise
  double singular_gap_;                         ///< see TrackSpec

  std::vector<double> offsets_;
  Times times_;
  double last_origin_ = NAN;  ///< of the last accepted panel
  PanelMemory memory_at_nodes_;
  SolvedPanel solved_;

  Matrix last_;    ///< the last values that are known: one row
  Matrix inside_;  ///< see Newton::last_inside
};

}  // namespace sincconv::internal
