// Tries and accepts single panels on two tracks at once: a coarse one, and a fine one that is the result.
//
// The tracks share their panels and nothing else. Each has its own nodes, past and kernel approximation, so their
// difference holds every error that the dynamics has carried forward.
#pragma once

#include <optional>
#include <vector>

#include "march/crossings.hpp"
#include "march/global_error.hpp"
#include "march/instability.hpp"
#include "march/judge.hpp"
#include "march/real_growth.hpp"
#include "march/track.hpp"
#include "result.hpp"

namespace sincconv::internal {

constexpr double shortest_panel = 1e-282;

/// How hard one pass over the interval tries.
struct Effort {
  int pass = 1;
  double tolerance = 0;    ///< for each panel
  double reliance = 1;     ///< see Judge
  std::size_t budget = 0;  ///< see Options::max_panels
  bool foresight = true;   ///< see Judge
};

struct RulePair {
  const Rule* coarse = nullptr;
  const Rule* fine = nullptr;
};

struct Trial {
  NewtonOutcome outcome = NewtonOutcome::converged;
  double error = INFINITY;  ///< over the tolerance
  bool misses_left_end = false;
  bool hides_growth = false;  ///< see Instability and RealGrowth
  bool drowned = false;       ///< whether an output's noise is large enough to be behind the error
  bool meets_edge = false;    ///< whether the equations' domain held Newton's method back
  Cut cut{};

  [[nodiscard]] bool passed() const { return error <= 1; }
};

enum class Agreement {
  together,
  noisy,  ///< the tracks are far apart, but rounding on this panel accounts for it
  apart,
};

class Stepper {
 public:
  /// Throws KernelError.
  Stepper(const Context& context, const Effort& effort);

  bool pin(double time, double next);
  /// An output that starts from nothing has no size to be measured against. One crude panel over all that remains
  /// gives it one. Only the first call does anything.
  void scout(Instant start, double origin, const Rule& rule);
  [[nodiscard]] bool starts_from_nothing() const;
  [[nodiscard]] int setbacks() const { return setbacks_; }

  /// Multiplies the tolerance of later panels.
  void set_leniency(double leniency) { leniency_ = leniency; }

  Trial attempt(const Placement& placement, RulePair rules);

  /// Accepts the last attempt.
  Agreement accept();

  [[nodiscard]] Track& lead() { return coarse_; }
  [[nodiscard]] double overrating() const { return judge_.overrating(); }
  [[nodiscard]] bool is_noise() const { return judge_.knows_noise() && judge_.noise_exceeds(1e-4, coarse_); }
  [[nodiscard]] bool jumping() const { return judge_.jumping(); }
  [[nodiscard]] bool exploding() const { return judge_.exploding(coarse_) || (fine_ && judge_.exploding(*fine_)); }
  [[nodiscard]] double crossing_margin() const { return crossings_.margin(); }
  [[nodiscard]] const GlobalError& global_error() const { return global_error_; }
  [[nodiscard]] Trajectory& trajectory() { return trajectory_; }

 private:
  LocalError assess(Track& track, double margin);
  bool hides_growth();
  void guess_fine(const Rule& fine);
  void interpolate_coarse(const Rule& fine, std::size_t first_column, std::size_t columns);
  [[nodiscard]] bool is_last() const { return placement_.reaches_next && placement_.next == context_.interval().end; }
  Agreement compare_tracks();
  void store(const Track& track);

  const Context& context_;
  Effort effort_;
  bool first_kind_;
  Track coarse_;
  std::optional<Track> fine_;  ///< none under local control
  Judge judge_;
  Crossings crossings_;
  Crossings fine_crossings_;
  std::optional<Instability> instability_;
  std::optional<RealGrowth> real_growth_;
  GlobalError global_error_;
  Trajectory trajectory_;

  Placement placement_;
  int setbacks_ = 0;  ///< attempts in a row that failed, or were shorter than the last without being better
  double last_error_ = 0;
  double leniency_ = 1;
  bool scouted_ = false;
  bool steps_matter_ = true;  ///< false once the equations have been seen to take no notice of the rounding of t

  /// Whether an output that drowns in its noise may be taken for zero. Not if solving for it magnifies that noise.
  std::vector<bool> may_vanish_;
  bool noisy_ = false;  ///< whether noise was the main error when it was last measured

  struct Transfer {
    RulePair rules;
    Matrix matrix;
  };
  std::vector<Transfer> transfers_;
  Matrix interpolated_;
  std::vector<double> row_;
  std::vector<GlobalError::Sample> samples_;  ///< of the last panel
};

}  // namespace sincconv::internal
