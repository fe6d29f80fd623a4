#include "collocation/track.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

bool is_solved(NewtonOutcome outcome) {
  return outcome == NewtonOutcome::converged || outcome == NewtonOutcome::no_output;
}

}  // namespace

Track::Track(const Context& context, const TrackSpec& spec)
    : context_(context),
      memory_(context.layout, spec.approximation, context.store),
      functionals_(context.system().functionals.empty()
                       ? nullptr
                       : std::make_unique<FunctionalTerms>(context, spec.approximation)),
      newton_(context.layout, context.evaluator, context.stats, solver_for(context.layout), functionals_.get()),
      singular_gap_(spec.singular_gap),
      last_(initial_row(context.layout)) {
  times_.rounding = spec.rounding;
  solved_.magnitudes.resize(context.layout.columns());
  for (std::size_t g = 0; g < memory_.groups(); ++g) {
    const MemoryTraits& traits = memory_[g].traits();
    solved_.intakes.push_back({0, !traits.impulses.empty(), traits.power, memory_[g].singular_exponent()});
  }
}

NewtonOutcome Track::solve_point(double time, double offset, double next) {
  if (functionals_) functionals_->prepare_point(time);
  offsets_.assign(1, offset);
  times_ = {time, offsets_, time + (next - time) / 2, 0, times_.rounding, context_.system().shift_at(time)};
  return newton_.search(times_, memory_at_nodes_, {.tolerance = epsilon, .patient = true}, last_, solved_.left_end,
                        time == context_.interval().start);
}

/// Memory terms are continuous, so outputs that hold nothing else are known even where z is not.
void Track::keep_continuous_outputs(double time, double next) {
  const Layout& layout = context_.layout;
  constexpr std::array<double, 3> stand_ins{0.37, -2.9, NAN};  // any values will do
  solved_.values.reshape(stand_ins.size(), layout.columns());
  for (std::size_t s = 0; s < layout.states; ++s) {
    const std::size_t k = s - layout.unknowns;
    const bool known = s >= layout.unknowns && memory_at_nodes_.weights[layout.group_of[k]](0, 0) == 0;
    for (std::size_t i = 0; i < stand_ins.size(); ++i)
      solved_.values(i, s) = known ? memory_at_nodes_.past(0, k) : stand_ins[i];
  }
  offsets_.assign(stand_ins.size(), 0.0);
  context_.evaluator.outputs({time, offsets_, time + (next - time) / 2}, solved_.values.data(),
                             solved_.values.column(layout.output(0)));
  std::fill_n(solved_.left_end.data(), solved_.left_end.size(), NAN);
  for (std::size_t c = layout.output(0); c < layout.columns(); ++c) {
    if (solved_.values(0, c) == solved_.values(1, c) && solved_.values(0, c) == solved_.values(2, c))
      solved_.left_end(0, c) = solved_.values(0, c);
  }
}

/// For equations such as sin(t)/t, which have a limit although they have no value.
bool Track::find_limit(double time, double next) {
  constexpr double near = 1e-280;
  constexpr double nearer = 1e-300;
  constexpr double vanishing = 1e-100;  // a power above 1/3 of those distances
  if (!is_solved(solve_point(time, near, next))) return false;
  const Matrix farther = solved_.left_end;
  if (!is_solved(solve_point(time, nearer, next))) return false;
  for (std::size_t c = 0; c < farther.size(); ++c) {
    if (!(std::abs(farther(0, c) - solved_.left_end(0, c)) <= rounding(farther(0, c)) + vanishing)) return false;
  }
  // With a coefficient such as 1/t, the limit also depends on how the memory terms leave their values.
  constexpr double no_feedback = 1e-3;
  return loop_gain(nearer) < no_feedback;
}

/// A nearly algebraic equation magnifies the rounding of its memory terms when it is solved at one point, far more than
/// on a panel. That would look like a small jump. The same solve just before the breakpoint errs alike, so only the
/// difference of the two is a jump.
void Track::remove_false_jump(double time) {
  constexpr double rounding_alone = 1e-12;
  constexpr double surely_real = 1e-3;
  const auto is_small_jump = [&](std::size_t c) {
    const double jump = std::abs(solved_.left_end(0, c) - last_(0, c));
    const double size = std::max(std::abs(last_(0, c)), solved_.magnitude(c));
    return jump > rounding_alone * size && jump < surely_real * size;
  };
  bool suspect = false;
  for (std::size_t i = 0; i < context_.layout.unknowns; ++i) suspect = suspect || is_small_jump(i);
  // It is done once for each breakpoint, since last_ then holds the values after it.
  const double origin = std::exchange(last_origin_, NAN);
  if (!suspect || std::isnan(origin)) return;

  const Matrix after = solved_.left_end;
  const Matrix past = memory_at_nodes_.past;
  const Times times = times_;
  memory_.prepare_point(NAN, last_, memory_at_nodes_);
  const bool solved = solve_point(time, 0, origin) == NewtonOutcome::converged;
  for (std::size_t c = 0; c < after.size(); ++c) {
    solved_.left_end(0, c) = solved ? after(0, c) + (last_(0, c) - solved_.left_end(0, c)) : after(0, c);
  }
  memory_at_nodes_.past = past;
  times_ = times;
}

