// Newton's method for the collocation equations of one panel: R(t, z, v) = 0 and v = past + W·G(t, z, v).
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "collocation/newton_outcome.hpp"
#include "functional/functional_terms.hpp"
#include "linear/linear_solver.hpp"
#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

struct NewtonSettings {
  double tolerance = 0;              ///< for the error that is left, relative to the size of each state
  std::span<const double> floors{};  ///< for each state, a size to use if its own is smaller; may be empty
  double trusted_step = 0;           ///< a first step below this needs no second to confirm it
  bool patient = false;              ///< whether to damp and persist, because a shorter panel would not help
};

/// Whether a panel is so short that its nodes can tell the steps that rounding makes in t. Both tracks see the same
/// steps, so only measuring the noise shows their effect.
inline bool resolves_rounding(const Times& times) {
  constexpr double most_steps = 1e4;
  return times.offset.back() - times.offset.front() < most_steps * rounding(times.origin + times.offset.back());
}

/// The row of values before the start: the guess of z, the initial values of v, and zeros.
Matrix initial_row(const Layout& layout);

class Newton {
 public:
  /// A system with functionals needs them here, prepared for each panel.
  Newton(const Layout& layout, Evaluator& evaluator, Stats& stats, std::unique_ptr<LinearSolver> linear,
         FunctionalTerms* functionals = nullptr);

  /// `values` has the columns of Layout. It brings a guess of the states and leaves with everything.
  NewtonOutcome solve(const Times& times, const PanelMemory& memory, const NewtonSettings& settings, Matrix& values);

  /// The same from states that are constant, those of the one row `guess`. If `blind`, the guess of z is only a
  /// default, and others are tried where it fails.
  NewtonOutcome search(const Times& times, const PanelMemory& memory, const NewtonSettings& settings,
                       const Matrix& guess, Matrix& values, bool blind);

  /// After a solve at one node, the spectral radius of the loop from z through memory terms with these weights back to
  /// z.
  double loop_gain(const PanelMemory& loop);

  /// After a solve, how far each state lay outside the domain of the equations. Empty if none did.
  [[nodiscard]] std::span<const double> violations() const { return violations_; }

  /// After a solve, the states at its last node at which the equations last had a value.
  [[nodiscard]] const Matrix& last_inside() const { return last_inside_; }

  /// After a solve, the size of the rounding noise in each column of `values`.
  void measure_noise(const Times& times, const PanelMemory& memory, const Matrix& values, std::span<double> noise);

  /// After a solve, how much each memory term changes in the end when each is first offset by the given amount.
  std::span<const double> respond(const PanelMemory& memory, std::span<const double> offsets);

  /// Of the last solve.
  [[nodiscard]] const Jacobian& jacobian() const { return jacobian_; }

 private:
  bool evaluate(const Times& times, Matrix& values);
  bool leave_start(const Times& times, const PanelMemory& memory, Matrix& values);
  bool refresh(const Times& times, const PanelMemory& memory, const Matrix& values);
  void find_gaps(const PanelMemory& memory, const Matrix& values);
  void find_step(const PanelMemory& memory, const double* residuals);
  [[nodiscard]] double relative(std::span<const double> sizes) const;
  [[nodiscard]] int steps_for_a_jacobian(std::size_t nodes) const;
  [[nodiscard]] bool is_linear_step(const Matrix& values, double tolerance) const;
  bool at_rounding_level(const PanelMemory& memory, const Matrix& values);
  [[nodiscard]] double imbalance() const;
  bool move(const Times& times, double share, Matrix& values);
  [[nodiscard]] double share_without_overflow(const Times& times, Matrix& values);
  NewtonOutcome finish(const Times& times, Matrix& values);

  const Layout& layout_;
  Evaluator& evaluator_;
  Stats& stats_;
  Jacobian jacobian_;
  std::unique_ptr<LinearSolver> linear_;
  bool cautious_;  ///< whether the rate of convergence is not believed beyond what the Jacobian's age allows
  FunctionalTerms* functionals_;

  Matrix gaps_;            ///< past + W·G − v
  Matrix step_;            ///< δz, δv
  Matrix integrand_step_;  ///< δG
  Matrix origin_;          ///< the states from which the last step was taken
  Matrix last_inside_;
  Matrix last_step_;
  Matrix shortfall_;  ///< the part of the last step that the domain did not allow; empty if it allowed all
  Matrix scratch_;
  std::vector<double> magnitudes_;  ///< of the states, R and G
  std::vector<double> scales_;
  std::vector<double> changes_;
  std::vector<double> last_changes_;
  std::vector<double> violations_;
};

}  // namespace sincconv::internal
