#include "collocation/newton.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sincconv/internal/memory_operator.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// A step this small that no longer shrinks is the noise of the equations themselves.
constexpr double noisy_step = 1e-7;

// Damping. A diode that is off has a slope of 1e-13, so its first step can be that many times too long.
constexpr double least_share = 1e-15;
constexpr double far_shorter = 4;

bool finite_row(const Matrix& values, std::size_t row, std::size_t first, std::size_t end) {
  for (std::size_t c = first; c < end; ++c) {
    if (!std::isfinite(values(row, c))) return false;
  }
  return true;
}

/// A long sum can cancel to nothing, as a mean does by symmetry. The unknown that equals it is then mere rounding, and
/// its steps must not count beside its own size.
void allow_for_long_sums(const Layout& layout, const Jacobian& jacobian, double tolerance, std::span<double> scales) {
  constexpr std::size_t long_sum = 24;
  const double share = std::min(16 * epsilon / tolerance, 1.0);
  for (std::size_t r = 0; r < layout.unknowns; ++r) {
    if (layout.row(r).size() < long_sum) continue;
    for (const auto [entry, column] : layout.row(r)) {
      const double slope = column == r ? std::abs(layout.system.pattern[entry].constant.value_or(0)) : 0;
      if (slope > 0) scales[r] = std::max(scales[r], share * jacobian.terms(r, scales) / slope);
    }
  }
}

bool any_nan(std::span<const double> numbers) {
  return std::any_of(numbers.begin(), numbers.end(), [](double x) { return std::isnan(x); });
}

/// Whether a nonlinear integrand stands under a kernel that may weigh it more later than on its own panel.
bool has_late_integrand(const Layout& layout) {
  const auto varies = [&](const Layout::Entry& entry) { return !layout.system.pattern[entry.index].constant; };
  for (std::size_t k = 0; k < layout.terms; ++k) {
    if (std::ranges::none_of(layout.row(layout.memory(k)), varies)) continue;
    if (!traits_of(layout.groups[layout.group_of[k]].kernel).fades) return true;
  }
  return false;
}

}  // namespace

Newton::Newton(const Layout& layout, Evaluator& evaluator, Stats& stats, std::unique_ptr<LinearSolver> linear,
               FunctionalTerms* functionals)
    : layout_(layout),
      evaluator_(evaluator),
      stats_(stats),
      jacobian_(layout),
      linear_(std::move(linear)),
      cautious_(layout.is_implicit() || (!layout.system.linear && has_late_integrand(layout))),
      functionals_(functionals),
      magnitudes_(layout.columns()),
      scales_(layout.states),
      changes_(layout.states),
      last_changes_(layout.states) {}

bool Newton::evaluate(const Times& times, Matrix& values) {
  evaluator_.equations(times, values.data(), values.column(layout_.states));
  if (functionals_ != nullptr) functionals_->evaluate(values);
  stats_.evaluations += values.rows();
  simd::column_magnitudes(values.rows(), 2 * layout_.states, values.data(), magnitudes_.data());
  return !any_nan(std::span(magnitudes_).first(2 * layout_.states));
}

bool Newton::refresh(const Times& times, const PanelMemory& memory, const Matrix& values) {
  jacobian_.update(evaluator_, times, values, scales_, stats_);
  if (functionals_ != nullptr) functionals_->linearise(jacobian_);
  ++stats_.factorizations;
  return linear_->factor({layout_, jacobian_, memory}, scales_);
}

void Newton::find_gaps(const PanelMemory& memory, const Matrix& values) {
  const std::size_t n = values.rows();
  gaps_.reshape(n, layout_.terms);
  std::transform(memory.past.data(), memory.past.data() + gaps_.size(), values.column(layout_.unknowns), gaps_.data(),
                 std::minus());
  for (const auto& [group, first, end] : layout_.runs) {
    simd::multiply(n, n, end - first, memory.weights[group].data(), n, values.column(layout_.integrand(first)), n,
                   gaps_.column(first), n, true);
  }
}

