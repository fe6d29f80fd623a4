// Nodes of a graph as a flat list of instructions, each of which acts on a whole batch of times.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "algebra/graph.hpp"
#include "algebra/rounding.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::reader {

/// Immutable once a machine runs it. It computes several lists of results, its stages, which share their registers.
class Program {
 public:
  struct Request {
    std::vector<Id> results;
    bool after_first = false;  ///< it always runs straight after stage 0 with the same arguments, and builds on it
    bool audited = false;      ///< its rounding errors are watched and kept small: see RoundingControl
  };

  /// A root at `start` is taken to be that double, whatever decimal was typed for it.
  Program(const Graph& graph, const std::vector<Request>& requests, double start = 0);

  /// Makes it read the state `numbers[k]` where the graph has the state k.
  void renumber_states(std::span<const std::size_t> numbers);

 private:
  template <class Scalar>
  friend class Machine;

  struct Stage {
    std::vector<Instruction> on_time;  ///< those that need no state
    std::vector<Instruction> on_state;
    std::vector<Register> results;
    bool after_first = false;
    Audit audit;  ///< without results if there is nothing to watch
  };

  void plan_audit(Stage& stage, bool complex) const;

  std::vector<Stage> stages_;
  std::vector<std::pair<Register, Operation>> constants_;
  Register registers_ = 0;
  std::vector<std::shared_ptr<const void>> resources_;
};

/// Runs a program, which must outlive it. What depends on time alone is kept while the same times come again.
template <class Scalar>
class Machine {
 public:
  explicit Machine(const Program& program)
      : program_(program), timed_(program.stages_.size()), rounding_(program.stages_.size()) {}

  /// Both arrays hold a column of the times' length for each value, or two for each complex one.
  void run(std::size_t stage, const internal::Times& times, const double* state, double* out);

  /// After run() on an audited stage of one result: bounds on its errors, at the times where doubles were not enough.
  void write_errors(std::size_t stage, std::span<double> out) const;

 private:
  void load_times(const internal::Times& times);
  void run_stage(std::size_t stage, const internal::Times& times, const double* state, std::size_t stride);
  void run_on_time(const Instruction& step);
  void run_time(const Instruction& instruction, std::size_t count);
  Scalar* column(Register index) { return index == no_node ? nullptr : values_.data() + index * capacity_; }

  const Program& program_;
  std::vector<Scalar> values_;
  std::size_t capacity_ = 0;

  double origin_ = 0;
  double side_ = 0;
  double slip_ = 0;
  internal::RoundingPolicy policy_;
  std::vector<double> offset_;
  std::vector<char> timed_;                // for each stage, whether its registers hold these times
  std::vector<RoundingControl> rounding_;  // for each stage
};

extern template class Machine<double>;
extern template class Machine<Complex>;

}  // namespace sincconv::reader
