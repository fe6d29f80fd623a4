// What stands behind a Solution.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "sincconv/internal/panel.hpp"
#include "sincconv/solution.hpp"

namespace sincconv::internal {

/// The outputs as a function of time that needs no panels.
class DenseOutput {
 public:
  virtual ~DenseOutput() = default;

  /// One row for each time.
  virtual void evaluate(std::span<const double> times, std::span<double> out) const = 0;
};

/// The outputs as a function of time, panel by panel.
class Trajectory {
 public:
  explicit Trajectory(std::size_t outputs = 0) : outputs_(outputs) {}

  /// One that has no panels, and can only be evaluated.
  Trajectory(std::size_t outputs, std::shared_ptr<const DenseOutput> dense)
      : outputs_(outputs), dense_(std::move(dense)) {}

  [[nodiscard]] bool empty() const { return pieces_.empty() && !dense_; }

  /// `values` holds one column for each output. `at_start`, unless empty, holds their values at the very start of the
  /// panel, where interpolation is weakest; NaN for one that is not known.
  void append(const Panel& panel, const double* values, std::span<const double> at_start);

  /// Gives an output its value at the last time, where interpolation cannot: it is infinite there.
  void set_final(double time, std::size_t output, double value);

  void truncate(std::size_t panels);
  void evaluate(double t, std::span<double> out) const;

  /// One row for each time. Times in order are evaluated together, which is several times faster.
  void evaluate(std::span<const double> times, std::span<double> out) const;

  [[nodiscard]] std::size_t outputs() const { return outputs_; }
  [[nodiscard]] std::size_t panels() const { return pieces_.size(); }
  [[nodiscard]] const Panel& panel(std::size_t index) const { return pieces_[index].panel; }
  [[nodiscard]] std::size_t nodes() const;

  /// The last time that it covers. There must be a panel.
  [[nodiscard]] double end() const;

 private:
  struct Piece {
    Panel panel;
    std::vector<double> values;  ///< followed by at_start
  };
  using Place = std::vector<Piece>::const_iterator;

  [[nodiscard]] Place locate(double t) const;
  void correct_ends(const Piece& piece, double t, std::span<double> out) const;

  std::size_t outputs_;
  std::shared_ptr<const DenseOutput> dense_;
  std::vector<Piece> pieces_;
  std::vector<std::shared_ptr<const Rule>> rules_;
  double final_time_ = NAN;
  std::vector<std::pair<std::size_t, double>> final_values_;
};

struct Result {
  Status status = Status::tolerance_not_met;
  std::string message;
  double error_estimate = NAN;
  Stats stats;
  Interval interval;
  Trajectory trajectory;
  std::vector<EventTime> events{};
  std::vector<double> breakpoints{};  ///< of the problem, in order
};

}  // namespace sincconv::internal
