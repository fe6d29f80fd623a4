// One discretisation of the problem on its way through the interval.
#pragma once

#include <span>
#include <vector>

#include "context.hpp"
#include "memory/memory.hpp"
#include "newton/newton.hpp"

namespace sincconv::internal {

/// Where a panel lies, whichever rule it takes.
struct Placement {
  Instant start;
  double length = 0;
  double origin = 0;  ///< the last breakpoint, at or before the start
  double next = 0;    ///< the next one, or the end of the interval
  bool reaches_next = false;
  bool crosses_breakpoints = false;

  [[nodiscard]] double offset() const { return start - Instant{origin}; }
};

class Track {
 public:
  /// Throws KernelError.
  Track(const Context& context, const Approximation& approximation);

  /// Solves for the values just after a breakpoint. That cannot be done where they are infinite, or where the equations
  /// do not hold the unknowns outside their integrals.
  bool pin(double time, double next);

  /// Tries a panel. Without a guess of the states, they start from their values at its left end.
  NewtonOutcome solve(const Placement& placement, const Rule& rule, NewtonSettings settings, const Matrix* guess);

  /// Makes the panel that was solved last part of the past.
  void accept();

  void measure_noise(std::span<double> noise) { newton_.measure_noise(times_, memory_at_nodes_, values_, noise); }

  /// How much each memory term changes in the end, when each is first offset by the given amount.
  std::span<const double> respond(std::span<const double> offsets) {
    return newton_.respond(memory_at_nodes_, offsets);
  }

  /// After pin(): how much the equations magnify a change of the unknowns over a panel of this length. Above 1 is
  /// stiff.
  double loop_gain(double length);

  [[nodiscard]] const Memory& memory() const { return memory_; }
  [[nodiscard]] const Panel& panel() const { return panel_; }
  [[nodiscard]] const Times& times() const { return times_; }
  [[nodiscard]] const PanelMemory& memory_at_nodes() const { return memory_at_nodes_; }
  [[nodiscard]] const Newton& newton() const { return newton_; }

  [[nodiscard]] std::span<const double> inner_errors() const { return inner_errors_; }  ///< see Memory

  // These have the columns of Layout.
  [[nodiscard]] const Matrix& values() const { return values_; }
  [[nodiscard]] const Matrix& functionals() const { return functionals_; }
  [[nodiscard]] double magnitude(std::size_t column) const { return magnitudes_[column]; }
  [[nodiscard]] double detail(std::size_t column) const {
    return std::abs(functionals_(Rule::first_detail, column)) + std::abs(functionals_(Rule::second_detail, column));
  }

  /// The values that the next panel must start from; not finite where they are unknown.
  [[nodiscard]] std::span<const double> left_end() const { return left_end_.all(); }

 private:
  NewtonOutcome solve_point(double time, double offset, double next);
  void pin_outputs(double time, double next);
  void place_nodes(const Placement& placement);

  const Context& context_;
  Memory memory_;
  Newton newton_;

  /// The share of a panel by which its last node stays clear of a singularity. The tracks differ in it, so that their
  /// difference shows what that costs.
  double singular_gap_;

  Panel panel_;
  std::vector<double> offsets_;
  Times times_;
  PanelMemory memory_at_nodes_;
  Matrix values_;
  Matrix functionals_;
  std::vector<double> magnitudes_;
  std::vector<double> inner_errors_;

  Matrix last_;  ///< the last values that are known: one row
  Matrix left_end_;
  Matrix inside_;  ///< see Newton::last_inside
};

}  // namespace sincconv::internal
