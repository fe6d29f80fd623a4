// Where the markers of a system, its root functions, change sign on a panel. See System::markers.
#pragma once

#include <vector>

#include "collocation/track.hpp"
#include "mesh/trial.hpp"

namespace sincconv::internal {

class RootFinder {
 public:
  explicit RootFinder(const Context& context);

  /// The earliest cut in the track's last panel.
  Cut first(const Track& track);

  /// The time of a switch that depends on the solution is known only this well. Closer to it, the tolerance cannot hold
  /// for an output that jumps.
  [[nodiscard]] double margin() const { return margin_; }

  /// Whether a panel lies within that margin of the last crossing that was found.
  [[nodiscard]] bool is_near(const Panel& panel) const;

  /// The panel that was examined last is accepted.
  void accept();

 private:
  struct Marker {
    double peak = 0;
    double last = 0;  ///< at the end of the last accepted panel
    double last_terms = 0;
  };

  void evaluate(const Track& track);
  [[nodiscard]] bool is_resolved(std::size_t marker) const { return tail(marker) < 0.01 * magnitudes_[marker]; }
  [[nodiscard]] bool is_rough(std::size_t marker) const;
  double first_zero(std::size_t marker, const Panel& panel);
  [[nodiscard]] double tail(std::size_t marker) const;

  const Context& context_;
  double margin_;
  Instant latest_{NAN};
  std::vector<Marker> markers_;
  Matrix values_;
  Matrix terms_;  ///< about the size of what cancels in each value
  Matrix nudged_;
  Matrix functionals_;
  std::vector<double> magnitudes_;
  std::vector<double> basis_;
};

}  // namespace sincconv::internal
