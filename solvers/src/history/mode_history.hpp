#pragma once

#include <cstddef>
#include <memory>

#include "history/history.hpp"
#include "sincconv/internal/exponential_sum.hpp"

namespace sincconv::internal {

/// The past under the real part of a sum of exponentials, exactly: one running moment for each mode. The modes may
/// oscillate or grow. For `drifts`, see Swelling.
std::unique_ptr<History> mode_history(ExponentialSum<Complex> modes, std::size_t columns, bool drifts);

}  // namespace sincconv::internal
