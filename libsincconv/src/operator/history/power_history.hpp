#pragma once

#include <cstddef>
#include <memory>

#include "operator/history/history.hpp"
#include "sincconv/internal/memory_operator.hpp"

namespace sincconv::internal {

struct PowerKernel {
  double factor = 1;
  double order = 0.5;     ///< between 0 and 1
  double rate = 0;        ///< not negative
  bool by_order = false;  ///< the derivative of this by its order, which may then be 1
};

/// The past under factor·exp(−rate·t) t^(order−1)/Γ(order) as one running moment for each of PowerModes. Only the modes
/// between the elapsed time and the shortest lag are carried, so their number grows with the logarithm of that ratio.
std::unique_ptr<History> power_history(const PowerKernel& kernel, double length, double tolerance, std::size_t columns,
                                       std::shared_ptr<SharedLadder> ladder = nullptr);

}  // namespace sincconv::internal
