// All the memory terms of a system, carried from panel to panel by one operator for each group.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "collocation/lateness.hpp"
#include "linear/panel_memory.hpp"
#include "model/layout.hpp"
#include "sincconv/internal/memory_operator.hpp"

namespace sincconv::internal {

class MemoryTerms {
 public:
  /// Throws KernelError.
  MemoryTerms(const Layout& layout, const Approximation& approximation, Store& store);

  void prepare(const Panel& panel, PanelMemory& out);

  /// Takes in the panel that was prepared last, with its values in the columns of Layout.
  void append(const Panel& panel, const Matrix& values);

  /// For each term, see MemoryOperator::add_inner_errors. It leaves `errors` empty if no operator can have any.
  void find_inner_errors(const Panel& panel, const Matrix& values, std::vector<double>& errors);

  /// The memory terms just after a breakpoint, given the one row of values just before it. Only impulses can jump.
  /// A time of NaN leaves out the jumps that delays bring back.
  void prepare_point(double time, const Matrix& before, PanelMemory& out) const;

  /// Records a jump of the integrands at a breakpoint, which delayed impulses pass on. NaN where it is unknown.
  void note_jump(double time, const Matrix& before, const Matrix& after);

  /// The integrands of a perturbed track act as if this stretch had its true length: see System::displacements.
  void enter_stretch(double from, double to);

  /// The integrands have jumped between these rows of values, at a time that is in doubt by so much. Adds the area that
  /// this may cost to each term, and to the second row, under the mean of its kernel.
  void blur_jump(double doubt, const Matrix& before, Matrix& after);

  /// Adds to a term from now on.
  void shift(std::size_t term, double amount);

  /// Lets the integrands' last jump, between these rows of values, act as if it had come later.
  void delay_jump(double time, const Matrix& before, const Matrix& after, Lateness lateness);

  [[nodiscard]] std::size_t groups() const { return groups_.size(); }
  [[nodiscard]] const MemoryOperator& operator[](std::size_t group) const { return *groups_[group].memory; }

  // What MemoryOperator says of one group, for all together.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool has_echoes() const { return longest_echo_ > 0; }
  [[nodiscard]] bool prefers_even_panels() const;
  [[nodiscard]] double singular_exponent() const;
  [[nodiscard]] BreakpointImages images() const;
  [[nodiscard]] bool any(bool MemoryTraits::*trait) const;
  [[nodiscard]] bool all(bool MemoryTraits::*trait) const;

 private:
  /// Of one term so far.
  struct Extent {
    double peak = 0;     ///< of its change
    double area = 0;     ///< under the absolute value of its integrand
    double lasting = 0;  ///< the part of that peak whose rounding still counts
  };

  struct Group {
    std::unique_ptr<MemoryOperator> memory;
    std::vector<double> initial;  ///< as far as the operator does not hold them
    double dilation = 1;          ///< of the present stretch
    double elapsed = 0;
    double mass = 0;  ///< of the kernel up to mass_lag, which follows the elapsed time loosely
    double mass_lag = 0;
    std::vector<Extent> extents;

    void dilate(Matrix& values) const;
  };

  void gather(std::span<const std::size_t> terms, const Matrix& values);
  void note_cancellation(Group& group, std::span<const std::size_t> terms, const Matrix& values, double length);

  const Layout& layout_;
  Perturbation perturbation_;
  std::vector<Group> groups_;
  std::size_t panels_ = 0;
  double longest_echo_ = 0;  ///< the longest delay of an impulse
  std::map<double, std::vector<double>> jumps_;
  std::vector<double> cancelled_;
  LatenessPulses pulses_;
  Matrix gathered_;
};

}  // namespace sincconv::internal
