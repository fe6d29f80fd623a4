// The panel controller: which panel to try next, given how the last one went. It solves nothing.
//
// The first panel after a breakpoint is Radau if the solution is smooth there, Sinc if it is singular, and if neither
// serves, a Radau panel short enough not to matter. Radau panels follow, up to the next breakpoint, or logarithmic ones
// where those would only grow.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "mesh/lengths.hpp"
#include "mesh/logarithmic_choice.hpp"
#include "mesh/opening.hpp"
#include "mesh/schedule.hpp"
#include "mesh/sinc_choice.hpp"
#include "mesh/stall.hpp"
#include "mesh/trial.hpp"

namespace sincconv::internal {

struct ControllerSettings {
  Interval interval;
  double tolerance = 0;    ///< for each panel
  std::size_t budget = 0;  ///< see Options::max_panels
  std::size_t unknowns = 1;
  bool large = false;          ///< see Layout
  bool sensitivities = false;  ///< whether most unknowns are those
  bool first_kind = false;
  bool local_control = false;
  bool even_panels = false;             ///< whether changing their length costs more than a few more of them
  double singular_exponent = INFINITY;  ///< see MemoryOperator
  double root_margin = 0;               ///< see RootFinder
  Series series{};
  bool logarithmic = false;  ///< whether panels may be: see LogarithmicChoice
};

class PanelController {
 public:
  PanelController(const ControllerSettings& settings, Schedule schedule, Store& store);

  /// True at the start, and whenever an accepted panel has reached a breakpoint. restart() must then come first.
  [[nodiscard]] bool needs_restart() const { return phase_ == Phase::at_breakpoint; }

  /// `consistent` says whether the values just after the breakpoint were found. For `loop_gain`, see Track. The first
  /// panel is no longer than `longest`.
  void restart(bool consistent, const std::function<double(double)>& loop_gain, double longest = INFINITY);

  /// In place of that of the settings.
  void set_budget(std::size_t budget) { settings_.budget = budget; }

  Proposal propose();

  /// Takes the outcome of the last proposal. If it is accepted, position() has moved to its end.
  Decision update(const Trial& trial);

  /// Set once there is nothing more to propose.
  [[nodiscard]] std::optional<Ending> ending() const;

  [[nodiscard]] Instant position() const { return position_; }
  [[nodiscard]] bool at_breakpoint() const { return at_breakpoint_; }
  [[nodiscard]] const Placement& placement() const { return proposal_.placement; }
  [[nodiscard]] const Schedule& schedule() const { return schedule_; }
  /// That of the last proposal, as PanelTrace has it.
  [[nodiscard]] const char* rule_name() const;

  [[nodiscard]] RulePair radau() const { return radau_; }

 private:
  enum class Phase { at_breakpoint, first_radau, first_sinc, inside };

  void place(double length);
  void place_logarithmically();
  void check_progress();
  bool cut_to(double length);
  bool cut_at_root(const Trial& trial);
  void plan_after_success(const Trial& trial);
  void probe_for_noise(const Trial& trial);
  void plan_after_failure(const Trial& trial);
  void retreat(const Trial& trial, double ratio);

  ControllerSettings settings_;
  Schedule schedule_;
  RulePair radau_;
  double order_;
  SincChoice sinc_;
  LogarithmicChoice logarithmic_;
  Opening opening_;
  LengthPredictor predictor_;
  Stall stall_;

  Instant position_;
  Phase phase_ = Phase::at_breakpoint;
  bool at_breakpoint_ = true;
  std::size_t attempts_ = 0;
  double edge_ = NAN;  ///< the start of the last attempt that met the edge of the equations' domain
  std::optional<Ending> ending_;

  // Since the last breakpoint.
  double origin_;
  bool consistent_ = false;
  std::optional<int> tries_before_sinc_;  ///< empty if no Sinc panel is to be tried

  // Lengths.
  double planned_ = 0;
  double wanted_ = 0;           ///< the same before any cut
  double longest_;              ///< planned lately: the first try after a breakpoint
  int quiet_panels_ = 0;        ///< in a row that passed at the first try, and hardly let the next one grow
  double probed_error_ = 0;     ///< of the last panel, if the one being tried is far longer on trial
  double nonstiff_ = INFINITY;  ///< at the start

  // The panel being tried.
  Proposal proposal_;
  int failures_ = 0;  ///< of Radau panels from its start
  int cuts_ = 0;
  int octaves_ = 0;  ///< if it is logarithmic
  bool graded_ = false;
  bool at_stop_ = false;
  double past_root_ = 0;  ///< if it ends at or just before a marker's zero, how far the next must go to be past that
};

}  // namespace sincconv::internal
