// Cuts a kernel into pieces on which it is a polynomial to rounding.
#pragma once

#include <vector>

#include "kernel/profile/piece.hpp"

namespace sincconv::internal {

struct KernelSource {
  Sampler sample;
  std::vector<double> breakpoints = {};  ///< ascending
  std::vector<double> waypoints = {};

  /// Values that come from inverting a transform are dear, have no narrow features, and know their own noise.
  bool inverted = false;
};

struct ResolvedKernel {
  std::vector<ProfilePiece> pieces;  ///< ascending, from lag 0 without gaps
  double exponent = 1;               ///< as in KernelProfile
  bool smooth_at_zero = true;
};

/// The variants use different nodes and cuts. Throws KernelError.
ResolvedKernel resolve(const KernelSource& source, double length, int variant);

}  // namespace sincconv::internal
