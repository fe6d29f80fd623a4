// A stiffly stable rule damps every mode that is too fast for its panel, even one that should grow. While such a mode
// is still below the tolerance, both tracks would agree on a wrong solution that stays near an unstable state.
//
// So the Jacobian is frozen and the modes exp(st) that are fast and growing are counted by the argument principle.
#pragma once

#include <vector>

#include "collocation/track.hpp"
#include "linear/shifted_system.hpp"
#include "linear/sparse_lu.hpp"

namespace sincconv::internal {

/// False at rest exactly, where there is nothing to grow.
bool is_moving(const Track& track, const Layout& layout);

/// The largest |s| for which a panel follows exp(st) to a few digits.
double fastest_followed(const Panel& panel);

class Instability {
 public:
  explicit Instability(const Context& context);

  /// Not under delays, functions or tables, nor in a large system.
  static bool sees_every_mode(const Layout& layout, const MemoryTerms& memory);

  /// Whether the panel that the track solved last is too long for a growing mode. It cannot tell, and says no, for
  /// equations of the first kind and for kernels whose transform is not known. Layout::dynamics must not be large.
  bool is_unresolved(const Track& track);

 private:
  struct Sample {
    double position;
    Complex value;
  };

  [[nodiscard]] const MemoryOperator& operator_of(std::size_t group) const {
    return (*memory_)[context_.layout.group_of_dynamics(group)];
  }
  bool invert_direct_part();
  double loop_bound(double radius);

  Complex log_determinant(Complex s);
  template <class Path>
  double turn(const Path& path, Sample from, Sample to, int depth);
  bool has_fast_growth(double slowest, double least_growth);

  const Context& context_;
  const Layout& layout_;  ///< of the dynamics
  const MemoryTerms* memory_ = nullptr;
  ShiftedSystem shifted_;
  BandLu lu_;
  std::vector<double> slopes_;
  std::vector<double> loop_slopes_;      ///< their absolute values, without ∂R/∂z
  std::vector<double> stable_slopes_;    ///< the last that had no growing mode of any speed
  std::vector<double> unstable_slopes_;  ///< the last that had one
  int evaluations_ = 0;

  std::vector<Complex> shifts_;
  std::vector<Complex> values_;
  std::vector<Complex> direct_;  ///< ∂R/∂z
  double direct_angle_ = 0;      ///< of its determinant
  std::vector<double> inverse_;
};

}  // namespace sincconv::internal
