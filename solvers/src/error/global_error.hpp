// The global error, from the difference between two solutions of different order on the same panels.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "error/report.hpp"
#include "sincconv/internal/system.hpp"
#include "sincconv/options.hpp"

namespace sincconv::internal {

/// An unbounded output is measured against at least this share of its mean size, so that it may cross zero.
constexpr double share_of_mean = 0.1;

/// How one output differs between the tracks on a panel.
struct TrackGap {
  double difference = 0;  ///< the largest
  double coarse_tail = 0;
  double fine_tail = 0;
};

/// A bound on the fine track's error in an output on one panel, all that earlier errors have led to included.
double error_from(const TrackGap& gap, const OutputReport& fine, bool first_kind);

class GlobalError {
 public:
  GlobalError(const System& system, const Options& options);

  struct Sample {
    double error = 0;       ///< of an output on a panel
    double magnitude = 0;   ///< its largest value there
    double noise = 0;       ///< of rounding in the terms that make it up, or 0 if that is not known
    double visibility = 1;  ///< see OutputReport
    bool shaped = false;    ///< whether both tracks show one smooth rise or fall, which rounding never does
  };

  /// Call it for each output of each panel in order.
  void add(Sample sample, double length, bool unbounded);

  /// The error of the time of an event at the end of the last panel. It counts relative to the time that is solved.
  void add_timing(double error) { timings_.emplace_back(samples_.size() / outputs_.size() - 1, error); }

  /// For each panel, the error of the solution up to its end, in the measure of Options::tolerance.
  [[nodiscard]] std::vector<double> running() const;

  /// Whether every output has differed from zero for long enough to be sure.
  [[nodiscard]] bool all_non_zero() const;

  /// The least size of an output on a panel, over its largest before.
  [[nodiscard]] double deepest_dip() const;

 private:
  struct Output {
    double area = 0;
    double clear_length = 0;  ///< of the panels on which it stands clear of its error and noise
    double clear_peak = 0;
    double peak = 0;
    double noise = 0;
    bool shaped = false;
    bool unbounded = false;
  };

  [[nodiscard]] bool is_lasting(const Output& output) const;

  const System& system_;
  const Options& options_;
  std::vector<Sample> samples_;
  std::vector<Output> outputs_;
  std::vector<std::pair<std::size_t, double>> timings_;
  double length_ = 0;
};

}  // namespace sincconv::internal
