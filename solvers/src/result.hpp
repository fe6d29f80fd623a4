// What stands behind a Solution.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "panel.hpp"
#include "sincconv/solution.hpp"

namespace sincconv::internal {

/// The outputs as a function of time, panel by panel.
class Trajectory {
 public:
  explicit Trajectory(std::size_t outputs = 0) : outputs_(outputs) {}

  /// `values` holds one column for each output. `at_start`, unless empty, holds their values at the very start of the
  /// panel, where interpolation is weakest; NaN for one that is not known.
  void append(const Panel& panel, const double* values, std::span<const double> at_start);

  void truncate(std::size_t panels);
  void evaluate(double t, std::span<double> out) const;

  [[nodiscard]] std::size_t outputs() const { return outputs_; }
  [[nodiscard]] std::size_t panels() const { return pieces_.size(); }
  [[nodiscard]] std::size_t nodes() const;

  /// The last time that it covers. There must be a panel.
  [[nodiscard]] double end() const;

 private:
  struct Piece {
    Panel panel;
    std::vector<double> values;  ///< followed by at_start
  };
  std::size_t outputs_;
  std::vector<Piece> pieces_;
  std::vector<std::shared_ptr<const Rule>> rules_;
};

struct Result {
  Status status = Status::tolerance_not_met;
  std::string message;
  double error_estimate = NAN;
  Stats stats;
  Interval interval;
  Trajectory trajectory;
};

}  // namespace sincconv::internal
