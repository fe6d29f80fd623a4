// Tries and accepts single panels on two tracks at once: a coarse one, and a fine one that is the result.
//
// The tracks share their panels and nothing else. Each has its own nodes, past and kernel approximation, so their
// difference holds every error that the dynamics has carried forward.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "collocation/track.hpp"
#include "collocation/transfer.hpp"
#include "drive/events.hpp"
#include "drive/pass.hpp"
#include "error/branches.hpp"
#include "error/global_error.hpp"
#include "error/hidden.hpp"
#include "error/instability.hpp"
#include "error/monitor.hpp"
#include "error/real_growth.hpp"
#include "mesh/roots.hpp"

namespace sincconv::internal {

enum class Agreement {
  together,
  noisy,  ///< the tracks are far apart, but rounding on this panel accounts for it
  apart,
};

class Stepper {
 public:
  /// Throws KernelError.
  Stepper(const Context& context, const Effort& effort);

  /// See Track. The events at that time happen too.
  bool restart(double time, double next);

  double loop_gain(double length) { return coarse_.loop_gain(length); }
  [[nodiscard]] const MemoryTerms& memory() const { return coarse_.memory(); }

  /// An output that starts from nothing has no size to be measured against. One crude panel over all that remains
  /// gives it one. That is done once at most.
  void find_sizes_if_needed(const Proposal& proposal, const Rule& rule);

  Trial attempt(const Proposal& proposal);

  /// Accepts the last attempt.
  Agreement accept();

  /// Ends the result at this time, with the values after any events there.
  void finish(double time);

  /// Null if the system has none.
  [[nodiscard]] const Events* events() const { return events_ ? &*events_ : nullptr; }

  [[nodiscard]] double root_margin() const { return coarse_roots_.margin(); }
  [[nodiscard]] const GlobalError& global_error() const { return global_error_; }
  [[nodiscard]] const Trajectory& trajectory() const { return trajectory_; }
  Trajectory take_trajectory() { return std::move(trajectory_); }

  // For the diagnosis of a pass.
  [[nodiscard]] double overrating() const { return monitor_.scales().overrating(); }
  [[nodiscard]] bool is_first_kind_noise() const;
  [[nodiscard]] bool is_not_integrable() const { return monitor_.singularities().is_not_integrable(); }
  [[nodiscard]] bool is_surging() const;
  [[nodiscard]] bool is_overflowing() const;

 private:
  Trial solve_both(const Proposal& proposal);
  NewtonOutcome solve_fine(const Rule& rule, double tolerance, bool between_switches);
  Cut choose_cut(const Trial& trial, Cut coarse, bool fine_solved, double tolerance);
  const Matrix* guess_from_last_attempt(const Rule& rule);
  bool hides_growth();
  [[nodiscard]] bool is_last() const { return placement_.reaches_next && placement_.next == context_.interval().end; }
  [[nodiscard]] double displaced_share() const;
  Agreement compare_tracks();
  void store(const SolvedPanel& solved);

  const Context& context_;
  Effort effort_;
  bool first_kind_;
  Track coarse_;
  std::optional<Track> fine_;  ///< none under local control
  ErrorMonitor monitor_;
  RootFinder coarse_roots_;
  RootFinder fine_roots_;
  HiddenFeatures hidden_;
  std::optional<Events> events_;
  std::optional<Branches> branches_;
  std::optional<Instability> instability_;
  std::optional<RealGrowth> real_growth_;
  GlobalError global_error_;
  Trajectory trajectory_;

  Placement placement_;
  int setbacks_ = 0;  ///< attempts in a row that failed, or were shorter than the last without being better
  double last_error_ = 0;
  bool last_attempt_is_close_ = false;  ///< whether it was not accepted, although its coarse solution had a few digits
  Matrix guess_;
  bool sizes_found_ = false;

  /// Whether an output that is lost in its noise may be taken for zero. Not if solving for it magnifies that noise.
  std::vector<bool> may_vanish_;

  Transfer transfer_;
  std::vector<double> row_;
  std::vector<GlobalError::Sample> samples_;  ///< of the last panel
};

}  // namespace sincconv::internal
