#include "point_equations.hpp"

#include <algorithm>
#include <cmath>

namespace sincconv::baselines {
namespace {

bool finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

double largest(std::span<const double> values) {
  double size = 0;
  for (const double value : values) size = std::max(size, std::abs(value));
  return size;
}

}  // namespace

PointEquations::PointEquations(const internal::System& system)
    : system_(system),
      evaluator_(system.evaluator()),
      unknowns_(system.unknowns),
      state_(system.states()),
      values_(system.states()),
      entries_(system.pattern.size()),
      ordering_(band_ordering(system.states(), system.pattern)),
      ordered_(system.states()),
      jacobian_(system.states(), ordering_.half_width),
      factors_(jacobian_) {
  std::ranges::copy(system.guess, state_.begin());
  find_explicit_form();
}

void PointEquations::find_explicit_form() {
  std::size_t half_width = 0;
  for (const auto& [row, column, constant] : system_.pattern) {
    if (row >= unknowns_ || column >= unknowns_) continue;
    if (!constant) return;
    half_width = std::max(half_width, std::max(row, column) - std::min(row, column));
  }
  ExplicitForm form{BandMatrix(unknowns_, half_width)};
  for (const auto& entry : system_.pattern) {
    if (entry.column >= unknowns_) continue;
    if (entry.row < unknowns_) {
      form.factors(entry.row, entry.column) += *entry.constant;
    } else if (entry.constant) {
      form.slopes.push_back(entry);
    } else {
      form.affine = false;
    }
  }
  if (form.factors.factor()) explicit_ = std::move(form);
}

bool PointEquations::evaluate(double t) {
  constexpr double just_after = 1e-150;  // of the stretch: t·log t has no value at 0 itself
  time_ = std::max(t, just_after * stretch_.length());
  ++evaluations_;
  evaluator_->equations(times(), state_.data(), values_.data());
  return finite(values_);
}

bool PointEquations::settle(double t) { return explicit_ ? settle_explicit(t) : settle_by_newton(t); }

bool PointEquations::settle_explicit(double t) {
  // From zero, so that nothing cancels and a failed trial leaves no trace.
  std::ranges::fill(z(), 0.0);
  evaluate(t);
  for (std::size_t i = 0; i < unknowns_; ++i) state_[i] = -values_[i];
  explicit_->factors.solve(z());
  if (!explicit_->affine) return evaluate(t);
  for (const auto& entry : explicit_->slopes) values_[entry.row] += *entry.constant * state_[entry.column];
  return finite(values_);
}

bool PointEquations::settle_by_newton(double t) {
  constexpr int max_iterations = 50;
  constexpr int max_halvings = 30;
  constexpr double converged = 1e-10;  // the error after such a step is about its square
  std::vector<double> step(state_.size());
  if (!evaluate(t)) return false;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    differentiate();
    singular_ = !factor({});
    if (singular_) return false;
    std::ranges::fill(step, 0.0);
    std::ranges::copy(residuals(), step.begin());
    solve(step);
    const bool last = largest(std::span(step).first(unknowns_)) <= converged * largest(state_);
    const double before = largest(residuals());
    const std::vector<double> from(z().begin(), z().end());
    for (int halvings = 0;; ++halvings) {
      for (std::size_t i = 0; i < unknowns_; ++i) state_[i] = from[i] - std::ldexp(step[i], -halvings);
      if (evaluate(t) && (last || largest(residuals()) < before)) break;
      if (halvings == max_halvings) return false;
    }
    if (last) return true;
  }
  return false;
}

std::vector<double> PointEquations::outputs(double t) {
  time_ = std::max(t, time_);
  std::vector<double> values(system_.outputs);
  evaluator_->outputs(times(), state_.data(), values.data());
  return values;
}

void PointEquations::differentiate() {
  // The evaluator wants the very arguments of its last call, and settle_explicit() may have changed z since.
  if (explicit_ && explicit_->affine && unknowns_ > 0) evaluate(time_);
  if (!system_.has_jacobian) return difference_quotients();
  evaluator_->jacobian(times(), state_.data(), entries_.data());
  jacobian_.clear();
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    const auto& [row, column, constant] = system_.pattern[k];
    const double value = constant.value_or(entries_[k]);
    // An infinite slope, as of √y at 0, holds for no step.
    if (std::isfinite(value)) jacobian_(ordering_.position[row], ordering_.position[column]) += value;
  }
}

void PointEquations::difference_quotients() {
  constexpr double increment = 1.5e-8;  // the square root of the rounding error
  constexpr double least_size = 1e-3;   // of the largest component, for one that passes through zero
  const std::vector<double> state = state_;
  const std::vector<double> values = values_;
  const double floor = largest(state) > 0 ? least_size * largest(state) : 1;
  // Columns a whole band apart share no row, so one evaluation serves them all.
  const std::size_t groups = std::min(state.size(), 2 * ordering_.half_width + 1);
  for (std::size_t group = 0; group < groups; ++group) {
    const auto moved = [&](std::size_t column) { return ordering_.position[column] % groups == group; };
    for (std::size_t j = 0; j < state.size(); ++j) {
      state_[j] = state[j] + (moved(j) ? increment * std::max(std::abs(state[j]), floor) : 0);
    }
    evaluate(time_);
    for (const auto& [row, column, constant] : system_.pattern) {
      if (!moved(column)) continue;
      const double slope = (values_[row] - values[row]) / (state_[column] - state[column]);
      jacobian_(ordering_.position[row], ordering_.position[column]) = std::isfinite(slope) ? slope : 0;
    }
  }
  state_ = state;
  values_ = values;
}

bool PointEquations::factor(std::span<const double> gains) {
  factors_.clear();
  for (std::size_t row = 0; row < state_.size(); ++row) {
    const std::size_t i = ordering_.position[row];
    const double scale = row < unknowns_ ? 1 : gains.empty() ? 0 : -gains[row - unknowns_];
    for (std::size_t j = jacobian_.first(i); j < jacobian_.last(i); ++j) factors_(i, j) = scale * jacobian_(i, j);
    if (row >= unknowns_) factors_(i, i) += 1;
  }
  return factors_.factor();
}

void PointEquations::solve(std::span<double> x) {
  for (std::size_t row = 0; row < x.size(); ++row) ordered_[ordering_.position[row]] = x[row];
  factors_.solve(ordered_);
  for (std::size_t row = 0; row < unknowns_; ++row) x[row] = ordered_[ordering_.position[row]];
  for (std::size_t row = unknowns_; row < x.size(); ++row) {
    const std::size_t i = ordering_.position[row];
    double sum = 0;
    for (std::size_t j = jacobian_.first(i); j < jacobian_.last(i); ++j) sum += jacobian_(i, j) * ordered_[j];
    x[row] = sum;
  }
}

}  // namespace sincconv::baselines
