// Convolutions that have a History for the past, and weights of their own for the panel.
#pragma once

#include <memory>

#include "operator/convolution.hpp"
#include "operator/history/history.hpp"
#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/store.hpp"

namespace sincconv::internal {

/// factor·t^(order−1)/Γ(order), order ≤ 1.
std::unique_ptr<Convolution> power_convolution(double order, double factor, std::unique_ptr<History> history,
                                               Store& store);

/// The derivative of that by its order, for lags up to `length`.
std::unique_ptr<Convolution> log_power_convolution(double order, double factor, double length,
                                                   std::unique_ptr<History> history, Store& store);

/// Any other kernel.
std::unique_ptr<Convolution> profiled_convolution(KernelProfile profile, double length,
                                                  std::unique_ptr<History> history);

}  // namespace sincconv::internal
