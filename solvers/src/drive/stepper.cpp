#include "drive/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "error/feedback.hpp"
#include "error/lean.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

bool under_local_control(const Context& context) { return context.options.error_control == ErrorControl::local; }

bool has_general_integral(const System& system) {
  return std::ranges::count(system.functionals, Functional::Kind::integral, &Functional::kind) > 0;
}

ScalePolicy scale_policy(const Context& context, const Effort& effort, const MemoryTerms& memory) {
  ScalePolicy policy{effort.reliance, effort.foresight};
  if (Instability::sees_every_mode(context.layout, memory)) return policy;
  if (memory.any(&MemoryTraits::only_impulses) && !has_integral_feedback(context.layout, memory)) return policy;
  constexpr double two_digits = 1e-2;
  constexpr double above_rounding = 1e-12;
  policy.dip_factor = two_digits / effort.tolerance;
  policy.dip_floor = memory.any(&MemoryTraits::cancels) || has_general_integral(context.system()) ? above_rounding : 0;
  return policy;
}

}  // namespace

Stepper::Stepper(const Context& context, const Effort& effort)
    : context_(context),
      effort_(effort),
      first_kind_(context.layout.has_first_kind()),
      coarse_(context, (under_local_control(context) ? fine_track : coarse_track)(
                           effort.tolerance, context.interval().length(), first_kind_)),
      monitor_(context, scale_policy(context, effort, coarse_.memory())),
      coarse_roots_(context),
      fine_roots_(context),
      hidden_(context),
      global_error_(context.system(), context.options),
      trajectory_(context.layout.outputs) {
  if (!first_kind_ && context.layout.is_implicit()) branches_.emplace(context);
  if (!context.layout.dynamics().is_large()) instability_.emplace(context);
  if (!Instability::sees_every_mode(context.layout, memory())) real_growth_.emplace(context.layout);
  if (!under_local_control(context)) {
    fine_.emplace(context, fine_track(effort.tolerance, context.interval().length(), first_kind_));
  }
  if (!context.system().events.empty()) events_.emplace(context, effort.tolerance, coarse_, fine_ ? *fine_ : coarse_);
}

bool Stepper::restart(double time, double next) {
  monitor_.restart();
  if (branches_) branches_->restart();
  const bool coarse = coarse_.restart(time, next);
  for (std::size_t j = may_vanish_.size(); j < context_.layout.outputs; ++j) {
    may_vanish_.push_back(!first_kind_ || std::isfinite(coarse_.solved().start_value(context_.layout.output(j))));
  }
  const bool consistent = (!fine_ || fine_->restart(time, next)) && coarse;
  return events_ ? events_->happen(time, next, consistent) : consistent;
}

void Stepper::finish(double time) {
  if (!events_) return;
  if (!events_->ending()) {
    if (!events_->any_due(time)) return;
    coarse_.accept();
    if (fine_) fine_->accept();
    restart(time, placement_.origin);  // the equations may have no value beyond the end
  }
  const SolvedPanel& solved = fine_ ? fine_->solved() : coarse_.solved();
  for (std::size_t j = 0; j < context_.layout.outputs; ++j) {
    const double value = solved.start_value(context_.layout.output(j));
    if (std::isfinite(value) && time > context_.interval().start) trajectory_.set_final(time, j, value);
  }
}

void Stepper::find_sizes_if_needed(const Proposal& proposal, const Rule& rule) {
  if (sizes_found_ || proposal.recut) return;
  constexpr int stuck = 3;  // setbacks
  const auto outputs = coarse_.solved().left_end.all().subspan(context_.layout.output(0));
  const bool from_nothing = proposal.first && proposal.tiny && std::ranges::find(outputs, 0.0) != outputs.end();
  const bool getting_on = last_error_ <= 1 && !proposal.tiny;
  if (!from_nothing && (setbacks_ < stuck || getting_on)) return;
  sizes_found_ = true;
  last_attempt_is_close_ = false;
  const double end = context_.interval().end;
  const Instant start = proposal.placement.start;
  Placement rest{start, Instant{end} - start, proposal.placement.origin, end, true, true};
  constexpr double crude = 1e-4;  // only sizes are wanted
  // If the solution or Newton's method cannot get so far, a size from part of the way still serves.
  constexpr int tries = 6;
  constexpr double shorter = 8;
  for (int k = 0; k < tries && (k == 0 || rest.length > proposal.placement.length); ++k) {
    if (coarse_.solve(rest, rule, {.tolerance = crude}, nullptr) == NewtonOutcome::converged) {
      monitor_.foresee(coarse_.solved());
      if (coarse_.newton().violations().empty()) return;
    }
    rest.length /= shorter;
    rest.reaches_next = false;
  }
}

