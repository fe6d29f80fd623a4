#pragma once

#include <cstddef>
#include <memory>

#include "operator/history/history.hpp"
#include "sincconv/internal/exponential_sum.hpp"
#include "sincconv/internal/perturbation.hpp"

namespace sincconv::internal {

/// The past under the real part of a sum of exponentials, exactly: one running moment for each mode. The modes may
/// oscillate or grow.
std::unique_ptr<History> mode_history(ExponentialSum<Complex> modes, std::size_t columns, Perturbation perturbation);

}  // namespace sincconv::internal
