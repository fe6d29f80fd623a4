// All the memory terms of a system, carried from panel to panel.
#pragma once

#include <map>
#include <memory>
#include <span>

#include <vector>

#include "layout.hpp"
#include "memory/convolution.hpp"

namespace sincconv::internal {

/// The memory terms at the nodes of one panel: vₖ = past(·, k) + weights[group of k]·Gₖ.
struct PanelMemory {
  Matrix past;
  std::vector<Matrix> weights;
  std::span<const double> cancelled{};  ///< for each term, the size of what may have cancelled in its past

  /// How large a memory term the panel's own integrand can make: the absolute sum of the last row of the weights.
  [[nodiscard]] double gain(std::size_t group) const {
    const Matrix& w = weights[group];
    double sum = 0;
    for (std::size_t j = 0; j < w.columns(); ++j) sum += std::abs(w(w.rows() - 1, j));
    return sum;
  }
};

class Memory {
 public:
  /// Throws KernelError.
  Memory(const Layout& layout, const Approximation& approximation, Store& store);

  void prepare(const Panel& panel, PanelMemory& out);

  /// Takes in the panel that was prepared last, with its values in the columns of Layout.
  void append(const Panel& panel, const Matrix& values);

  /// For each term, see Convolution::add_inner_errors. It leaves `errors` empty if no kernel can have any.
  void find_inner_errors(const Panel& panel, const Matrix& values, std::vector<double>& errors);

  /// The memory terms just after a breakpoint, given the one row of values just before it. Only impulses can jump.
  void prepare_point(double time, const Matrix& before, PanelMemory& out) const;

  /// Records the jump of the integrands at a breakpoint, which delayed impulses pass on. NaN where it is unknown.
  void note_jump(double time, const Matrix& before, const Matrix& after);

  [[nodiscard]] const Convolution& convolution(std::size_t group) const { return *groups_[group].convolution; }
  [[nodiscard]] bool has_impulse(std::size_t group) const { return !groups_[group].impulses.empty(); }
  [[nodiscard]] bool is_power(std::size_t group) const { return groups_[group].power; }
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool prefers_even_panels() const;

  /// Whether terms that decay far below their peaks keep their relative accuracy.
  [[nodiscard]] bool keeps_small_values() const;

 private:
  struct Extent {
    double peak = 0;  ///< of a term's change
    double mass = 0;  ///< of its integrand
    double seed = 0;  ///< the part of that peak whose rounding still counts
  };

  struct Group {
    std::unique_ptr<Convolution> convolution;
    std::vector<double> initial;  ///< as far as the convolution does not hold them
    std::vector<KernelTerm> impulses;
    bool power = true;     ///< whether the kernel is a sum of undelayed powers of the lag
    bool cancels = false;  ///< whether it holds more than impulses and exponentials, or is cut off
    bool delayed = false;  ///< whether a part that is no impulse is
    bool cut_off = false;  ///< whether it is a sum with delayed parts, which may cancel the others
    double elapsed = 0;
    double gain = 0;  ///< at gain_lag, which follows the elapsed time loosely
    double gain_lag = 0;
    std::vector<Extent> extents;
  };

  void gather(std::span<const std::size_t> terms, const Matrix& values);
  void note_cancellation(Group& group, std::span<const std::size_t> terms, const Matrix& values, double length);

  const Layout& layout_;
  double seed_;  ///< the rounding error that this track makes on purpose
  std::vector<Group> groups_;
  double longest_echo_ = 0;  ///< the longest delay of an impulse
  std::map<double, std::vector<double>> jumps_;
  std::vector<double> cancelled_;
  Matrix gathered_;
};

}  // namespace sincconv::internal
