// What it does to the memory terms that their integrands jump a little later than the mesh has it.
//
// To first order, that adds an impulse of (before − after)·lateness to each integrand. An impulse cannot be resolved,
// so a smooth pulse of the same area takes its place. Its first two moments vanish, so that it acts as if at the jump.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "sincconv/internal/panel.hpp"

namespace sincconv::internal {

struct Lateness {
  double amount = 0;
  double duration = 0;  ///< of the pulse
};

class LatenessPulses {
 public:
  /// `areas` has one number for each memory term.
  void add(double time, double duration, std::vector<double> areas) {
    pulses_.push_back({time, duration, std::move(areas)});
  }

  [[nodiscard]] bool empty() const { return pulses_.empty(); }

  /// Their values at the nodes of a panel, with a column for each term. Those that have died away are dropped.
  const Matrix& at_nodes(const Panel& panel, std::size_t terms) {
    constexpr double dead = 30;  // durations, after which 1e-9 of an area that was an error itself is left
    std::erase_if(pulses_,
                  [&](const Pulse& pulse) { return panel.start - Instant{pulse.time} > dead * pulse.duration; });
    values_.zero(panel.rule->size(), terms);
    for (const Pulse& pulse : pulses_) {
      for (std::size_t i = 0; i < values_.rows(); ++i) {
        const double x = (panel.start - Instant{pulse.time} + panel.length * panel.rule->left()[i]) / pulse.duration;
        const double shape = x < dead ? x * (6 - 4 * x + x * x / 2) * std::exp(-x) / pulse.duration : 0;
        for (std::size_t k = 0; k < terms; ++k) values_(i, k) += shape * pulse.areas[k];
      }
    }
    return values_;
  }

 private:
  struct Pulse {
    double time;
    double duration;
    std::vector<double> areas;
  };
  std::vector<Pulse> pulses_;
  Matrix values_;
};

}  // namespace sincconv::internal
