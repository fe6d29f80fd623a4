#include "drive/marcher.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "drive/stepper.hpp"
#include "mesh/controller.hpp"
#include "mesh/waypoints.hpp"

namespace sincconv::internal {
namespace {

bool is_factored_sparsely(const Layout& layout) { return layout.is_large() && layout.blocks.empty(); }

Series series_of(const Context& context, const MemoryTerms& memory) {
  if (is_factored_sparsely(context.layout) || !context.system().functionals.empty() ||
      !memory.all(&MemoryTraits::power))
    return {};
  Series series{.linear = context.system().linear};
  std::vector<double> exponents(memory.groups());
  for (std::size_t g = 0; g < memory.groups(); ++g) {
    exponents[g] = memory[g].singular_exponent();
    if (memory[g].traits().logarithm) series.logarithm = std::min(series.logarithm, exponents[g]);
  }
  series.power = common_power(exponents);
  return series;
}

/// Other histories, and all that looks between the nodes, take a panel after the first for a polynomial in t.
bool allows_logarithmic_panels(const Context& context, const MemoryTerms& memory) {
  const System& system = context.system();
  return memory.all(&MemoryTraits::power) && std::isfinite(memory.singular_exponent()) && system.functionals.empty() &&
         system.markers == 0 && system.events.empty() && context.options.roots.empty() &&
         !context.layout.has_first_kind() && !is_factored_sparsely(context.layout);
}

PanelController make_controller(const Context& context, const Effort& effort, const Stepper& stepper,
                                std::span<const double> given) {
  const Layout& layout = context.layout;
  const Interval interval = context.interval();
  const MemoryTerms& memory = stepper.memory();
  // A kernel that rises and falls on a short scale makes a transient of the start, which may leave no trace later.
  std::vector<double> waypoints(given.begin(), given.end());
  for (std::size_t g = 0; g < memory.groups(); ++g) {
    if (memory[g].traits().power) continue;
    const auto mass = [&](double lag) { return memory[g].mass(lag); };
    waypoints.push_back(interval.start + shortest_scale(mass, interval.length()));
  }
  const ControllerSettings settings{.interval = interval,
                                    .tolerance = effort.tolerance,
                                    .budget = effort.budget,
                                    .unknowns = layout.unknowns,
                                    .large = is_factored_sparsely(layout),
                                    .sensitivities = layout.primal && layout.unknowns > 2 * layout.primal->unknowns,
                                    .first_kind = layout.has_first_kind(),
                                    .local_control = context.options.error_control == ErrorControl::local,
                                    .even_panels = !is_factored_sparsely(layout) && memory.prefers_even_panels(),
                                    .singular_exponent = memory.singular_exponent(),
                                    .root_margin = stepper.root_margin(),
                                    .series = series_of(context, memory),
                                    .logarithmic = allows_logarithmic_panels(context, memory)};
  std::vector<double> breakpoints = context.system().breakpoints;
  for (const SystemEvent& event : context.system().events) {
    breakpoints.insert(breakpoints.end(), event.times.begin(), event.times.end());
  }
  BreakpointImages images = memory.images();
  add_functional_images(context.system(), images);
  return {settings, Schedule(interval, breakpoints, waypoints, std::move(images)), context.store};
}

std::string_view reason_for(const Trial& trial, Decision decision) {
  if (decision == Decision::accepted) return "";
  if (trial.event) return "an event lies inside";
  if (decision == Decision::cut) {
    if (trial.cut.reason == Cut::feature) return "a narrow feature lies between the nodes";
    return trial.cut.reason == Cut::crossing ? "a switch lies inside"
           : trial.cut.reason == Cut::pole   ? "a denominator vanishes inside"
                                             : "a switch may hide between the nodes";
  }
  if (trial.outcome == NewtonOutcome::not_finite) return "the equations have no finite value";
  if (trial.outcome == NewtonOutcome::no_output) return "an output has no finite value";
  if (trial.outcome == NewtonOutcome::singular) return "Newton's matrix is singular";
  if (trial.outcome == NewtonOutcome::diverged) return "Newton's method does not converge";
  if (trial.hides_growth) return "it is too long for a growing mode";
  if (trial.leaves_branch) return "an unknown changes to another root of its equation";
  if (trial.passed()) return "the solution jumps away from its initial value";
  if (trial.misses_left_end) return "it misses the value at its start";
  return trial.noisy ? "the error is too large, and rounding may be the cause" : "the error is too large";
}

class Marcher {
 public:
  Marcher(const Context& context, const Effort& effort, std::span<const double> waypoints)
      : context_(context),
        effort_(effort),
        stepper_(context, effort),
        controller_(make_controller(context, effort, stepper_, waypoints)) {}

  Pass run() {
    while (!ending()) step();
    if (ending() == Ending::finished) stepper_.finish(now());
    // Whatever befalls tracks that have already parted says nothing about the solution.
    const Ending reason = *ending();
    const bool lost = panels_apart_ > 0 && reason != Ending::finished && reason != Ending::cancelled;
    Pass pass{lost ? Ending::parted : reason,
              lost || (reason == Ending::finished && when_parted_.exploding) ? when_parted_ : symptoms(),
              stepper_.take_trajectory(),
              stepper_.global_error().running(),
              forecast_,
              stepper_.global_error().deepest_dip(),
              stepper_.overrating()};
    if (const Events* events = stepper_.events()) {
      pass.events = events->record();
      pass.event_in_doubt = events->in_doubt();
      if (events->ending() == Ending::finished) pass.stop = pass.events.back().time;
    }
    return pass;
  }

 private:
  [[nodiscard]] double now() const { return controller_.position().high; }
  [[nodiscard]] double elapsed() const { return now() - context_.interval().start; }

