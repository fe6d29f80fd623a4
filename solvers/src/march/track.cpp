#include "march/track.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simd.hpp"

namespace sincconv::internal {

Track::Track(const Context& context, const Approximation& approximation)
    : context_(context),
      memory_(context.layout, approximation, context.store),
      newton_(context.layout, context.evaluator, context.stats,
              context.layout.is_large() ? kronecker_solver(context.layout) : dense_solver(context.layout)),
      singular_gap_(approximation.variant == 0 ? 1e-3 : 1e-6),
      magnitudes_(context.layout.columns()),
      last_(initial_row(context.layout)) {}

NewtonOutcome Track::solve_point(double time, double offset, double next) {
  offsets_.assign(1, offset);
  times_ = {time, offsets_, time + (next - time) / 2};
  return newton_.search(times_, memory_at_nodes_, {.tolerance = epsilon, .patient = true}, last_, left_end_,
                        time == context_.interval().start);
}

/// Memory terms are continuous, so outputs that hold nothing else are known even where z is not.
void Track::pin_outputs(double time, double next) {
  const Layout& layout = context_.layout;
  constexpr std::array<double, 3> stand_ins{0.37, -2.9, NAN};
  values_.reshape(stand_ins.size(), layout.columns());
  for (std::size_t s = 0; s < layout.states; ++s) {
    const std::size_t k = s - layout.unknowns;
    const bool known = s >= layout.unknowns && memory_at_nodes_.weights[layout.group_of[k]](0, 0) == 0;
    for (std::size_t i = 0; i < stand_ins.size(); ++i)
      values_(i, s) = known ? memory_at_nodes_.past(0, k) : stand_ins[i];
  }
  offsets_.assign(stand_ins.size(), 0.0);
  context_.evaluator.outputs({time, offsets_, time + (next - time) / 2}, values_.data(),
                             values_.column(layout.output(0)));
  std::fill_n(left_end_.data(), left_end_.size(), NAN);
  for (std::size_t c = layout.output(0); c < layout.columns(); ++c) {
    if (values_(0, c) == values_(1, c) && values_(0, c) == values_(2, c)) left_end_(0, c) = values_(0, c);
  }
}

bool Track::pin(double time, double next) {
  const auto solved = [](NewtonOutcome o) { return o == NewtonOutcome::converged || o == NewtonOutcome::no_output; };
  memory_.prepare_point(time, last_, memory_at_nodes_);
  const NewtonOutcome outcome = solve_point(time, 0, next);
  bool pinned = solved(outcome);
  if (outcome == NewtonOutcome::not_finite && solved(solve_point(time, 1e-280, next))) {
    // Such as sin(t)/t, which has a limit although it has no value.
    const Matrix farther = left_end_;
    pinned = solved(solve_point(time, 1e-300, next));
    for (std::size_t c = 0; c < farther.size(); ++c) {
      constexpr double vanishing = 1e-100;
      pinned = pinned && std::abs(farther(0, c) - left_end_(0, c)) <= rounding(farther(0, c)) + vanishing;
    }
    // With a coefficient such as 1/t, the limit also depends on how the memory terms leave their values.
    pinned = pinned && loop_gain(1e-300) < 1e-3;
  }
  if (!pinned) pin_outputs(time, next);
  memory_.note_jump(time, last_, left_end_);
  if (pinned) last_ = left_end_;
  return pinned;
}

void Track::place_nodes(const Placement& placement) {
  const std::size_t n = panel_.rule->size();
  offsets_.resize(n);
  // Offsets are taken from the nearer breakpoint, where a singularity needs all their digits.
  const bool from_next = Instant{placement.next} - placement.start < placement.offset();
  const double origin = from_next ? placement.next : placement.origin;
  const Instant base = placement.start + -origin;
  const auto left = panel_.rule->left();
  const auto right = panel_.rule->right();
  for (std::size_t i = 0; i < n; ++i) offsets_[i] = base.high + (base.low + placement.length * left[i]);
  if (from_next && placement.reaches_next) {
    // The equations may be infinite at the breakpoint itself. If a panel has had to become this short, they are
    // singular.
    const double least_gap = placement.length < rounding(origin) ? singular_gap_ : 1e-30;
    for (std::size_t i = 0; i < n; ++i) offsets_[i] = -placement.length * std::max(right[i], least_gap);
  }
  const double side = placement.origin + (placement.next - placement.origin) / 2;
  times_ = {origin, offsets_, placement.crosses_breakpoints ? NAN : side};
}

NewtonOutcome Track::solve(const Placement& placement, const Rule& rule, NewtonSettings settings, const Matrix* guess) {
  const std::size_t n = rule.size();
  panel_ = {&rule, placement.start, placement.length, placement.origin};
  place_nodes(placement);
  memory_.prepare(panel_, memory_at_nodes_);
  NewtonOutcome outcome = NewtonOutcome::not_finite;
  if (guess != nullptr) {
    values_.reshape(n, context_.layout.columns());
    std::copy_n(guess->data(), guess->size(), values_.data());
    outcome = newton_.solve(times_, memory_at_nodes_, settings, values_);
  }
  if (outcome == NewtonOutcome::not_finite) {
    // Without a value at the left end the guess can be far off, however short the panel is.
    settings.patient = std::isnan(left_end_(0, 0));
    settings.trusted_step = 0;
    const bool at_start = settings.patient && placement.origin == context_.interval().start;
    outcome = newton_.search(times_, memory_at_nodes_, settings, last_, values_, at_start);
    // Rounding can leave a state that decays to the edge of the domain just outside it.
    if (outcome == NewtonOutcome::not_finite && inside_.size() > 0) {
      outcome = newton_.search(times_, memory_at_nodes_, settings, inside_, values_, false);
    }
  }
  if (outcome != NewtonOutcome::converged) return outcome;
  simd::column_magnitudes(n, values_.columns(), values_.data(), magnitudes_.data());
  context_.layout.pair_up(std::span(magnitudes_).first(context_.layout.output(0)));
  simd::multiply(rule.functionals(), values_, functionals_);
  memory_.find_inner_errors(panel_, values_, inner_errors_);
  return outcome;
}

void Track::accept() {
  memory_.append(panel_, values_);
  for (std::size_t c = 0; c < last_.size(); ++c) last_(0, c) = functionals_(Rule::right_value, c);
  left_end_ = last_;
  inside_ = newton_.last_inside();
}

double Track::loop_gain(double length) {
  PanelMemory loop = memory_at_nodes_;
  for (std::size_t g = 0; g < loop.weights.size(); ++g) {
    loop.weights[g](0, 0) = memory_.has_impulse(g) ? 0 : memory_.convolution(g).gain(length);
  }
  return newton_.loop_gain(loop);
}

}  // namespace sincconv::internal
