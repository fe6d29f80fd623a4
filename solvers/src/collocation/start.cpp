// Getting Newton's method started: first guesses, and how long a first panel can be.
#include <algorithm>
#include <cmath>
#include <functional>

#include "collocation/newton.hpp"

namespace sincconv::internal {

Matrix initial_row(const Layout& layout) {
  Matrix row(1, layout.columns());
  std::copy(layout.system.guess.begin(), layout.system.guess.end(), row.data());
  for (std::size_t k = 0; k < layout.terms; ++k) row(0, layout.memory(k)) = layout.system.memory[k].initial;
  return row;
}

/// Equations such as log(x) have no value while a memory term stays at its initial value. This gives each term the one
/// that its integrand makes of it, and returns whether they then have a value.
bool Newton::leave_start(const Times& times, const PanelMemory& memory, Matrix& values) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  for (std::size_t round = 0; round < layout_.runs.size() && !evaluate(times, values); ++round) {
    find_gaps(memory, values);
    for (std::size_t k = 0; k < layout_.terms; ++k) {
      const std::span gaps(gaps_.column(k), values.rows());
      double* const term = values.column(layout_.memory(k));
      if (std::ranges::all_of(gaps, is_finite)) std::transform(gaps.begin(), gaps.end(), term, term, std::plus());
    }
  }
  return evaluate(times, values);
}

NewtonOutcome Newton::search(const Times& times, const PanelMemory& memory, const NewtonSettings& settings,
                             const Matrix& guess, Matrix& values, bool blind) {
  const std::size_t n = times.offset.size();
  values.reshape(n, layout_.columns());
  const auto attempt = [&](double instead_of_zero) {
    for (std::size_t s = 0; s < layout_.states; ++s) {
      std::fill_n(values.column(s), n, s < layout_.unknowns && guess(0, s) == 0 ? instead_of_zero : guess(0, s));
    }
    const NewtonOutcome outcome = solve(times, memory, settings, values);
    if (outcome != NewtonOutcome::not_finite || instead_of_zero == 0 || n == 1) return outcome;
    return leave_start(times, memory, values) ? solve(times, memory, settings, values) : outcome;
  };
  const NewtonOutcome first = attempt(0);
  if (first == NewtonOutcome::converged || first == NewtonOutcome::no_output) return first;
  if (!blind || layout_.system.linear) return first;
  NewtonOutcome outcome = first;
  for (const double other : {1.0, 0.5, -1.0}) {
    const NewtonOutcome next = attempt(other);
    if (next == NewtonOutcome::converged || next == NewtonOutcome::no_output) return next;
    if (outcome == NewtonOutcome::not_finite) outcome = next;
  }
  return outcome;
}

double Newton::loop_gain(const PanelMemory& loop) {
  // Power iteration. The first rounds only settle the units of the components.
  constexpr int settling = 2;
  constexpr int measured = 4;
  const Linearisation system{layout_, jacobian_, loop};
  step_.zero(1, layout_.states);
  for (std::size_t i = 0; i < layout_.unknowns; ++i) step_(0, i) = 1 / (1 + 0.37 * static_cast<double>(i));
  double product = 1;
  for (int round = 0; round < settling + measured; ++round) {
    std::fill_n(step_.column(layout_.unknowns), layout_.terms, 0.0);
    system.propagate(step_, integrand_step_);
    std::fill_n(step_.data(), layout_.unknowns, 0.0);
    scratch_.zero(1, layout_.unknowns);
    jacobian_.apply(0, layout_.unknowns, step_.data(), scratch_.data());
    linear_->solve(system, scratch_.data());
    double norm = 0;
    for (const double value : scratch_.all()) norm = std::max(norm, std::abs(value));
    if (!(norm > 0 && std::isfinite(norm))) return 0;
    for (std::size_t i = 0; i < layout_.unknowns; ++i) step_(0, i) = scratch_(0, i) / norm;
    if (round >= settling) product *= std::sqrt(std::sqrt(norm));
  }
  return product;
}

}  // namespace sincconv::internal
