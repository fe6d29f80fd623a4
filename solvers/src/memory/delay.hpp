#pragma once

#include <memory>

#include "memory/convolution.hpp"

namespace sincconv::internal {

/// factor·δ(t).
std::unique_ptr<Convolution> impulse(double factor);

/// The same convolution, `delay` later. It keeps the undelayed values for that long and interpolates them.
std::unique_ptr<Convolution> delayed(std::unique_ptr<Convolution> convolution, double delay);

}  // namespace sincconv::internal
