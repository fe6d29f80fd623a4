// Random problems made from their solutions.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sincconv/solve.hpp"

namespace manufactured {

struct Case {
  std::string text;                            ///< the problem file
  std::optional<sincconv::Problem> callbacks;  ///< if set, the same problem through the C++ interface
  std::function<long double(double)> exact;    ///< of the first unknown
  std::vector<double> singular_times;
  double tolerance = 0;
};

/// Draws a case from `uniform`, which gives numbers in [0, 1).
Case draw(const std::function<double()>& uniform);

}  // namespace manufactured
