#pragma once

#include <memory>

#include "kernel/profile/features.hpp"
#include "operator/convolution.hpp"

namespace sincconv::internal {

/// factor·δ(t − delay).
std::unique_ptr<Convolution> impulse(double factor, double delay, const Approximation& approximation);

/// The same convolution, `delay` later. It keeps the integrands for that long and interpolates them.
std::unique_ptr<Convolution> delayed(std::unique_ptr<Convolution> convolution, double delay,
                                     const Approximation& approximation);

/// It adds nothing to a convolution, but has the inner errors of the detail that this feature of its kernel brings
/// back.
std::unique_ptr<Convolution> watch_on(const KernelFeature& feature, const Approximation& approximation);

}  // namespace sincconv::internal
