// Keeps the rounding errors of a program's results below a given share of their size.
//
// A running bound on the error goes through the instructions (Wilkinson's running error analysis). At the times at
// which it is too large, they run again in double-double, and next to a breakpoint as series. Errors of this kind are
// the same at any nodes, so comparing two solutions would never show them. What is left of them is therefore added
// to the results of one solution: see RoundingPolicy.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "algebra/instruction.hpp"
#include "algebra/series.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::reader {

/// Real instructions whose rounding is watched, in the order in which they run.
struct Audit {
  std::vector<Instruction> instructions;
  std::vector<Register> results;
  std::vector<std::pair<Register, Operation>> constants;
  Register registers = 0;
};

/// The real parts of a machine's registers.
struct Registers {
  double* data;
  std::size_t capacity;  ///< of one register
  std::size_t width;     ///< 2 if an imaginary part follows each

  [[nodiscard]] double& at(Register index, std::size_t k) const { return data[(index * capacity + k) * width]; }
};

class RoundingControl {
 public:
  /// Call it when the audit's instructions have run in doubles. The times at which that is not enough are chosen on the
  /// first call after the times have changed, so that Newton's method sees one function. Returns whether it changed any
  /// register.
  bool refine(const Audit& audit, const internal::Times& times, bool new_times, Registers registers);

  /// After refine(), writes the bounds that remain on a result at the times that were chosen.
  void write_errors(const Audit& audit, Register result, std::span<double> out) const;

 private:
  void bound_errors(const Audit& audit, std::size_t count, Registers registers, bool careful);
  void bound_step(const Instruction& step, std::size_t count, Registers registers);
  bool choose_times(const Audit& audit, const internal::Times& times, Registers registers, bool careful);
  void run_precisely(const Audit& audit, const internal::Times& times, std::size_t k, bool new_times,
                     Registers registers, std::span<Ball> balls);
  void find_origin(const Audit& audit, double origin, double shift);
  [[nodiscard]] Ball since_root(const Instruction& time, double origin, const Ball& shift) const;
  const std::vector<Series>& expand(const Audit& audit, double origin, double direction, std::span<const Ball> balls);

  // These have a column for each register.
  std::vector<double> errors_;
  std::vector<double> tangents_;  // the response to a relative change of the states, which their rounding causes anyway

  std::vector<double> directions_;  // those changes, for the states in turn

  std::vector<std::size_t> chosen_;
  std::vector<Ball> balls_;  // all registers, for each chosen time
  Ball origin_;              // the breakpoint that the rounded origin stands for

  std::vector<Series> series_;
  std::vector<double> series_key_;  // the origin, the direction and the switches for which they hold
};

}  // namespace sincconv::reader
