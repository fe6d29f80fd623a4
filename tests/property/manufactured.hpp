// Random problems made from their solutions.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sincconv/problem_file.hpp"
#include "sincconv/solve.hpp"

namespace manufactured {

struct Case {
  std::string text;                            ///< the problem file
  std::optional<sincconv::Problem> callbacks;  ///< if set, the same problem through the C++ interface
  std::function<long double(double)> exact;    ///< of the first unknown
  std::vector<double> singular_times;
  double tolerance = 0;

  std::vector<std::function<long double(double)>> more{};  ///< the exact values of further columns
  bool complex = false;                                    ///< whether the columns come in pairs
  std::vector<sincconv::TableSetting> tables{};
  std::vector<double> times{};  ///< if there are any, the exact values hold only at these
  double peak = 0;              ///< a size that the first unknown reaches at other times
};

// These draw a case from `uniform`, which gives numbers in [0, 1).

/// One or two equations, over wide ranges of orders, scales and stiffness.
Case draw(const std::function<double()>& uniform);

/// Up to 12 coupled equations of mixed kinds.
Case draw_system(const std::function<double()>& uniform);

/// A simple equation with one narrow or cancelling feature.
Case draw_hostile(const std::function<double()>& uniform);

/// An equation with integrals of two times, orders or delays that vary, or events.
Case draw_written(const std::function<double()>& uniform);

}  // namespace manufactured
