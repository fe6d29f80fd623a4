// The states of a linear system with constant coefficients, by Duhamel's principle:
//
//     x(t) = (the decay of the initial values) + Σ ∫ u(t − lag) dS(lag)   over the inputs u and their step responses S.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "records/forcing.hpp"
#include "records/multipole.hpp"
#include "result/result.hpp"

namespace sincconv::internal {

/// Immutable, and safe to share between threads.
struct Superposition {
  double start = 0;
  std::size_t states = 0;
  std::shared_ptr<const Result> free;  ///< null if all initial values are zero
  std::vector<std::shared_ptr<const RecordConvolution>> convolutions;

  /// The solves behind it, and the largest of their estimates.
  std::size_t panels = 0;
  std::size_t nodes = 0;
  double estimate = 0;

  class Cursor {
   public:
    explicit Cursor(const Superposition& owner);
    std::span<const double> at(double t);

   private:
    const Superposition& owner_;
    std::vector<RecordConvolution::Cursor> cursors_;
    std::vector<double> state_;
  };
};

/// Solves the system from time 0 under a constant forcing, from rest; or without one, from its initial values. It
/// returns null if it fails.
using StepSolver =
    std::function<std::shared_ptr<const Result>(std::span<const double> forcing, double length, double tolerance)>;

/// Makes superpositions of the same inputs, and estimates their errors.
class Superposer {
 public:
  /// The first `states` shares of each input are its forcing.
  Superposer(std::vector<Input> inputs, Interval interval, std::size_t states, StepSolver solver);

  struct Effort {
    double tolerance;  ///< of the step responses
    std::size_t terms;

    /// Whether the responses are solved anew on shorter and shorter intervals, down to the shortest row. The slopes
    /// of a noisy record are far larger than their effect, and need the digits of S where it is still small.
    bool nested;
  };
  [[nodiscard]] std::optional<Superposition> make(Effort effort) const;

  /// Times at which two superpositions should be compared: spread over the interval and over the rows, and around
  /// the peak of each input. Ascending.
  [[nodiscard]] std::vector<double> check_times() const;

  /// For each state, an estimate of its error at any time.
  [[nodiscard]] std::vector<double> errors(const Superposition& fine, const Superposition& coarse) const;

  [[nodiscard]] std::span<const Input> inputs() const { return inputs_; }
  [[nodiscard]] const std::shared_ptr<const MomentTree>& tree(std::size_t input) const { return trees_[input]; }

 private:
  std::vector<Input> inputs_;  ///< whose signals have moved into the trees
  std::vector<std::shared_ptr<const MomentTree>> trees_;
  Interval interval_;
  std::size_t states_;
  StepSolver solver_;
};

}  // namespace sincconv::internal
