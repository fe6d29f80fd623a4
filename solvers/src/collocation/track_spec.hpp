// All that tells the two tracks apart, other than their nodes.
#pragma once

#include <algorithm>

#include "sincconv/internal/memory_operator.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::internal {

struct TrackSpec {
  Approximation approximation;

  /// The share of a panel by which its last node stays clear of a singularity. The tracks differ in it, so that their
  /// difference shows what that costs.
  double singular_gap = 0;

  RoundingPolicy rounding{};
};

/// A bound on rounding is some ten times the error. Below the range, that of most expressions would be exceeded.
inline RoundingPolicy rounding_policy(double tolerance, bool biased) {
  return {std::clamp(tolerance, 3e-14, 1e-12), biased};
}

// `tolerance` is that of a panel, and `length` that of the interval. An equation of the first kind differentiates the
// past, which magnifies the errors of compressing it, so there both tracks follow their kernels to rounding.

/// The track whose error the estimate measures. Its kernels take a small part of that error.
inline TrackSpec coarse_track(double tolerance, double length, bool first_kind) {
  constexpr double kernel_share = 2e-2;
  constexpr double finest = 1e-15;
  return {{length, std::max(first_kind ? 0 : kernel_share * tolerance, finest), 0, Perturbation(true)},
          1e-3,
          rounding_policy(tolerance, true)};
}

/// The track that is the result. Its errors must be negligible beside those of the coarse one.
inline TrackSpec fine_track(double tolerance, double length, bool first_kind) {
  constexpr double kernel_share = 1e-4;
  constexpr double finest = 1e-16;
  return {{length, std::max(first_kind ? 0 : kernel_share * tolerance, finest), 1, Perturbation(false)},
          1e-6,
          rounding_policy(tolerance, false)};
}

}  // namespace sincconv::internal
