#include "march/marcher.hpp"

#include <algorithm>
#include <array>

#include <cmath>
#include <numbers>
#include <optional>

#include "march/opening.hpp"
#include "march/sinc_choice.hpp"
#include "march/stall.hpp"
#include "march/stops.hpp"
#include "march/waypoints.hpp"
#include "radau_rule.hpp"

namespace sincconv::internal {
namespace {

/// The fastest orders on the benchmark problems. Nodes are cheap beside the fixed cost of a panel for one unknown, and
/// dear for many.
RulePair radau_pair(double tolerance, const Layout& layout) {
  if (layout.unknowns == 1) return {&radau_rule(16), &radau_rule(24)};
  std::size_t nodes = tolerance > 1e-5 ? 8 : tolerance > 1e-8 ? 12 : 16;
  if (layout.is_large()) nodes = tolerance > 1e-6 ? 6 : tolerance > 1e-10 ? 8 : 12;
  return {&radau_rule(nodes), &radau_rule(nodes + 4)};
}

class Marcher {
 public:
  Marcher(const Context& context, const Effort& effort, std::span<const double> waypoints)
      : context_(context),
        effort_(effort),
        stepper_(context, effort),
        stops_(context.layout, with_kernel_scales(waypoints)),
        radau_(radau_pair(effort.tolerance, context.layout)),
        order_(static_cast<double>(radau_.coarse->size()) - 1),
        sinc_(context, effort.tolerance, stepper_.lead().memory()),
        even_panels_(!context.layout.is_large() && stepper_.lead().memory().prefers_even_panels()),
        position_{context.interval().start},
        origin_(context.interval().start),
        longest_(context.interval().length()),
        stall_(context.interval().length()) {}

  Pass run() {
    while (!ending_) {
      if (at_breakpoint_) {
        open();
      } else {
        advance();
      }
    }
    constexpr double same_place = 1e-5;
    const double past_edge = (position_.high - edge_) / (position_.high - context_.interval().start);
    if (ending_ == Ending::unresolved && past_edge < same_place) ending_ = Ending::not_finite;
    // Whatever befalls tracks that have already parted says nothing about the solution.
    const bool lost = panels_apart_ > 0 && ending_ != Ending::finished && ending_ != Ending::cancelled;
    return {lost ? Ending::parted : *ending_,
            lost || (ending_ == Ending::finished && when_parted_.exploding) ? when_parted_ : scene(),
            std::move(stepper_.trajectory()),
            stepper_.global_error().running(),
            forecast_,
            stepper_.global_error().deepest_dip(),
            stepper_.overrating()};
  }

 private:
  [[nodiscard]] Scene scene() {
    constexpr double vanishing = 1e-5;
    constexpr double huge = 1e290;
    const bool collapsed = placement_.length < vanishing * (position_ - Instant{context_.interval().start});
    const auto values = stepper_.lead().left_end();
    const auto is_huge = [](double value) { return std::abs(value) > huge; };
    return {position_.high,
            at_breakpoint_,
            collapsed && stepper_.exploding(),
            !at_breakpoint_ && std::any_of(values.begin(), values.end(), is_huge),
            placement_.length < vanishing * vanishing * context_.interval().length(),
            swamped_};
  }

  /// A kernel that rises and falls on a short scale makes a transient of the start, which may leave no trace later.
  [[nodiscard]] std::vector<double> with_kernel_scales(std::span<const double> given) {
    std::vector<double> waypoints(given.begin(), given.end());
    const Memory& memory = stepper_.lead().memory();
    for (std::size_t g = 0; g < context_.layout.groups.size(); ++g) {
      if (memory.is_power(g)) continue;
      const auto gain = [&](double lag) { return memory.convolution(g).gain(lag); };
      waypoints.push_back(context_.interval().start + shortest_scale(gain, context_.interval().length()));
    }
    return waypoints;
  }

  /// The largest length up to `length` on a ladder of four rungs an octave, so that tables can be used again.
  [[nodiscard]] double rung(double length) const {
    constexpr std::array rungs{0.8408964152537145, std::numbers::sqrt2 / 2, 0.5946035575013605, 0.5};
    int octave = 0;
    const double share = std::frexp(length / context_.interval().length() * (1 + 1e-8), &octave);
    const double below = *std::find_if(rungs.begin(), rungs.end(), [&](double r) { return !(r > share); });
    const double exact = std::ldexp(below * context_.interval().length(), octave);
    if (!even_panels_) return exact;
    // Sums of lengths with few digits are exact, so that equal distances are recognised. Rounding up leaves no sliver.
    constexpr int bits = 30;
    const double mantissa = std::frexp(exact, &octave);
    return std::ldexp(std::ceil(std::ldexp(mantissa, bits)), octave - bits);
  }

