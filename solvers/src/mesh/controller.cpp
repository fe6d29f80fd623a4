#include "mesh/controller.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "sincconv/internal/logarithmic_rule.hpp"
#include "sincconv/internal/radau_rule.hpp"

namespace sincconv::internal {
namespace {

/// The fastest orders on the benchmark problems. Nodes are cheap beside the fixed cost of a panel for one unknown, and
/// dear for many. Sensitivities add to that cost, and nothing to the factorisation.
RulePair radau_pair(const ControllerSettings& settings) {
  const double tolerance = settings.tolerance;
  if (settings.unknowns == 1) return {&radau_rule(16), &radau_rule(24)};
  std::size_t nodes = tolerance > 1e-5 ? 8 : tolerance > 1e-8 ? 12 : 16;
  if (settings.sensitivities) nodes += 4;
  if (settings.large) nodes = tolerance > 1e-6 ? 6 : tolerance > 1e-10 ? 8 : 12;
  return {&radau_rule(nodes), &radau_rule(nodes + 4)};
}

/// See LengthPredictor. On a wider panel, the fine track's extra nodes gain too little for the estimate to hold.
double widest_panel(RulePair radau, double tolerance) {
  const bool much_to_spare = tolerance > 1e-4 && radau.fine->size() >= radau.coarse->size() + 8;
  return much_to_spare ? 63 : 15;
}

}  // namespace

PanelController::PanelController(const ControllerSettings& settings, Schedule schedule, Store& store)
    : settings_(settings),
      schedule_(std::move(schedule)),
      radau_(radau_pair(settings)),
      order_(static_cast<double>(radau_.coarse->size()) - 1),
      sinc_(settings.tolerance, settings.singular_exponent, settings.series, schedule_.is_record(), store),
      logarithmic_(settings.tolerance, order_),
      predictor_(widest_panel(radau_, settings.tolerance)),
      stall_(settings.interval.length(), settings.budget),
      position_{settings.interval.start},
      origin_(settings.interval.start),
      longest_(settings.interval.length()) {}

void PanelController::restart(bool consistent, const std::function<double(double)>& loop_gain, double longest) {
  const bool at_start = position_.high == settings_.interval.start;
  origin_ = position_.high;
  consistent_ = consistent;
  planned_ = std::min(longest_, longest);
  sinc_.length = std::min(sinc_.length, longest);
  if (at_start && consistent) {
    // The most stiffness that the Sinc nodes made for the tolerance can follow, or the Radau nodes.
    const double limit = sinc_.expects_singularity() ? 1.7 : order_ / 4;
    const double first_limit = sinc_.series_stiffness() > 0 ? sinc_.series_stiffness() : limit;
    const double exponent = sinc_.expects_singularity() ? settings_.singular_exponent : 1;
    const Stiffness first = nonstiff_length(loop_gain, schedule_.next() - origin_, first_limit, exponent);
    nonstiff_ = first_limit > limit ? first.length_for(limit) : first.length;
    // A discretised field is as stiff as its mesh is fine, but smooth data leave the stiff modes at rest.
    if (!settings_.large) {
      planned_ = nonstiff_;
      sinc_.length = first.length;
    }
  }
  longest_ = at_start ? 0 : longest_ / 2;
  predictor_.restart();
  logarithmic_.restart();
  tries_before_sinc_ = consistent ? std::optional(sinc_.smooth_tries(at_start, planned_)) : std::nullopt;
  opening_ = Opening(!consistent && settings_.first_kind);
  phase_ = Phase::first_radau;
}

Proposal PanelController::propose() {
  if (proposal_.recut) return proposal_;
  if (phase_ == Phase::first_radau && tries_before_sinc_ && failures_ >= *tries_before_sinc_) {
    tries_before_sinc_.reset();
    sinc_.begin(planned_, origin_ == settings_.interval.start);
    phase_ = Phase::first_sinc;
  }
  if (phase_ == Phase::first_sinc && !sinc_.worth_trying()) phase_ = Phase::first_radau;
  wanted_ = planned_;
  const double length = phase_ == Phase::first_sinc ? sinc_.length : planned_;
  proposal_.rules = phase_ == Phase::first_sinc ? sinc_.rules() : radau_;
  graded_ = sinc_.is_graded();
  place(length);
  place_logarithmically();
  check_progress();
  constexpr double tiny = 1e3;  // times shorter than the interval
  proposal_.tiny = tiny * length < settings_.interval.length();
  proposal_.first = attempts_ == 1;
  // A very short panel takes the jump that may follow a root, and shows on which side the marker then is.
  if (const double length_past = std::exchange(past_root_, 0); length_past > 0 && !at_breakpoint_) cut_to(length_past);
  cuts_ = 0;
  return proposal_;
}

/// A panel of about this length that leaves no sliver before the next stop.
void PanelController::place(double length) {
  constexpr double stretch = 1.1;      // what the margin in ideal_ratio allows at these orders
  constexpr double larger_part = 0.6;  // of what remains, if that takes two panels
  const double remaining = Instant{schedule_.next()} - position_;
  at_stop_ = remaining <= stretch * length;
  if (!at_stop_) {
    length = rung_below(std::min(length, larger_part * remaining), settings_.interval.length(), settings_.even_panels);
  }
  const double next = schedule_.next_breakpoint();
  proposal_.placement = {position_, at_stop_ ? remaining : length, origin_, next, at_stop_ && next == schedule_.next()};
}

void PanelController::place_logarithmically() {
  const double offset = placement().offset();
  const double remaining = Instant{schedule_.next()} - position_;
  octaves_ = settings_.logarithmic && phase_ == Phase::inside ? logarithmic_.octaves(offset, remaining, planned_) : 0;
  if (octaves_ == 0) return;
  proposal_.rules = {&logarithmic_rule(radau_.coarse->size(), octaves_),
                     &logarithmic_rule(radau_.fine->size(), octaves_)};
  const double length = std::ldexp(offset, octaves_) - offset;
  constexpr double slack = 1.01;  // far above the rounding of the octaves ahead
  at_stop_ = remaining <= slack * length;
  proposal_.placement.length = at_stop_ ? remaining : length;
  proposal_.placement.reaches_next = at_stop_ && placement().next == schedule_.next();
}

void PanelController::check_progress() {
  constexpr std::size_t allowance = 200;  // for each stop: enough to grade into a singularity
  if (++attempts_ > settings_.budget + allowance * (schedule_.count() - 1)) ending_ = Ending::budget;
  const double leniency = stall_.leniency(placement());
  const bool unchecked = leniency > 1 && settings_.local_control;
  if (unchecked || leniency * settings_.tolerance > 1) ending_ = Ending::unresolved;
  proposal_.leniency = std::max(leniency, opening_.leniency(placement().offset()));
}

bool PanelController::cut_to(double length) {
  if (!(length < placement().length && length >= shortest_panel)) return false;
  proposal_.placement.length = length;
  proposal_.placement.reaches_next = at_stop_ = false;
  return true;
}

/// A panel that fails may hold a jump, so it stops just before the root, and a very short one takes the jump.
bool PanelController::cut_at_root(const Trial& trial) {
  constexpr int most_cuts = 16;            // each about squares the error of a simple root, or gains a digit at a jump
  constexpr double clear_of_start = 0.75;  // of the margin
  const double margin = settings_.root_margin;
  // A Sinc panel has no node at its end, where the foot of a narrow front could hide. It stops halfway.
  const bool open_ended = proposal_.rules.coarse->right().back() > 0 && trial.cut.share > 0;
  const bool crossing = trial.cut.reason == Cut::crossing && !open_ended;
  double shorter = trial.cut.share * placement().length / (open_ended ? 2 : 1);
  if (crossing && !trial.passed()) shorter = shorter > clear_of_start * margin ? shorter - margin / 2 : margin;
  if (trial.cut.share == 1 || cuts_ == most_cuts || !cut_to(shorter)) {
    if (!trial.passed()) past_root_ = 0;
    return false;
  }
  past_root_ = !crossing ? 0 : trial.passed() ? margin / 2 : margin;
  if (!trial.passed() && cuts_ == 0) planned_ /= 2;  // the root may be an artefact of the failure
  ++cuts_;
  return true;
}

Decision PanelController::update(const Trial& trial) {
  stall_.note(placement(), trial);
  if (trial.event) {
    schedule_.expect_event(*trial.event);
    proposal_.recut = false;
    past_root_ = 0;
    return Decision::cut;
  }
  proposal_.recut = cut_at_root(trial);
  if (proposal_.recut) return Decision::cut;
  logarithmic_.note(trial, octaves_);
  if (trial.meets_edge) edge_ = position_.high;
  if (!trial.passed()) {
    plan_after_failure(trial);
    return Decision::rejected;
  }
  // Equations that are infinite at the start can have a solution that takes no notice of the initial values.
  if (at_breakpoint_ && !consistent_ && origin_ == settings_.interval.start && trial.discontinuous) {
    ending_ = Ending::discontinuous;
    return Decision::rejected;
  }
  position_ = at_stop_ ? Instant{schedule_.next()} : position_ + placement().length;
  at_breakpoint_ = schedule_.reach(position_.high, at_stop_);
  if (at_stop_ && position_.high == settings_.interval.end) ending_ = Ending::finished;
  plan_after_success(trial);
  failures_ = 0;
  phase_ = at_breakpoint_ ? Phase::at_breakpoint : Phase::inside;
  return Decision::accepted;
}

void PanelController::plan_after_success(const Trial& trial) {
  const double length = placement().length;
  if (phase_ == Phase::first_sinc) {
    sinc_.note_success(length, at_stop_);
    planned_ = length_after_singularity(length, settings_.tolerance, order_);
    longest_ = std::max({longest_, planned_, length});
    return;
  }
  if (octaves_ > 0) {
    predictor_.restart();
    planned_ = length_after_singularity(placement().offset() + length, settings_.tolerance, order_);
    longest_ = std::max(longest_, planned_);
    return;
  }
  const double ratio = ideal_ratio(trial, placement(), order_);
  const double ideal = ratio * length;
  if (phase_ == Phase::first_radau) {
    sinc_.note_smooth();
    constexpr int smooth_failures = 3;  // more show a singularity, which is as near to the next panel
    planned_ = failures_ > smooth_failures ? length : at_stop_ && ideal > length ? wanted_ : ideal;
  } else {
    if (length < planned_ / 2 && ratio > 1) return;  // cut short by a stop, so it tells nothing
    planned_ = predictor_.next(placement(), ideal, settings_.even_panels ? std::nullopt : trial.lean);
    constexpr double three_rungs = 1.68;  // more than the ideal length varies with the phase of an oscillation
    const bool small_gain = settings_.even_panels && planned_ < three_rungs * length;
    if (failures_ > 1 || small_gain) planned_ = std::min(planned_, length);
    probe_for_noise(trial);
  }
  longest_ = std::max(longest_, planned_);
}

/// Noise gives the same error at any length, and so can hold panels short for ever without failing one. After a long
/// calm a longer one is tried, and if its error is hardly larger, a longer one still.
void PanelController::probe_for_noise(const Trial& trial) {
  const int calm = settings_.even_panels ? 512 : 64;  // panels, so that a probe that fails costs about 1%
  constexpr double longer = 4;
  const double length = placement().length;
  quiet_panels_ = failures_ == 0 && planned_ < 2 * length ? quiet_panels_ + 1 : 0;
  const bool hardly_larger = failures_ == 0 && trial.error < longer * longer * probed_error_;
  probed_error_ = 0;
  if (quiet_panels_ < calm && !hardly_larger) return;
  quiet_panels_ = 0;
  probed_error_ = trial.error;
  planned_ = std::max(planned_, std::min(longer * length, placement().offset()));
}

void PanelController::plan_after_failure(const Trial& trial) {
  if (octaves_ > 0) return;  // the Radau panel that was planned still stands
  const double length = placement().length;
  if (phase_ == Phase::first_sinc) {
    if (schedule_.blame(position_.high + length, position_.high)) return;
    sinc_.note_failure(trial, length);
    if (origin_ == settings_.interval.start && !sinc_.is_graded()) sinc_.length = std::min(sinc_.length, nonstiff_);
    return;
  }
  // Repeated failures show that the error does not fall at the rule's order, as at a kink.
  constexpr std::array most_kept{0.85, 0.5, 0.25};
  // An error beside a column that is 0 on the panel is beyond measure, and says nothing of the right length.
  constexpr double least_kept = 1e-3;
  const double ideal = ideal_ratio(trial, placement(), order_);
  const double ratio = phase_ == Phase::first_radau ? ideal : std::max(ideal, least_kept);
  retreat(trial, phase_ == Phase::first_radau
                     ? opening_.ratio_after(trial, length, ratio)
                     : std::min(ratio, most_kept[std::min(static_cast<std::size_t>(failures_), most_kept.size() - 1)]));
  ++failures_;
}

/// Plans a shorter panel, or ends the pass if that would be too short.
void PanelController::retreat(const Trial& trial, double ratio) {
  const double shorter = ratio * placement().length;
  if (schedule_.blame(position_.high + placement().length, position_.high + shorter)) return;
  planned_ = shorter;
  constexpr double least_share = 1e-14;  // of the rounding of t: an Instant still tells such a step
  const double scale =
      std::min({placement().offset(), Instant{placement().next} - position_, rounding(position_.high)});
  if (planned_ >= std::max(shortest_panel, least_share * scale) || ending_) return;
  const bool not_finite = trial.outcome == NewtonOutcome::not_finite || trial.outcome == NewtonOutcome::no_output;
  ending_ = not_finite                                  ? Ending::not_finite
            : trial.outcome == NewtonOutcome::converged ? Ending::unresolved
                                                        : Ending::no_root;
}

const char* PanelController::rule_name() const {
  if (octaves_ > 0) return "logarithmic";
  return proposal_.rules.coarse->is_polynomial() ? "radau" : graded_ ? "graded" : "sinc";
}

std::optional<Ending> PanelController::ending() const {
  if (proposal_.recut) return std::nullopt;
  constexpr double same_place = 1e-5;  // of the time elapsed
  const bool at_edge = (position_.high - edge_) / (position_.high - settings_.interval.start) < same_place;
  return ending_ == Ending::unresolved && at_edge ? Ending::not_finite : ending_;
}

}  // namespace sincconv::internal