  [[nodiscard]] std::optional<Ending> ending() const {
    // An event that stops the solve at its start still needs a panel, from which that time is read.
    const Events* const events = stepper_.events();
    if (events != nullptr && events->ending() &&
        (events->ending() != Ending::finished || stepper_.trajectory().panels() > 0)) {
      return events->ending();
    }
    const auto own = controller_.ending();
    return own == Ending::finished || !interruption_ ? own : interruption_;
  }

  void step() {
    if (controller_.needs_restart()) {
      const bool consistent = stepper_.restart(now(), controller_.schedule().next_breakpoint());
      if (ending()) return;
      controller_.restart(
          consistent, [&](double length) { return stepper_.loop_gain(length); },
          stepper_.events() != nullptr ? stepper_.events()->longest_panel() : INFINITY);
    }
    if (effort_.earlier != nullptr) keep_pace_with(*effort_.earlier);
    const Proposal proposal = controller_.propose();
    stepper_.find_sizes_if_needed(proposal, *controller_.radau().coarse);
    const Trial trial = stepper_.attempt(proposal);
    const Decision decision = controller_.update(trial);
    trace(proposal, trial, decision);
    if (!trial.passed() || decision == Decision::cut) ++context_.stats.rejected_panels;
    if (decision == Decision::accepted) watch_tracks(stepper_.accept());
    if (decision != Decision::cut && !report_progress()) interruption_ = Ending::cancelled;
  }

  /// Tightening costs a few times the panels. A pass that needs far more to get as far is chasing noise.
  void keep_pace_with(const Trajectory& earlier) {
    constexpr std::size_t far_more = 20;  // what four digits cost at kinks, where the order is 3
    while (behind_ < earlier.panels() && earlier.panel(behind_).start - controller_.position() <= 0) ++behind_;
    controller_.set_budget(std::min(effort_.budget, effort_.spare + far_more * behind_));
  }

  void watch_tracks(Agreement agreement) {
    only_noise_ = only_noise_ || (agreement != Agreement::together && stepper_.is_first_kind_noise());
    // An output that rises from nothing can part the tracks for a while, by errors that its later size dwarfs.
    constexpr int lasting = 250;         // panels, enough to pass a few kinks that were not announced
    constexpr double same_place = 1e-3;  // of the time elapsed
    const bool together = agreement == Agreement::together || (agreement == Agreement::noisy && !symptoms().exploding);
    if (!together && ((panels_apart_ == 0 && !when_parted_.exploding) ||
                      (now() - when_parted_.time < same_place * elapsed() && symptoms().exploding))) {
      when_parted_ = symptoms();
    }
    panels_apart_ = together ? 0 : panels_apart_ + 1;
    if (panels_apart_ == lasting) interruption_ = Ending::parted;
    if (effort_.pass == 1 && together && context_.options.error_control == ErrorControl::global) forecast();
  }

  /// The errors of many thousands of panels add up, so it is best to tighten before they are all done.
  void forecast() {
    constexpr std::size_t look = 128;  // panels: enough to be past the start, and cheap to do again
    constexpr double many = 5000;
    constexpr double steady_growth = 4;  // the most that the second half of them may outrun the first
    constexpr double hopeless = 10;      // times the budget
    if (stepper_.trajectory().panels() != look) return;
    const double halfway = stepper_.trajectory().panel(look / 2).start.high;
    const double behind = now() - halfway;
    const bool steady =
        behind < steady_growth * (halfway - context_.interval().start) && controller_.schedule().count() < look;
    forecast_ = look / 2.0 * (context_.interval().end - now()) / behind;
    if (steady && forecast_ > many && forecast_ < hopeless * static_cast<double>(effort_.budget)) {
      interruption_ = Ending::long_run;
    }
  }

  [[nodiscard]] Symptoms symptoms() const {
    constexpr double vanishing = 1e-5;  // a share of the time at which no budget of panels would get on
    const double length = controller_.placement().length;
    const bool collapsed = length < vanishing * (controller_.position() - Instant{context_.interval().start});
    return {now(),
            controller_.at_breakpoint(),
            collapsed && stepper_.is_surging(),
            !controller_.at_breakpoint() && stepper_.is_overflowing(),
            length < vanishing * vanishing * context_.interval().length(),
            only_noise_,
            stepper_.is_not_integrable()};
  }

  [[nodiscard]] bool report_progress() const {
    const auto& progress = context_.options.progress;
    return !progress || progress({now(), elapsed() / context_.interval().length(), effort_.pass});
  }

  void trace(const Proposal& proposal, const Trial& trial, Decision decision) const {
    if (!context_.options.trace) return;
    const bool one_track = context_.options.error_control == ErrorControl::local;
    const Rule& rule = one_track ? *proposal.rules.coarse : *proposal.rules.fine;
    context_.options.trace({effort_.pass, proposal.placement.start.high, proposal.placement.length,
                            controller_.rule_name(), rule.size(), trial.error, decision == Decision::accepted,
                            reason_for(trial, decision)});
  }

  const Context& context_;
  Effort effort_;
  Stepper stepper_;
  PanelController controller_;

  std::optional<Ending> interruption_;  ///< an ending that is not the controller's
  double forecast_ = 0;
  std::size_t behind_ = 0;  ///< the panels that the earlier pass had begun by now
  int panels_apart_ = 0;
  bool only_noise_ = false;
  Symptoms when_parted_;
};

}  // namespace

Pass march(const Context& context, const Effort& effort, std::span<const double> waypoints) {
  return Marcher(context, effort, waypoints).run();
}

}  // namespace sincconv::internal
