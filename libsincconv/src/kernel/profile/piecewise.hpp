// Values and moments of a kernel that has been resolved into pieces.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernel/profile/piece.hpp"
#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::internal {

/// ∫ k·Pₙ over a range of lags, which is mapped to [−1, 1].
using KernelMoments = std::array<double, KernelProfile::max_degree + 1>;

class Piecewise {
 public:
  explicit Piecewise(std::vector<ProfilePiece> pieces);

  /// out += k(lags).
  void add_values(std::span<const double> lags, std::span<double> out) const;

  /// Adds the moments over [first, first + width].
  void add_moments(double first, double width, KernelMoments& moments) const;

  /// As in KernelProfile.
  [[nodiscard]] double smooth_span(double lag) const;
  [[nodiscard]] bool is_smooth(double from, double to, double width) const;

  /// The lags at which pieces start, ascending.
  [[nodiscard]] std::span<const double> starts() const { return starts_; }

 private:
  /// The kernel on the lags before a piece, as weights at Gauss nodes.
  struct Prefix {
    std::size_t piece;
    KernelMoments weights;
  };

  [[nodiscard]] std::size_t locate(double lag) const;

  /// Whether the piece starts at a breakpoint at which the kernel does not vanish.
  [[nodiscard]] bool starts_abruptly(std::size_t index) const;

  std::vector<ProfilePiece> pieces_;
  std::vector<double> starts_;
  std::vector<double> later_spans_;  ///< the least smooth span over the pieces after each
  std::vector<Prefix> prefixes_;
  double last_joint_ = 0;  ///< the last abrupt start
};

}  // namespace sincconv::internal
