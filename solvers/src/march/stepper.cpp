#include "march/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "simd.hpp"

namespace sincconv::internal {
namespace {

Approximation approximation(const Context& context, const Effort& effort, bool fine) {
  const double share = fine ? 1e-4 : 2e-2;  // of the tolerance, for the kernels
  // An equation of the first kind differentiates the past, which magnifies the errors of compressing it.
  const double wanted = context.layout.has_first_kind() ? 0 : share * effort.tolerance;
  // Both tracks may round alike. A deliberate error of that size in one shows how far the equations magnify it.
  constexpr double seeded_rounding = 8 * epsilon;
  return {.length = context.interval().length(),
          .tolerance = std::max(wanted, fine ? 1e-16 : 1e-15),
          .variant = fine ? 1 : 0,
          .gain = fine ? 1 : 1 + seeded_rounding};
}

bool under_local_control(const Context& context) { return context.options.error_control == ErrorControl::local; }

}  // namespace

Stepper::Stepper(const Context& context, const Effort& effort)
    : context_(context),
      effort_(effort),
      first_kind_(context.layout.has_first_kind()),
      coarse_(context, approximation(context, effort, under_local_control(context))),
      judge_(context, effort.reliance, effort.foresight),
      crossings_(context),
      fine_crossings_(context),
      global_error_(context),
      trajectory_(context.layout.outputs) {
  if (!context.layout.is_large()) instability_.emplace(context);
  if (!Instability::sees_every_mode(context.layout)) {
    real_growth_.emplace(context.layout);
    judge_.follow_dips(effort.tolerance, coarse_.memory().keeps_small_values());
  }
  if (!under_local_control(context)) fine_.emplace(context, approximation(context, effort, true));
}

bool Stepper::pin(double time, double next) {
  steps_matter_ = true;
  const bool coarse = coarse_.pin(time, next);
  if (may_vanish_.empty()) {
    for (std::size_t j = 0; j < context_.layout.outputs; ++j) {
      may_vanish_.push_back(!first_kind_ || std::isfinite(coarse_.left_end()[context_.layout.output(j)]));
    }
  }
  return (!fine_ || fine_->pin(time, next)) && coarse;
}

void Stepper::scout(Instant start, double origin, const Rule& rule) {
  if (std::exchange(scouted_, true)) return;
  const double end = context_.interval().end;
  const Placement placement{start, Instant{end} - start, origin, end, true, true};
  constexpr double crude = 1e-4;
  if (coarse_.solve(placement, rule, {.tolerance = crude}, nullptr) != NewtonOutcome::converged) return;
  judge_.take_sizes(coarse_, placement.length, true);
}

bool Stepper::starts_from_nothing() const {
  const auto outputs = coarse_.left_end().subspan(context_.layout.output(0));
  return std::find(outputs.begin(), outputs.end(), 0.0) != outputs.end();
}

/// Measuring noise costs about as much as a Newton step, so it is done only where noise is a likely culprit.
LocalError Stepper::assess(Track& track, double margin) {
  constexpr double small_enough_for_noise = 1e-11;
  constexpr double comfortable = 0.05;
  const double matters = comfortable * leniency_ * effort_.tolerance / margin;
  const LocalError error = judge_.assess(track, matters);
  const double ratio = margin * error.total / (leniency_ * effort_.tolerance);
  constexpr std::size_t routine = 32;  // noise can also hold the panels short without ever failing one
  const bool stepped = steps_matter_ && resolves_rounding(track.times());
  if (!resolves_rounding(track.times())) steps_matter_ = true;
  const bool suspect = noisy_ || setbacks_ >= 2 ||
                       (&track == &coarse_ && trajectory_.panels() % routine == routine - 1) ||
                       (ratio > 1 && error.own_measure < small_enough_for_noise);
  if (!stepped && (ratio < comfortable || !suspect)) return error;
  judge_.measure_noise(track, stepped ? Judge::convincing_setbacks : setbacks_);
  if (stepped) steps_matter_ = judge_.noise_exceeds(1e-12, track);
  const LocalError discounted = judge_.assess(track, matters);
  noisy_ = discounted.noisy || discounted.total < error.total / 2;
  return discounted;
}

bool Stepper::hides_growth() {
  return (real_growth_ && real_growth_->is_unresolved(coarse_)) ||
         (instability_ && instability_->is_unresolved(coarse_));
}

Trial Stepper::attempt(const Placement& placement, RulePair rules) {
  const bool shorter = placement.length < placement_.length;
  placement_ = placement;
  judge_.forget_noise();
  // Where panels can get no shorter, the margins that the judge keeps at a singularity must give way.
  const double tolerance = leniency_ * effort_.tolerance * (placement.length < 1e12 * shortest_panel ? 30 : 1);
  const auto conclude = [&](Trial trial) {
    const bool setback = !trial.passed() || (shorter && trial.error > last_error_ / 2);
    setbacks_ = setback ? setbacks_ + 1 : 0;
    last_error_ = trial.error;
    trial.meets_edge = trial.outcome == NewtonOutcome::not_finite || !coarse_.newton().violations().empty();
    if (!trial.passed()) ++context_.stats.rejected_panels;
    return trial;
  };

  NewtonSettings settings{.tolerance = std::max(0.1 * tolerance, epsilon), .floors = judge_.state_floors()};

  NewtonOutcome outcome = coarse_.solve(placement, *rules.coarse, settings, nullptr);
  if (outcome != NewtonOutcome::converged) return conclude({outcome});
  const Cut cut = crossings_.first(coarse_);
  judge_.place(placement, placement.offset() > 0 &&
                              (crossings_.is_near(coarse_.panel()) || fine_crossings_.is_near(coarse_.panel())));
  judge_.watch(coarse_);
  const LocalError error = assess(coarse_, 1);
  Trial trial{outcome, error.total / tolerance, error.left_end >= error.total};
  for (std::size_t j = 0; judge_.knows_noise() && j < context_.layout.outputs; ++j) {
    const double noise = judge_.noise(context_.layout.output(j));
    trial.drowned = trial.drowned || noise > 1e-3 * error.total * judge_.scale(j, coarse_, 1);
  }
  if (trial.passed() && hides_growth()) return conclude({.hides_growth = true});
  if (trial.passed() && fine_) {
    guess_fine(*rules.fine);
    // What Newton's method leaves draws the fine track towards its guess, and so hides the coarse one's error. In a
    // nonlinear oscillation such errors grow with the square of the number of panels.
    const auto panels = static_cast<double>(trajectory_.panels());
    settings.tolerance = std::max(tolerance / (1e3 + 30 * panels * panels), epsilon);
    settings.trusted_step = std::min(10 * tolerance, std::sqrt(settings.tolerance));
    outcome = fine_->solve(placement, *rules.fine, settings, &interpolated_);
    if (outcome != NewtonOutcome::converged) return conclude({outcome});
    // At a kink more nodes gain little, and the difference of the tracks says little. Such a panel must be well inside.
    constexpr double least_gain = 10;
    trial.error = std::max(trial.error, least_gain * assess(*fine_, least_gain).total / tolerance);
  }
  trial.cut = trial.passed() && fine_ ? fine_crossings_.first(*fine_) : cut;
  // One track reaches a pole before the other, and neither may pass it.
  if (cut.reason == Cut::pole && cut.share < trial.cut.share) trial.cut = cut;
  if (!trial.passed()) judge_.look_ahead(coarse_);
  return conclude(trial);
}

/// The fine track often takes a single Newton step, and so evaluates the equations at this guess alone. Unless the
/// guess keeps the distance between the tracks, both would flip a switch at the same time.
void Stepper::guess_fine(const Rule& fine) {
  const Layout& layout = context_.layout;
  interpolate_coarse(fine, 0, layout.states);
  for (std::size_t s = layout.unknowns; s < layout.states; ++s) {
    const double distance = fine_->left_end()[s] - coarse_.left_end()[s];
    if (!std::isfinite(distance)) continue;
    for (double& value : std::span(interpolated_.column(s), fine.size())) value += distance;
  }
}

void Stepper::interpolate_coarse(const Rule& fine, std::size_t first_column, std::size_t columns) {
  const Rule* const coarse = coarse_.panel().rule;
  auto transfer = std::find_if(transfers_.begin(), transfers_.end(),
                               [&](const Transfer& t) { return t.rules.coarse == coarse && t.rules.fine == &fine; });
  if (transfer == transfers_.end()) {
    transfer = transfers_.insert(transfer, Transfer{{coarse, &fine}, Matrix()});
    coarse->basis(fine.left(), fine.right(), transfer->matrix);
  }
  interpolated_.reshape(fine.size(), columns);
  simd::multiply(fine.size(), coarse->size(), columns, transfer->matrix.data(), fine.size(),
                 coarse_.values().column(first_column), coarse->size(), interpolated_.data(), fine.size(), false);
}

Agreement Stepper::compare_tracks() {
  // The difference is the coarse track's error if the fine one has none, and bounds the fine one's if it has up to
  // two thirds of it.
  constexpr double safety = 2;
  constexpr double safety_at_kink = 5;  // where more nodes gain little
  // In an equation of the first kind the fine track has the larger rounding errors, and the difference is one draw.
  constexpr double safety_in_first_kind = 10;
  constexpr double parted = 1e-2;
  const Layout& layout = context_.layout;
  const Track& fine = *fine_;
  interpolate_coarse(*fine.panel().rule, layout.output(0), layout.outputs);
  const auto gaps = interpolated_.all();
  std::transform(gaps.begin(), gaps.end(), fine.values().column(layout.output(0)), gaps.begin(), std::minus());
  row_.resize(layout.outputs);
  samples_.resize(layout.outputs);
  simd::column_magnitudes(interpolated_.rows(), layout.outputs, gaps.data(), row_.data());
  // Both tracks can agree on mere rounding. If a pass has failed, that must not be what makes an output non-zero.
  if (effort_.pass > 1 && !global_error_.all_non_zero() && !judge_.knows_noise()) judge_.measure_noise(*fine_, 0);
  Agreement agreement = Agreement::together;
  for (std::size_t j = 0; j < layout.outputs; ++j) {
    const std::size_t c = layout.output(j);
    const double at_left = fine.functionals()(Rule::left_value, c) - coarse_.functionals()(Rule::left_value, c);
    const double difference = std::max(row_[j], std::abs(at_left));
    const bool kinked = fine.detail(c) > std::max(coarse_.detail(c) / 30, 100 * epsilon * fine.magnitude(c));
    const double factor = first_kind_ ? safety_in_first_kind : kinked ? safety_at_kink : safety;
    const double seen = std::max(factor * difference, judge_.noise(c));
    const double whole = seen + judge_.hidden_error(j, fine);
    const double visibility = judge_.visibility(j, fine);
    const double error = visibility * whole;
    const double scale = judge_.scale(j, fine, 1);
    if (!(error <= std::max(parted, context_.options.tolerance) * scale)) {
      if (!judge_.knows_noise()) judge_.measure_noise(*fine_, 0);
      constexpr double above_noise = 1e4;
      agreement = std::max(agreement, error <= above_noise * judge_.noise(c) ? Agreement::noisy : Agreement::apart);
    }
    samples_[j] = {std::isnan(whole) ? INFINITY : whole, fine.magnitude(c),
                   may_vanish_[j] && !resolves_rounding(fine.times()) ? judge_.noise(c) : 0, visibility};
  }
  return agreement;
}

void Stepper::store(const Track& track) {
  const Layout& layout = context_.layout;
  row_.clear();
  for (std::size_t j = 0; placement_.offset() == 0 && j < layout.outputs; ++j) {
    const double known = track.left_end()[layout.output(j)];
    const double infinity = std::copysign(INFINITY, track.values()(0, layout.output(j)));
    row_.push_back(judge_.infinite_at_start(j) ? infinity : std::isfinite(known) ? known : NAN);
  }
  trajectory_.append(track.panel(), track.values().column(layout.output(0)), row_);
  for (std::size_t j = 0; is_last() && j < layout.outputs; ++j) {
    if (!judge_.unbounded(j) || !judge_.soars(j, track)) continue;
    const double last = track.values()(track.values().rows() - 1, layout.output(j));
    trajectory_.set_final(placement_.next, j, std::copysign(INFINITY, last));
  }
}

Agreement Stepper::accept() {
  const Agreement agreement = fine_ ? compare_tracks() : Agreement::together;
  Track& result = fine_ ? *fine_ : coarse_;
  judge_.accept(result, coarse_, effort_.tolerance);
  for (std::size_t j = 0; j < samples_.size(); ++j)
    global_error_.add(samples_[j], placement_.length, judge_.unbounded(j));
  crossings_.accept();
  if (fine_) fine_crossings_.accept();
  store(result);
  if (is_last()) return agreement;
  coarse_.accept();
  if (fine_) fine_->accept();
  context_.stats.history_size = std::max(context_.stats.history_size, result.memory().size());
  return agreement;
}

}  // namespace sincconv::internal
