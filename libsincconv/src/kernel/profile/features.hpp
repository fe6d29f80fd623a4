// The places where a kernel has detail that is narrow beside its surroundings, and so can pass between a panel's nodes.
#pragma once

#include <vector>

#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::internal {

struct KernelFeature {
  double lag = 0;
  double height = 0;
  double width = 0;  ///< 0 for a jump
};

/// Its lone jumps, peaks and wiggles; of very many, the largest. Detail that is everywhere, as noise is, shows at any
/// nodes and is left out.
std::vector<KernelFeature> narrow_features(const KernelProfile& kernel, double length);

}  // namespace sincconv::internal