void Newton::find_step(const PanelMemory& memory, const double* residuals) {
  const Linearisation system{layout_, jacobian_, memory};
  const std::size_t n = gaps_.rows();
  const std::size_t count = n * layout_.unknowns;
  step_.reshape(n, layout_.states);
  std::fill_n(step_.data(), count, 0.0);
  std::copy_n(gaps_.data(), gaps_.size(), step_.data() + count);
  if (layout_.nested) system.propagate(step_, integrand_step_);
  scratch_.reshape(n, layout_.unknowns);
  std::copy_n(residuals, count, scratch_.data());
  jacobian_.apply(0, layout_.unknowns, step_.data(), scratch_.data());
  linear_->solve(system, scratch_.data());
  std::transform(scratch_.data(), scratch_.data() + count, step_.data(), std::negate());
  if (layout_.nested) std::copy_n(gaps_.data(), gaps_.size(), step_.data() + count);
  system.propagate(step_, integrand_step_);

  // Where the domain held the last step back, the same step comes again. Only what is new in it counts.
  const Matrix* news = &step_;
  if (shortfall_.size() > 0) {
    scratch_.reshape(n, layout_.states);
    std::transform(step_.data(), step_.data() + step_.size(), shortfall_.data(), scratch_.data(), std::minus());
    news = &scratch_;
  }
  simd::column_magnitudes(n, layout_.states, news->data(), changes_.data());
}

/// Takes a share of the last step. Nodes at which that leaves the domain go less far, or stay.
bool Newton::move(const Times& times, double share, Matrix& values) {
  const std::size_t n = values.rows();
  for (std::size_t e = 0; e < origin_.size(); ++e) values.data()[e] = origin_.data()[e] + share * last_step_.data()[e];
  shortfall_.reshape(0, 0);
  if (evaluate(times, values)) return true;
  for (const double part : {0.5, 0.1, 0.0}) {
    for (std::size_t i = 0; i < n; ++i) {
      if (finite_row(values, i, 0, 2 * layout_.states)) continue;
      for (std::size_t s = 0; s < layout_.states; ++s) values(i, s) = origin_(i, s) + part * share * last_step_(i, s);
    }
    if (!evaluate(times, values)) continue;
    shortfall_.reshape(n, layout_.states);
    for (std::size_t e = 0; e < origin_.size(); ++e) {
      shortfall_.data()[e] = origin_.data()[e] + share * last_step_.data()[e] - values.data()[e];
    }
    return true;
  }
  return false;
}

/// An exponential can take a full step far past the range of doubles. That is no edge of the domain.
double Newton::share_without_overflow(const Times& times, Matrix& values) {
  const std::span results(values.column(layout_.states), origin_.size());
  double share = 1;
  for (; share > least_share; share /= far_shorter) {
    for (std::size_t e = 0; e < origin_.size(); ++e)
      values.data()[e] = origin_.data()[e] + share * last_step_.data()[e];
    if (evaluate(times, values) || std::ranges::none_of(results, [](double x) { return std::isinf(x); })) break;
  }
  return share;
}

/// The last step is applied to the integrands through the Jacobian, which saves an evaluation and keeps its noise out.
NewtonOutcome Newton::finish(const Times& times, Matrix& values) {
  const std::size_t n = values.rows();
  const std::size_t first_output = layout_.output(0);
  if (shortfall_.size() > 0) {
    violations_.resize(layout_.states);
    simd::column_magnitudes(n, layout_.states, step_.data(), violations_.data());
  }
  origin_.reshape(n, layout_.states);
  std::copy_n(values.data(), origin_.size(), origin_.data());
  last_inside_.reshape(1, layout_.states);
  for (std::size_t s = 0; s < layout_.states; ++s) last_inside_(0, s) = values(n - 1, s);
  std::transform(step_.data(), step_.data() + step_.size(), values.data(), values.data(), std::plus());
  double* const integrands = values.column(layout_.integrand(0));
  std::transform(integrands, integrands + integrand_step_.size(), integrand_step_.data(), integrands, std::plus());

  const auto outputs_are_finite = [&] {
    simd::column_magnitudes(n, layout_.outputs, values.column(first_output), magnitudes_.data() + first_output);
    return !any_nan(std::span(magnitudes_).subspan(first_output));
  };
  evaluator_.outputs(times, values.data(), values.column(first_output));
  if (outputs_are_finite()) return NewtonOutcome::converged;
  scratch_.reshape(n, layout_.outputs);
  evaluator_.outputs(times, origin_.data(), scratch_.data());
  for (std::size_t e = 0; e < scratch_.size(); ++e) {
    double& value = values.column(first_output)[e];
    if (!std::isfinite(value)) value = scratch_.data()[e];
  }
  return outputs_are_finite() ? NewtonOutcome::converged : NewtonOutcome::no_output;
}

