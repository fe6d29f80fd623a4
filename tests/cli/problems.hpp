// Problems that several tests of the binary use.
#pragma once

#include <cmath>
#include <string>

namespace sincconv::testing {

inline const std::string solve_relaxation = "sincconv solve problems/relaxation.yaml ";

/// The solution of problems/relaxation.yaml at its order of 1/2.
inline double relaxation(double t, double lambda = 1) {
  return std::exp(lambda * lambda * t) * std::erfc(lambda * std::sqrt(t));
}

/// y = 1/(1 − kt), which blows up at t = 1/k.
inline const std::string blow_up = R"(interval: [0, 2]
unknowns: [y]
parameters: {k: 1}
equations:
  - y' = k*y^2
initial: {y: 1}
)";

/// A hundred million periods: it runs until it is stopped.
inline const std::string endless = R"(interval: [0, 1e9]
unknowns: [y]
parameters: {k: 1}
equations:
  - y'' + D(y, 0.5) + k*y^3 = cos(t)
initial: {y: 0, y': 0}
)";

}  // namespace sincconv::testing
