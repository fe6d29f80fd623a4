// A constraint can have several roots, and after a jump Newton's method may land on any of them. The one that is meant
// is the one that a steep front would lead to. So the equations are changed gradually from those before the jump to
// those after it, and the root is followed (Allgower and Georg, "Numerical continuation methods", 1990).
#pragma once

#include <span>
#include <vector>

#include "collocation/newton.hpp"
#include "model/context.hpp"

namespace sincconv::internal {

class Continuation final : private Evaluator {
 public:
  /// See Newton for the last two.
  Continuation(const Context& context, std::unique_ptr<LinearSolver> linear, FunctionalTerms* functionals);

  struct Jump {
    double side_before = 0;          ///< see Times
    std::span<const double> shifts;  ///< how far it has moved the past of each memory term
  };

  /// `values` is one row. It brings the states before the jump, and leaves with those after it. False if the root ends
  /// on the way, as at a fold.
  bool follow(const Times& after, const PanelMemory& memory, Jump jump, Matrix& values);

 private:
  /// What a step must not change much.
  struct Bearing {
    std::vector<double> slopes;
    std::vector<double> markers;
  };

  bool solve(const Times& times, const PanelMemory& memory, Matrix& values, Bearing& bearing);
  [[nodiscard]] bool has_turned(const Bearing& from, const Bearing& to, const Matrix& start, const Matrix& end) const;
  [[nodiscard]] bool passes_pole(const Bearing& from, const Bearing& to) const;

  /// What `call` writes after the jump, mixed with what it writes before.
  template <class Call>
  void blend(const Times& times, const double* state, std::span<double> out, const Call& call);
  void equations(const Times& times, const double* state, double* out) override;
  void jacobian(const Times& times, const double* state, double* out) override;
  void outputs(const Times& times, const double* state, double* out) override;

  const Context& context_;
  Newton newton_;
  Jump jump_;
  double share_ = 0;  ///< of the way
  std::vector<double> earlier_state_;
  std::vector<double> earlier_;
  std::vector<double> unused_;
};

}  // namespace sincconv::internal