  /// Tries a panel of about this length, and leaves no sliver before the next stop.
  Trial attempt(double length, RulePair rules) {
    constexpr double stretch = 1.1;
    const double remaining = Instant{stops_.next()} - position_;
    at_stop_ = remaining <= stretch * length;
    const double next = stops_.next_breakpoint();
    placement_ = {position_, at_stop_ ? remaining : rung(std::min(length, 0.6 * remaining)), origin_, next,
                  at_stop_ && next == stops_.next()};
    constexpr std::size_t allowance = 200;  // for each stop
    if (++attempts_ > effort_.budget + allowance * (stops_.count() - 1)) ending_ = Ending::budget;
    const double leniency = stall_.leniency(placement_);
    const bool unchecked = leniency > 1 && context_.options.error_control == ErrorControl::local;
    if (unchecked || leniency * effort_.tolerance > 1) ending_ = Ending::unresolved;
    stepper_.set_leniency(std::max(leniency, opening_.leniency(placement_.offset())));
    constexpr double far_ahead = 1e3;
    const bool blind =
        attempts_ == 1 && stepper_.starts_from_nothing() && far_ahead * length < context_.interval().length();
    if (blind || stepper_.setbacks() >= 3) stepper_.scout(position_, origin_, *radau_.coarse);
    Trial trial = up_to_crossing(rules);
    if (trial.meets_edge) edge_ = position_.high;
    // Equations that are infinite at the start can have a solution that takes no notice of the initial values.
    if (trial.passed() && at_breakpoint_ && !pinned_ && origin_ == context_.interval().start && stepper_.jumping()) {
      ending_ = Ending::jump;
      trial.error = INFINITY;
    }
    if (trial.passed()) {
      accept();
    } else if (!report_progress()) {
      ending_ = Ending::cancelled;
    }
    return trial;
  }

  /// Tries the placed panel, and cuts it short where a marker changes sign. One that fails may hold a jump, so it stops
  /// just before, and a very short one takes the jump.
  Trial up_to_crossing(RulePair rules) {
    constexpr int most_cuts = 16;
    const double margin = stepper_.crossing_margin();
    const auto cut = [&](double length) {
      if (!(length < placement_.length && length >= shortest_panel)) return false;
      placement_.length = length;
      placement_.reaches_next = at_stop_ = false;
      return true;
    };
    if (on_crossing_ && !at_breakpoint_) cut(margin / 2);
    on_crossing_ = false;
    for (int cuts = 0;; ++cuts) {
      const Trial trial = stepper_.attempt(placement_, rules);
      const bool crossing = trial.cut.reason == Cut::crossing;
      double shorter = trial.cut.share * placement_.length;
      if (crossing && !trial.passed()) shorter = shorter > 0.75 * margin ? shorter - margin / 2 : margin;
      if (trial.cut.share == 1 || cuts == most_cuts || !cut(shorter)) {
        on_crossing_ = on_crossing_ && trial.passed();
        return trial;
      }
      on_crossing_ = crossing && trial.passed();
      if (trial.passed()) {
        ++context_.stats.rejected_panels;
      } else if (cuts == 0) {
        planned_ /= 2;  // the crossing may be an artefact of the failure
      }
    }
  }

  void accept() {
    const Agreement agreement = stepper_.accept();
    swamped_ =
        swamped_ || (agreement != Agreement::together && stepper_.is_noise() && context_.layout.has_first_kind());
    position_ = at_stop_ ? Instant{stops_.next()} : position_ + placement_.length;
    at_breakpoint_ = stops_.reach(position_.high, at_stop_);
    // An output that rises from nothing can part the tracks for a while, by errors that its later size dwarfs.
    constexpr int lasting = 60;
    const double same_place = 1e-3 * (position_.high - context_.interval().start);
    const bool together = agreement == Agreement::together || (agreement == Agreement::noisy && !scene().exploding);
    if (!together && ((panels_apart_ == 0 && !when_parted_.exploding) ||
                      (position_.high - when_parted_.time < same_place && scene().exploding)))
      when_parted_ = scene();
    panels_apart_ = together ? 0 : panels_apart_ + 1;
    if (panels_apart_ == lasting) ending_ = Ending::parted;
    if (effort_.pass == 1 && together && context_.options.error_control == ErrorControl::global) forecast();
    if (!report_progress()) ending_ = Ending::cancelled;
    if (at_stop_ && position_.high == context_.interval().end) ending_ = Ending::finished;
  }

