#pragma once

#include <memory>
#include <vector>

#include "history/history.hpp"

namespace sincconv::internal {

/// The past under the constant kernel `factor`: one running total for each column, which starts from its initial value.
/// A total that decays therefore keeps its relative accuracy, and can grow again.
///
/// Two tracks that are both accurate round such totals alike. With `drifts`, each addition errs by a few roundings on
/// purpose, so that their difference shows how far the equations magnify that.
std::unique_ptr<History> running_integral(double factor, std::vector<double> initial, bool drifts);

}  // namespace sincconv::internal
