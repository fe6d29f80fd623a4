// Turns a solved panel into its report, from the scales, the tails and the singularities seen so far.
#pragma once

#include <vector>

#include "collocation/track.hpp"
#include "error/local_error.hpp"
#include "error/scales.hpp"
#include "error/singularities.hpp"
#include "error/tails.hpp"

namespace sincconv::internal {

/// What a panel is held to.
struct Demand {
  double tolerance = 0;
  double margin = 1;     ///< by which it must be inside that
  int setbacks = 0;      ///< see Tails::discount_noise
  bool routine = false;  ///< whether to look for noise without a sign of it
};

/// For each panel tried: begin(), assess() for each track, and then reject() or accept().
class ErrorMonitor {
 public:
  ErrorMonitor(const Context& context, const ScalePolicy& policy);

  /// At each breakpoint.
  void restart() { time_rounding_matters_ = true; }

  /// See Singularities::watch.
  void begin(const Placement& placement, bool switching, const SolvedPanel& coarse);

  /// Measuring noise costs about as much as a Newton step, so it is done only where noise is a likely culprit.
  LocalError assess(Track& track, const Demand& demand);

  /// Of the track that was assessed last.
  [[nodiscard]] const PanelReport& report() const { return report_; }

  /// Brings that track's noise into the report, if it is not there.
  void require_noise(Track& track);

  /// Learns from a panel that is too long. Only the first from each start counts.
  void reject(const SolvedPanel& coarse);

  /// The same from a crude panel over all that remains.
  void foresee(const SolvedPanel& whole) { scales_.foresee(whole, true); }

  void accept(const SolvedPanel& result, const SolvedPanel& coarse, double tolerance);

  [[nodiscard]] const Scales& scales() const { return scales_; }
  [[nodiscard]] const Tails& tails() const { return tails_; }
  [[nodiscard]] const Singularities& singularities() const { return singularities_; }

 private:
  void measure_noise(Track& track, int setbacks);
  void write_report(const SolvedPanel& solved);
  void report_outputs(const SolvedPanel& solved);
  void report_integrands(const SolvedPanel& solved);
  [[nodiscard]] double later_share(const Intake& intake) const;

  const Layout& layout_;
  Scales scales_;
  Tails tails_;
  Singularities singularities_;
  PanelReport report_;
  std::vector<double> noise_;

  Placement placement_;
  bool at_breakpoint_ = true;
  bool looked_ahead_ = false;
  bool time_rounding_matters_ = true;  ///< false once the equations have been seen to take no notice of it
  bool noisy_ = false;                 ///< whether noise was the main error when it was last measured
};

}  // namespace sincconv::internal