  /// The errors of many thousands of panels add up, so it is best to tighten before they are all done.
  void forecast() {
    constexpr std::size_t look = 128;  // panels
    if (stepper_.trajectory().panels() != look) return;
    const double halfway = stepper_.trajectory().panel(look / 2).start.high;
    const double behind = position_.high - halfway;
    const bool steady = behind < 4 * (halfway - context_.interval().start) && stops_.count() < look;
    forecast_ = look / 2.0 * (context_.interval().end - position_.high) / behind;
    if (steady && forecast_ > 5000 && forecast_ < 10 * static_cast<double>(effort_.budget)) ending_ = Ending::long_run;
  }

  [[nodiscard]] bool report_progress() const {
    const Interval interval = context_.interval();
    const Progress progress{position_.high, (position_.high - interval.start) / interval.length(), effort_.pass};
    return !context_.options.progress || context_.options.progress(progress);
  }

  /// The ratio of the distances of the last panel's ends from the breakpoint before it.
  [[nodiscard]] double spread() const { return 1 + placement_.length / placement_.offset(); }

  /// The length that would have met the tolerance with a margin, over the one that was tried.
  [[nodiscard]] double ideal_ratio(const Trial& trial) const {
    if (trial.outcome != NewtonOutcome::converged || trial.hides_growth) return 0.3;
    constexpr double aim = 0.25;
    constexpr double largest = 3;
    constexpr double unmeasurable = 1e-30;
    // On a panel that is long beside its distance from a singularity, the error depends less on the length.
    constexpr double widest_spread = 64;
    const double order = order_ / std::pow(placement_.offset() == 0 ? 1 : std::min(spread(), widest_spread), 0.3);
    return std::min(std::pow(aim / std::max(trial.error, unmeasurable), 1 / order), largest);
  }

  /// Plans the next attempt after a rejected one, or ends the pass if it would be too short.
  void retreat(const Trial& trial, double ratio) {
    const double shorter = ratio * placement_.length;
    if (stops_.blame(position_.high + placement_.length, position_.high + shorter)) return;
    planned_ = shorter;
    constexpr double least_share = 1e-14;
    const double scale =
        std::min({placement_.offset(), Instant{placement_.next} - position_, rounding(position_.high)});
    if (planned_ >= std::max(shortest_panel, least_share * scale) || ending_) return;
    const bool not_finite = trial.outcome == NewtonOutcome::not_finite || trial.outcome == NewtonOutcome::no_output;
    ending_ = not_finite                                  ? Ending::not_finite
              : trial.outcome == NewtonOutcome::converged ? Ending::unresolved
                                                          : Ending::no_root;
  }

  /// Radau panels inside a stretch. Their lengths follow the trend of the last two, as Gustafsson's controller does.
  void advance() {
    for (int failures = 0; !ending_; ++failures) {
      const Trial trial = attempt(planned_, radau_);
      const double ratio = ideal_ratio(trial);
      if (!trial.passed()) {
        retreat(trial, std::min(ratio, failures == 0 ? 0.8 : failures == 1 ? 0.5 : 0.25));
        continue;
      }
      const double ideal = ratio * placement_.length;
      if (placement_.length < 0.5 * planned_ && ratio > 1) return;  // cut short by a stop, so it tells nothing
      // Near a singularity the lengths grow with the distance from it, and never faster.
      const double change = last_ideal_ > 0 ? ideal / last_ideal_ : spread();
      const double trend = change > 1 ? std::min(change, spread()) : std::max(std::sqrt(change), 0.25);
      // Beyond this ratio the fine track's extra nodes gain too little for the estimate to hold.
      const bool wide = effort_.tolerance > 1e-4 && radau_.fine->size() >= radau_.coarse->size() + 8;
      const double largest_ratio = wide ? 63 : 15;
      planned_ = std::min(ideal * trend, largest_ratio * (placement_.offset() + placement_.length));
      constexpr double three_rungs = 1.68;  // more than the ideal length varies with the phase of an oscillation
      const bool small_gain = even_panels_ && planned_ < three_rungs * placement_.length;
      if (failures > 1 || small_gain) planned_ = std::min(planned_, placement_.length);
      last_ideal_ = ideal;
      longest_ = std::max(longest_, planned_);
      return;
    }
  }

