// The general form at one time: the values of R and G, their Jacobian, and the z that belongs to given memory terms.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "band_matrix.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::baselines {

/// Times count from the start of the current stretch between breakpoints. A member that returns false has met a value
/// that is not finite, or a singular matrix.
class PointEquations {
 public:
  explicit PointEquations(const internal::System& system);

  void enter(Interval stretch) { stretch_ = stretch; }

  /// The arguments, which the caller writes, and the results of the last evaluation.
  std::span<double> z() { return std::span(state_).first(unknowns_); }
  std::span<double> v() { return std::span(state_).subspan(unknowns_); }
  [[nodiscard]] std::span<const double> residuals() const { return std::span(values_).first(unknowns_); }
  [[nodiscard]] std::span<const double> integrands() const { return std::span(values_).subspan(unknowns_); }

  bool evaluate(double t);
  [[nodiscard]] std::size_t evaluations() const { return evaluations_; }

  /// Whether ∂R/∂z is constant and regular, so that z follows from v without iteration.
  [[nodiscard]] bool is_explicit() const { return explicit_.has_value(); }

  /// Solves R = 0 for z, from the z at hand, and evaluates G there.
  bool settle(double t);

  /// Whether the last failure of settle() was that R does not determine z.
  [[nodiscard]] bool singular() const { return singular_; }

  std::vector<double> outputs(double t);

  /// Renews the Jacobian at the point of the last evaluation.
  void differentiate();

  /// Prepares the linearised system δR = a, δvₖ − gains[k]·δGₖ = bₖ. No gains stand for zeros.
  bool factor(std::span<const double> gains);

  /// Replaces (a, b) by (δz, δG).
  void solve(std::span<double> x);

 private:
  [[nodiscard]] internal::Times times() const {
    return {stretch_.start, {&time_, 1}, stretch_.start + stretch_.length() / 2};
  }
  void find_explicit_form();
  void difference_quotients();
  bool settle_explicit(double t);
  bool settle_by_newton(double t);

  const internal::System& system_;
  std::unique_ptr<internal::Evaluator> evaluator_;
  std::size_t unknowns_;
  Interval stretch_;
  double time_ = 0;
  std::size_t evaluations_ = 0;
  bool singular_ = false;
  std::vector<double> state_;
  std::vector<double> values_;
  std::vector<double> entries_;

  Ordering ordering_;
  std::vector<double> ordered_;
  BandMatrix jacobian_;
  BandMatrix factors_;

  struct ExplicitForm {
    BandMatrix factors;                             ///< of ∂R/∂z, in the order of z
    std::vector<internal::JacobianEntry> slopes{};  ///< the constant entries of ∂G/∂z
    bool affine = true;                             ///< whether those are all its entries
  };
  std::optional<ExplicitForm> explicit_;
};

}  // namespace sincconv::baselines