Trial Stepper::attempt(const Proposal& proposal) {
  const bool shorter = proposal.placement.length < placement_.length;
  placement_ = proposal.placement;
  Trial trial = solve_both(proposal);
  const bool setback = !trial.passed() || (shorter && trial.error > last_error_ / 2);
  setbacks_ = setback ? setbacks_ + 1 : 0;
  last_error_ = trial.error;
  trial.meets_edge = trial.outcome == NewtonOutcome::not_finite || !coarse_.newton().violations().empty();
  trial.discontinuous = placement_.offset() == 0 && monitor_.singularities().is_discontinuous();
  trial.unbounded =
      monitor_.scales().any_unbounded() || (placement_.offset() == 0 && proposal.rules.coarse->is_polynomial());
  return trial;
}

Trial Stepper::solve_both(const Proposal& proposal) {
  // Where panels can get no shorter, the margins that the local error keeps at a singularity must give way.
  constexpr double near_shortest = 1e12 * shortest_panel;
  constexpr double those_margins = 30;
  const double demanded = proposal.leniency * effort_.tolerance;
  const double tolerance = demanded * (placement_.length < near_shortest ? those_margins : 1);

  constexpr double newton_share = 0.1;  // of the tolerance, as in implicit Runge–Kutta codes
  const NewtonSettings settings{std::max(newton_share * tolerance, epsilon), monitor_.scales().state_floors()};
  NewtonOutcome outcome =
      coarse_.solve(placement_, *proposal.rules.coarse, settings, guess_from_last_attempt(*proposal.rules.coarse));
  if (outcome != NewtonOutcome::converged) return {outcome};
  const Cut cut = coarse_roots_.first(coarse_);
  const Panel& panel = coarse_.solved().panel;
  const bool switching = placement_.offset() > 0 && (coarse_roots_.is_near(panel) || fine_roots_.is_near(panel));
  monitor_.begin(placement_, switching, coarse_.solved());
  constexpr std::size_t routine = 32;  // panels; noise can also hold them short without ever failing one
  const LocalError error =
      monitor_.assess(coarse_, {demanded, 1, setbacks_, trajectory_.panels() % routine == routine - 1});
  constexpr double three_digits = 1e-3;
  last_attempt_is_close_ =
      error.total < three_digits && !context_.system().linear && !branches_ && context_.system().markers == 0;
  Trial trial{outcome, error.total / tolerance, error.left_end >= error.total};
  constexpr double plausible_share = 1e-3;  // of the error, since an equation of the first kind magnifies noise
  trial.noisy = std::ranges::any_of(monitor_.report().outputs, [&](const OutputReport& output) {
    return output.column.noise > plausible_share * error.total * output.scale;
  });

  if (trial.passed()) trial.lean = lean_of(coarse_.solved(), context_.layout);
  if (trial.passed() && hides_growth()) return {.hides_growth = true};
  if (trial.passed() && branches_ && branches_->is_left(coarse_)) return {.leaves_branch = true};
  const bool fine_solved = trial.passed() && fine_;
  if (fine_solved) {
    outcome = solve_fine(*proposal.rules.fine, tolerance, switching && proposal.recut);
    if (outcome != NewtonOutcome::converged) return {outcome};
    // At a kink more nodes gain little, and the difference of the tracks says little. Such a panel must be well inside.
    constexpr double margin = 10;
    trial.error =
        std::max(trial.error, margin * monitor_.assess(*fine_, {demanded, margin, setbacks_}).total / tolerance);
  }
  trial.cut = choose_cut(trial, cut, fine_solved, tolerance);
  if (const double kink = coarse_.first_kink(trial.passed()); kink < trial.cut.share) trial.cut = {kink, Cut::crossing};
  if (trial.passed() && events_) events_->search(trial);
  if (!trial.passed()) monitor_.reject(coarse_.solved());
  return trial;
}

