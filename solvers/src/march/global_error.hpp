// The global error, from the difference between two solutions of different order on the same panels.
#pragma once

#include <cstddef>
#include <vector>

#include "context.hpp"

namespace sincconv::internal {

/// An unbounded output is measured against at least this share of its mean size, so that it may cross zero.
constexpr double share_of_mean = 0.1;

class GlobalError {
 public:
  explicit GlobalError(const Context& context);

  struct Sample {
    double error = 0;       ///< of an output on a panel
    double magnitude = 0;   ///< its largest value there
    double noise = 0;       ///< of rounding, or 0 if it was not measured
    double visibility = 1;  ///< see Judge::visibility
  };

  /// Call it for each output of each panel in order.
  void add(Sample sample, double length, bool unbounded);

  /// For each panel, the error of the solution up to its end, in the measure of Options::tolerance.
  [[nodiscard]] std::vector<double> running() const;

 private:
  struct Output {
    double mass = 0;
    double uncertain_mass = 0;
    double noise = 0;
    bool unbounded = false;
  };

  const Context& context_;
  std::vector<Sample> samples_;
  std::vector<Output> outputs_;
  double length_ = 0;
};

}  // namespace sincconv::internal
