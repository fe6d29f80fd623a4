// One piece of a resolved kernel.
#pragma once

#include <span>
#include <vector>

#include "kernel/profile/ladder.hpp"

namespace sincconv::internal {

/// k = (d/far)^power · Σ coefficients[n]·Pₙ(x) at the distances d from `near` to `far` along an approach. The variable
/// x runs from −1 to 1, evenly in d or in log d. A piece with near = 0 is called a cap.
struct ProfilePiece {
  Approach approach;
  double near = 0;
  double far = 0;
  bool logarithmic = false;
  double power = 0;
  std::vector<double> coefficients = {};  ///< none where the kernel vanishes
  bool after_breakpoint = false;

  [[nodiscard]] double from() const { return approach.at(approach.side > 0 ? near : far); }
  [[nodiscard]] double to() const { return approach.at(approach.side > 0 ? far : near); }

  [[nodiscard]] bool is_polynomial() const;

  /// (d/far)^power.
  [[nodiscard]] double envelope(double distance) const;

  /// The distance at which x = 2·position − 1.
  [[nodiscard]] double distance_at(double position) const;

  /// `out` may be `distances`.
  void values(std::span<const double> distances, std::span<double> out) const;

  /// A width of lags over which the kernel is a polynomial of degree 23, from `lag` to the end of the piece.
  [[nodiscard]] double smooth_span(double lag) const;
};

}  // namespace sincconv::internal
