// Contours for the Dunford integral F(A) = (1/2πi) ∮ (F(z)/z)·A·(z − A)⁻¹ dz, found from the values of F alone.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "sincconv/types.hpp"

namespace sincconv::internal {

/// F(A) = Re Σ coefficient·A·(z − A)⁻¹ over the points of a contour's upper half.
struct ContourPoint {
  Complex z;
  Complex coefficient;
};
using Contour = std::vector<ContourPoint>;

/// Bounds on the moduli of the eigenvalues, which lie in the right half-plane.
struct SpectralBounds {
  double smallest;
  double largest;
};

/// A contour around the spectrum of the unit interval's A within which F is analytic, if there is one. F must be real
/// on the positive axis.
///
/// It is a circle if F is analytic at 0, and otherwise a keyhole that leaves out the negative axis. A candidate is
/// taken only if it gives back F at points inside it, which fails when it encloses a singularity or crosses a cut.
std::optional<Contour> find_contour(const std::function<Complex(Complex)>& f, const SpectralBounds& spectrum);

}  // namespace sincconv::internal
