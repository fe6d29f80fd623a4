// The derivative of t^(order−1)/Γ(order) by its order, which sensitivities need.
#pragma once

#include <memory>
#include <optional>

#include "sincconv/internal/kernel_terms.hpp"

namespace sincconv::internal {

/// Its transform, −log(s)/s^order with order > 0. It serves as any other, and marching knows a closed form for it.
SINCCONV_API std::shared_ptr<const Transform> log_power_shape(double order);

/// The order, if the shape is one of those.
SINCCONV_API std::optional<double> log_power_order(const Shape& shape);

/// Its value at a lag.
double log_power(double order, double lag);

/// Its ratio to t^(order−1)/Γ(order) at lag 1, which is −ψ(order).
double log_power_offset(double order);

}  // namespace sincconv::internal
