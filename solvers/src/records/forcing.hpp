// What drives a linear system: its equations at the state zero, as a few signals.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "records/signal.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::internal {

/// The stretches between a system's breakpoints.
class Stretches {
 public:
  explicit Stretches(const System& system);

  [[nodiscard]] std::size_t size() const { return edges_.size() - 1; }
  [[nodiscard]] Interval operator[](std::size_t index) const { return {edges_[index], edges_[index + 1]}; }

  /// The one that holds at t, or that ends the interval.
  [[nodiscard]] Interval around(double t) const;

 private:
  std::vector<double> edges_;
};

inline Times times_in(Interval stretch, std::span<const double> offsets) {
  return {stretch.start, offsets, stretch.start + stretch.length() / 2};
}

/// One signal, of which each column of the forcing holds a multiple.
struct Input {
  Signal signal;
  std::vector<double> shares;  ///< for each column

  double peak = 0;
  Interval highest{};  ///< the piece that has the peak

  /// How far the signal is from the samples of the forcing: the integral of that distance, and its largest value on
  /// pieces whose length is below 2^key.
  double total_misfit = 0;
  std::map<int, double> worst_misfit{};
};

/// Writes one column for each component of the forcing.
using ForcingFunction = std::function<void(const Times& times, double* out)>;

struct ForcingRequest {
  std::size_t columns = 0;
  std::size_t most_inputs = 0;
  double tolerance = 0;               ///< relative to a column's size, where rounding level cannot be reached
  std::span<const double> waypoints;  ///< ascending
};

/// Nothing if the forcing is not finite, cannot be resolved in a few pieces for each stretch, or has too many inputs.
std::optional<std::vector<Input>> sample_forcing(const ForcingFunction& forcing, const Stretches& stretches,
                                                 const ForcingRequest& request);

}  // namespace sincconv::internal