bool Track::restart(double time, double next) {
  memory_.enter_stretch(time, next);
  memory_.prepare_point(time, last_, memory_at_nodes_);
  return make_consistent(time, next, last_);
}

bool Track::jump(double time, double next, std::span<const std::size_t> terms, std::span<const double> amounts,
                 Lateness lateness) {
  const Matrix unshifted = last_;
  for (std::size_t j = 0; j < terms.size(); ++j) {
    memory_.shift(terms[j], amounts[j]);
    memory_at_nodes_.past(0, terms[j]) += amounts[j];
    last_(0, context_.layout.memory(terms[j])) += amounts[j];
  }
  const Matrix before = last_;
  const bool consistent = make_consistent(time, next, unshifted);
  if (lateness.amount != 0) memory_.delay_jump(time, before, solved_.left_end, lateness);
  return consistent;
}

/// `direct` is how Newton's method fared from the values before the jump.
NewtonOutcome Track::stay_on_branch(NewtonOutcome direct, double side_before, const Matrix& before) {
  const Layout& layout = context_.layout;
  constexpr double slight = 1e-3;  // of an unknown: Newton's method finds so near a root by itself
  bool far = !is_solved(direct);
  for (std::size_t i = 0; i < layout.unknowns; ++i) {
    far = far || std::abs(solved_.left_end(0, i) - before(0, i)) > slight * std::abs(before(0, i));
  }
  if (!far || !layout.is_implicit() || layout.has_first_kind()) return direct;
  Matrix values = before;
  std::vector<double> shifts(layout.terms);
  for (std::size_t k = 0; k < layout.terms; ++k) {
    const double own = memory_at_nodes_.weights[layout.group_of[k]](0, 0) * before(0, layout.integrand(k));
    shifts[k] = memory_at_nodes_.past(0, k) + own - before(0, layout.memory(k));
    values(0, layout.memory(k)) += shifts[k];
  }
  if (!continuation_) continuation_ = std::make_unique<Continuation>(context_, solver_for(layout), functionals_.get());
  if (!continuation_->follow(times_, memory_at_nodes_, {side_before, shifts}, values)) return direct;
  return newton_.search(times_, memory_at_nodes_, {.tolerance = epsilon, .patient = true}, values, solved_.left_end,
                        false);
}

bool Track::make_consistent(double time, double next, const Matrix& before) {
  // An integral that is no convolution fixes no unknown at a single time, except by its limit at the start. Even then
  // solving for it differentiates, which the crowded nodes of a Sinc panel do not bear.
  const bool differentiates = functionals_ && context_.layout.has_first_kind();
  const double side_before = times_.offset.empty() ? NAN : times_.side;
  NewtonOutcome outcome = solve_point(time, 0, next);
  if (!std::isnan(side_before)) outcome = stay_on_branch(outcome, side_before, before);
  if (differentiates && time > context_.interval().start) outcome = NewtonOutcome::singular;
  const bool consistent = is_solved(outcome) || (outcome == NewtonOutcome::not_finite && find_limit(time, next));
  if (outcome == NewtonOutcome::converged) remove_false_jump(time);
  if (!consistent) keep_continuous_outputs(time, next);
  memory_.note_jump(time, last_, solved_.left_end);
  if (consistent) last_ = solved_.left_end;
  return consistent && !differentiates;
}

