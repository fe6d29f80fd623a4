#pragma once

#include <memory>

#include "operator/convolution.hpp"

namespace sincconv::internal {

/// factor·δ(t − delay).
std::unique_ptr<Convolution> impulse(double factor, double delay);

/// The same convolution, `delay` later. It keeps the integrands for that long and interpolates them.
std::unique_ptr<Convolution> delayed(std::unique_ptr<Convolution> convolution, double delay);

}  // namespace sincconv::internal