NewtonOutcome Newton::solve(const Times& times, const PanelMemory& memory, const NewtonSettings& settings,
                            Matrix& values) {
  const int max_iterations = settings.patient ? 200 : 16;
  const int max_stalls = settings.patient ? 100 : 3;
  constexpr double stalling = 0.7;  // a rate of convergence
  violations_.clear();
  shortfall_.reshape(0, 0);
  if (!evaluate(times, values)) return NewtonOutcome::not_finite;
  double share = 1;
  double last_imbalance = 0;
  double moved = 0;  // since the Jacobian was taken
  for (int iteration = 0, stalls = 0; iteration < max_iterations; ++iteration) {
    ++stats_.newton_iterations;
    for (std::size_t s = 0; s < layout_.states; ++s) {
      scales_[s] = settings.floors.empty() ? magnitudes_[s] : std::max(magnitudes_[s], settings.floors[s]);
    }
    layout_.pair_up(scales_);
    find_gaps(memory, values);
    const double* const residuals = values.column(layout_.states);
    if (iteration == 0 && !refresh(times, memory, values)) return NewtonOutcome::singular;
    if (layout_.is_large()) allow_for_long_sums(layout_, jacobian_, settings.tolerance, scales_);
    find_step(memory, residuals);
    double change = relative(changes_);
    const double now = imbalance();
    const bool balanced = now * now <= settings.tolerance || now < 0.3 * std::exchange(last_imbalance, now);
    if (iteration == 0) {
      if (!std::isfinite(change)) return NewtonOutcome::singular;
      // A guess that was meant to be close, and was not, may have been far larger, and leave its rounding behind.
      const bool misled = settings.trusted_step > 0 && change > 0.5;
      // Quadrature that suits the guess may not suit the solution.
      const bool exact = is_linear_step(values, settings.tolerance) && layout_.system.has_jacobian &&
                         linear_->is_direct() && !misled && functionals_ == nullptr;
      if (exact || (balanced && change <= settings.trusted_step && linear_->is_direct())) return finish(times, values);
    } else {
      double rate = change / relative(last_changes_);
      // The integrands take the last step through the old Jacobian, and the rate need not show what that costs. Nor
      // does it after a first step that was right by chance, as along the asymptote of a constraint.
      const double error_left = change * std::max(rate / (1 - rate), cautious_ ? std::min(moved, 1.0) : 0);
      const bool settled = change <= 2 * epsilon || (share == 1 && rate < stalling && error_left <= settings.tolerance);
      if (settled && balanced) return finish(times, values);
      if ((settled || rate > 0.1) && at_rounding_level(memory, values)) return finish(times, values);
      if (settings.patient && !(rate < 1) && change > noisy_step && share > least_share && shortfall_.size() == 0) {
        share /= rate > 1 / noisy_step ? far_shorter : 2;
        if (!move(times, share, values)) return NewtonOutcome::not_finite;
        continue;
      }
      // A Jacobian that is frozen over the panel leaves a rate that refreshing it again would not improve.
      const bool may_gain = linear_->is_direct() || iteration == 1 || rate > 0.2;
      const bool slow =
          may_gain && !(change * std::pow(rate, 1 + steps_for_a_jacobian(values.rows())) <= settings.tolerance);
      const bool leap = change > 0.5;  // the old one says nothing about a step as large as a state
      if (slow || leap || !(rate < stalling)) {
        if (!refresh(times, memory, values)) return NewtonOutcome::singular;
        find_step(memory, residuals);
        change = relative(changes_);
        rate = change / relative(last_changes_);
        moved = 0;
      }
      if (!std::isfinite(change)) return NewtonOutcome::diverged;
      if (!(rate < stalling) && ++stalls >= (change < noisy_step ? 2 : max_stalls)) {
        constexpr double noisy_residual = 1e-3;
        const bool noise = change < noisy_step && now < noisy_residual && (rate > 1 || change < settings.tolerance);
        if (noise) return finish(times, values);
        if (stalls > max_stalls) break;
      }
    }
    origin_.reshape(values.rows(), layout_.states);
    std::copy_n(values.data(), origin_.size(), origin_.data());
    std::swap(step_, last_step_);
    std::swap(changes_, last_changes_);
    share = settings.patient && change > noisy_step ? share_without_overflow(times, values) : 1;
    moved += change;
    if (!move(times, share, values)) return NewtonOutcome::not_finite;
  }
  return shortfall_.size() > 0 ? NewtonOutcome::not_finite : NewtonOutcome::diverged;
}

}  // namespace sincconv::internal