void Track::place_nodes(const Placement& placement) {
  const std::size_t n = solved_.panel.rule->size();
  offsets_.resize(n);
  // Offsets are taken from the nearer breakpoint, where a singularity needs all their digits.
  const bool from_next = Instant{placement.next} - placement.start < placement.offset();
  const double origin = from_next ? placement.next : placement.origin;
  const Instant base = placement.start + -origin;
  const auto left = solved_.panel.rule->left();
  const auto right = solved_.panel.rule->right();
  for (std::size_t i = 0; i < n; ++i) offsets_[i] = base.high + (base.low + placement.length * left[i]);
  if (from_next && placement.reaches_next) {
    // The equations may be infinite at the breakpoint itself. If a panel has had to become this short, they are
    // singular.
    constexpr double off_the_point = 1e-30;
    const double least_gap = placement.length < rounding(origin) ? singular_gap_ : off_the_point;
    for (std::size_t i = 0; i < n; ++i) offsets_[i] = -placement.length * std::max(right[i], least_gap);
  }
  const double side = placement.origin + (placement.next - placement.origin) / 2;
  times_ = {origin, offsets_,        placement.crosses_breakpoints ? NAN : side,
            0,      times_.rounding, context_.system().shift_at(origin)};
}

/// The guess has a row for each node, or one for all.
NewtonOutcome Track::solve_from(const Matrix& guess, const NewtonSettings& settings) {
  Matrix& values = solved_.values;
  values.reshape(offsets_.size(), context_.layout.columns());
  if (guess.rows() > 1) std::copy_n(guess.data(), guess.size(), values.data());
  for (std::size_t s = 0; guess.rows() == 1 && s < context_.layout.states; ++s) {
    std::fill_n(values.column(s), values.rows(), guess(0, s));
  }
  if (context_.system().primal && !context_.system().linear && settings.trusted_step == 0) {
    if (!primal_) primal_ = std::make_unique<PrimalSolver>(context_);
    const NewtonOutcome outcome = primal_->solve(times_, memory_at_nodes_, settings, values);
    if (outcome == NewtonOutcome::diverged && !primal_->met_edge()) return outcome;
  }
  return newton_.solve(times_, memory_at_nodes_, settings, values);
}

NewtonOutcome Track::solve(const Placement& placement, const Rule& rule, NewtonSettings settings, const Matrix* guess) {
  const std::size_t n = rule.size();
  solved_.panel = {&rule, placement.start, placement.length, placement.origin};
  place_nodes(placement);
  memory_.prepare(solved_.panel, memory_at_nodes_);
  if (functionals_) functionals_->prepare(solved_.panel);
  NewtonOutcome outcome = guess != nullptr ? solve_from(*guess, settings) : NewtonOutcome::not_finite;
  if (outcome == NewtonOutcome::not_finite) {
    // Without a value at the left end the guess can be far off, however short the panel is.
    settings.patient = std::isnan(solved_.left_end(0, 0));
    settings.trusted_step = 0;
    // At the start, even the last values are only a guess, and others are tried on the whole system.
    const bool blind = settings.patient && placement.origin == context_.interval().start;
    outcome = blind ? newton_.search(times_, memory_at_nodes_, settings, last_, solved_.values, true)
                    : solve_from(last_, settings);
    // Rounding can leave a state that decays to the edge of the domain just outside it.
    if (outcome == NewtonOutcome::not_finite && inside_.size() > 0) outcome = solve_from(inside_, settings);
  }
  if (outcome != NewtonOutcome::converged) return outcome;
  simd::column_magnitudes(n, solved_.values.columns(), solved_.values.data(), solved_.magnitudes.data());
  context_.layout.pair_up(std::span(solved_.magnitudes).first(context_.layout.output(0)));
  simd::multiply(rule.functionals(), solved_.values, solved_.functionals);
  memory_.find_inner_errors(solved_.panel, solved_.values, solved_.inner_errors);
  if (functionals_) functionals_->add_inner_errors(solved_.values, solved_.inner_errors);
  for (std::size_t g = 0; g < memory_.groups(); ++g) solved_.intakes[g].weight_sum = memory_at_nodes_.weight_sum(g);
  solved_.violations = newton_.violations();
  return outcome;
}

void Track::accept(double doubt) {
  memory_.append(solved_.panel, solved_.values);
  if (functionals_) functionals_->append(solved_.values);
  for (std::size_t c = 0; c < last_.size(); ++c) last_(0, c) = solved_.functionals(Rule::right_value, c);
  if (doubt > 0) memory_.blur_jump(doubt, solved_.left_end, last_);
  solved_.left_end = last_;
  last_origin_ = solved_.panel.origin;
  inside_ = newton_.last_inside();
}

double Track::loop_gain(double length) {
  PanelMemory loop = memory_at_nodes_;
  for (std::size_t g = 0; g < loop.weights.size(); ++g) {
    loop.weights[g](0, 0) = solved_.intakes[g].has_impulse ? 0 : memory_[g].mass(length);
  }
  return newton_.loop_gain(loop);
}

}  // namespace sincconv::internal
