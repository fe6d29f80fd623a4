#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "sincconv/export.hpp"

namespace sincconv {

enum class Interpolation {
  linear,
  hold,   ///< each value holds until the next time
  cubic,  ///< the not-a-knot cubic spline
};

/// Samples of a function of time, evenly spaced or not, and their interpolant. Immutable and cheap to copy.
class SINCCONV_API Table {
 public:
  /// A repeated time is a jump, from its first row's value to its last row's; a spline starts afresh there. Throws
  /// std::invalid_argument unless all rows are finite, the times never fall, and at least two of them differ.
  Table(std::vector<double> times, std::vector<double> values, Interpolation interpolation = Interpolation::linear);

  /// The interpolant. Throws std::out_of_range outside the table: it is never extrapolated.
  double operator()(double t) const;

  /// The value just before t, which differs at a jump. At the first time it is the first row's. Throws likewise.
  [[nodiscard]] double before(double t) const;

  /// Whether a repeated time breaks the interpolant: its value, or a derivative of a spline.
  [[nodiscard]] bool has_jumps() const;

  /// Each time once, in increasing order.
  [[nodiscard]] std::span<const double> times() const;
  [[nodiscard]] Interpolation interpolation() const;

  /// The coefficients c of the interpolant Σ cₖ (t − times()[row])ᵏ between that row and the next.
  [[nodiscard]] std::array<double, 4> piece(std::size_t row) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace sincconv
