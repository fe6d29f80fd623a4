// The part of a convolution that comes from the panels already solved.
#pragma once

#include <cstddef>
#include <limits>

#include "matrix.hpp"
#include "panel.hpp"

namespace sincconv::internal {

/// Rounding errors that recur on every panel make the energy of an oscillation drift, in both tracks alike. A nonlinear
/// one then loses its phase with the square of the time. To show that, the coarse track's undamped moments are
/// multiplied by these factors, which give a larger drift than rounding does.
class Swelling {
 public:
  double next() { return ++panels_ % period == 0 ? 1 + std::numeric_limits<double>::epsilon() : 1; }

 private:
  static constexpr std::size_t period = 3;
  std::size_t panels_ = 0;
};

/// Stands for the past of several integrands, the columns, under one kernel. Panels follow each other without gaps.
class History {
 public:
  virtual ~History() = default;

  /// past(i, c) += ∫ k(tᵢ − s) G_c(s) ds over everything before the panel, at its nodes tᵢ. Several panels with the
  /// same start may be tried before one is appended.
  virtual void add_past(const Panel& panel, Matrix& past) = 0;

  /// Takes in a solved panel, with the integrands at its nodes.
  virtual void append(const Panel& panel, const Matrix& integrands) = 0;

  /// How many numbers stand for the past.
  [[nodiscard]] virtual std::size_t size() const = 0;

  /// Whether a panel costs far less when it is as long as those before it.
  [[nodiscard]] virtual bool prefers_even_panels() const { return false; }
};

}  // namespace sincconv::internal