  /// The longest panel from the start on which the equations are not stiff.
  [[nodiscard]] double mild_length() {
    constexpr double sinc_gain = 1.7;  // the most that the nodes made for the tolerance can follow
    const double limit = sinc_.expects_singularity() ? sinc_gain : order_ / 4;
    const double longest = stops_.next() - origin_;
    double length = longest;
    double gain = stepper_.lead().loop_gain(length);
    if (gain <= limit) return length;
    double exponent = 1;  // the secant method on logarithms
    for (int round = 0; round < 8 && (gain > limit || gain < 0.7 * limit); ++round) {
      const double ratio = std::clamp(std::pow(0.9 * limit / gain, 1 / exponent), 1e-100, 1e100);
      const double next = std::clamp(length * ratio, 1e20 * shortest_panel, std::max(longest, 1e20 * shortest_panel));
      const double next_gain = stepper_.lead().loop_gain(next);
      const double slope = std::log(next_gain / gain) / std::log(next / length);
      if (!(slope > 0 && std::isfinite(slope))) break;
      exponent = std::max(slope, 0.01);
      length = next;
      gain = next_gain;
    }
    return length;
  }

  /// The first panel after a breakpoint: Radau if the solution is smooth there, Sinc if it is singular, and if neither
  /// serves, a Radau panel short enough not to matter.
  void open() {
    const bool at_start = position_.high == context_.interval().start;
    origin_ = position_.high;
    pinned_ = stepper_.pin(origin_, stops_.next_breakpoint());
    bool may_use_sinc = pinned_;
    planned_ = longest_;
    if (at_start && pinned_) mild_ = mild_length();
    // A discretised field is as stiff as its mesh is fine, but smooth data leave the stiff modes at rest.
    if (at_start && pinned_ && !context_.layout.is_large()) sinc_.length = planned_ = mild_;
    longest_ = at_start ? 0 : longest_ / 2;
    last_ideal_ = 0;
    const int smooth_tries = sinc_.smooth_tries(at_start);
    opening_ = Opening(!pinned_ && context_.layout.has_first_kind());
    for (int tries = 0; !ending_; ++tries) {
      if (may_use_sinc && tries >= smooth_tries) {
        may_use_sinc = false;
        if (open_with_sinc()) return;
        if (ending_) return;
      }
      const double wanted = planned_;
      const Trial trial = attempt(planned_, radau_);
      if (trial.passed()) {
        sinc_.note_smooth();
        const double ideal = ideal_ratio(trial) * placement_.length;
        planned_ = tries > 3 ? placement_.length : at_stop_ && ideal > placement_.length ? wanted : ideal;
        longest_ = std::max(longest_, planned_);
        return;
      }
      retreat(trial, opening_.ratio_after(trial, placement_.length, ideal_ratio(trial)));
    }
  }

  bool open_with_sinc() {
    for (sinc_.begin(planned_); !ending_ && sinc_.worth_trying();) {
      const Trial trial = attempt(sinc_.length, sinc_.rules());
      if (trial.passed()) {
        sinc_.note_success(placement_.length, at_stop_);
        // The next panel is as long as the singularity behind it allows: its ellipse of convergence has the radius
        // at which the last Legendre coefficient meets the tolerance.
        const double radius = std::pow(10 * effort_.tolerance, -1 / order_);
        planned_ = placement_.length * 2 / ((radius + 1 / radius) / 2 - 1);
        longest_ = std::max({longest_, planned_, placement_.length});
        return true;
      }
      if (stops_.blame(position_.high + placement_.length, position_.high)) continue;
      sinc_.note_failure(trial, placement_.length);
      if (origin_ == context_.interval().start) sinc_.length = std::min(sinc_.length, mild_);
    }
    return false;
  }

  const Context& context_;
  Effort effort_;
  Stepper stepper_;
  Stops stops_;
  RulePair radau_;
  double order_;
  SincChoice sinc_;
  bool even_panels_;  ///< whether changing their length costs more than a few more of them

  Instant position_;
  double origin_;
  bool at_breakpoint_ = true;
  bool pinned_ = false;  ///< at the last one
  Placement placement_;  ///< of the last attempt
  bool at_stop_ = false;
  bool on_crossing_ = false;  ///< whether it ended where a marker is zero
  double planned_ = 0;
  double mild_ = INFINITY;  ///< see mild_length
  double last_ideal_ = 0;
  double longest_;  ///< planned lately: the first try after a breakpoint
  std::size_t attempts_ = 0;
  double edge_ = NAN;  ///< the start of the last attempt that met the edge of the equations' domain
  Stall stall_;
  Opening opening_;

  double forecast_ = 0;
  int panels_apart_ = 0;
  bool swamped_ = false;
  Scene when_parted_;
  std::optional<Ending> ending_;
};

}  // namespace

Pass march(const Context& context, const Effort& effort, std::span<const double> waypoints) {
  return Marcher(context, effort, waypoints).run();
}

}  // namespace sincconv::internal