Cut Stepper::choose_cut(const Trial& trial, Cut coarse, bool fine_solved, double tolerance) {
  Cut cut = fine_solved ? fine_roots_.first(*fine_) : coarse;
  // One track reaches a pole before the other, and neither may pass it. Likewise a jump that fails the panel.
  if ((coarse.reason == Cut::pole || !trial.passed()) && coarse.share < cut.share) cut = coarse;
  if (!trial.passed()) {
    const bool on_root = coarse_roots_.starts_on_root() || (fine_solved && fine_roots_.starts_on_root());
    return on_root ? Cut{0, Cut::crossing} : cut;
  }
  return cut.share < 1 ? cut : Cut{hidden_.first(fine_solved ? *fine_ : coarse_, tolerance), Cut::feature};
}

/// A shorter retry starts from the attempt before it, unless that may have taken a wrong branch or side of a switch.
const Matrix* Stepper::guess_from_last_attempt(const Rule& rule) {
  const SolvedPanel& last = coarse_.solved();
  const double share = placement_.length / last.panel.length;
  constexpr double least_share = 0.1;  // on a far shorter panel, the last one's error may exceed the change
  if (!std::exchange(last_attempt_is_close_, false) || !(share <= 1 && share > least_share)) return nullptr;
  std::vector<double> left(rule.size());
  std::vector<double> right(rule.size());
  for (std::size_t i = 0; i < rule.size(); ++i) {
    left[i] = share * rule.left()[i];
    right[i] = (1 - share) + share * rule.right()[i];
  }
  Matrix basis;
  last.panel.rule->basis(left, right, basis);
  guess_.reshape(rule.size(), context_.layout.states);
  simd::multiply(rule.size(), basis.columns(), guess_.columns(), basis.data(), rule.size(), last.values.data(),
                 basis.columns(), guess_.data(), rule.size(), false);
  return &guess_;
}

NewtonOutcome Stepper::solve_fine(const Rule& rule, double tolerance, bool between_switches) {
  // The fine track often takes a single Newton step, and so evaluates the equations at its guess alone. Unless the
  // guess keeps the distance between the tracks, both would flip a switch at the same time.
  const Layout& layout = context_.layout;
  Matrix& guess = transfer_(coarse_.solved(), rule, 0, layout.states);
  for (std::size_t s = layout.unknowns; s < layout.states; ++s) {
    const double distance = fine_->solved().start_value(s) - coarse_.solved().start_value(s);
    if (!std::isfinite(distance)) continue;
    for (double& value : std::span(guess.column(s), rule.size())) value += distance;
  }
  // What Newton's method leaves draws the fine track towards its guess, and so hides the coarse one's error. It must be
  // far smaller, and in a nonlinear oscillation such errors grow with the square of the number of panels.
  constexpr double far_smaller = 1e3;
  constexpr double phase_growth = 30;
  const auto panels = static_cast<double>(trajectory_.panels());
  const double remainder = std::max(tolerance / (far_smaller + phase_growth * panels * panels), epsilon);
  constexpr double expected_step = 10;  // times the tolerance: the coarse track's error
  // Between two switches that nearly meet, even a tiny step can lead from outside them to inside.
  const double trusted_step = between_switches ? 0 : std::min(expected_step * tolerance, std::sqrt(remainder));
  return fine_->solve(placement_, rule, {remainder, monitor_.scales().state_floors(), trusted_step}, &guess);
}

bool Stepper::hides_growth() {
  return (real_growth_ && real_growth_->is_unresolved(coarse_)) ||
         (instability_ && instability_->is_unresolved(coarse_));
}

bool Stepper::is_first_kind_noise() const {
  constexpr double four_digits = 1e-4;
  return first_kind_ && monitor_.tails().noise_exceeds(four_digits, coarse_.solved());
}

bool Stepper::is_surging() const {
  const Singularities& singularities = monitor_.singularities();
  return singularities.is_surging(coarse_.solved()) || (fine_ && singularities.is_surging(fine_->solved()));
}

bool Stepper::is_overflowing() const {
  constexpr double huge = 1e290;  // products of such a value overflow before it does
  return std::ranges::any_of(coarse_.solved().left_end.all(), [](double value) { return std::abs(value) > huge; });
}

}  // namespace sincconv::internal
