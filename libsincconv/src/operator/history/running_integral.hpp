#pragma once

#include <memory>
#include <vector>

#include "operator/history/history.hpp"
#include "sincconv/internal/perturbation.hpp"

namespace sincconv::internal {

/// The past under the constant kernel `factor`: one running total for each column, which starts from its initial value.
/// A total that decays therefore keeps its relative accuracy, and can grow again.
std::unique_ptr<History> running_integral(double factor, std::vector<double> initial, Perturbation perturbation);

}  // namespace sincconv::internal
