// Where the markers of a system, its root functions, change sign on a panel. See System::markers.
#pragma once

#include <vector>

#include "collocation/track.hpp"
#include "error/interior.hpp"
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

  /// Whether a marker changes sign within that margin of the start of the panel that was examined last.
  [[nodiscard]] bool starts_on_root() const { return starts_on_root_; }

  /// If that panel is as short as the margin and a marker changes sign on it, how uncertain the time is. Else 0.
  [[nodiscard]] double doubt_of_flip() const;

  /// The panel that was examined last is accepted.
  void accept();

 private:
  struct Marker {
    double peak = 0;
    double last = 0;  ///< at the end of the last accepted panel
    double last_terms = 0;
    double slope = 0;  ///< its size where it last stood clear of rounding
  };

  bool evaluate(const Track& track);
  [[nodiscard]] bool is_watched(std::size_t marker) const;
  bool is_noise(std::size_t marker);
  /// To two digits, which is enough to bracket its zeros.
  [[nodiscard]] bool is_resolved(std::size_t marker) const { return tail(marker) < 0.01 * magnitudes_[marker]; }
  [[nodiscard]] bool is_rough(std::size_t marker) const;
  double first_zero(std::size_t marker, const Panel& panel, double limit);
  double zero_between(std::size_t marker, double sign, double above, double below, double height);
  [[nodiscard]] double tail(std::size_t marker) const;

  const Context& context_;
  Interior interior_;
  double margin_;
  bool starts_on_root_ = false;
  double length_ = 0;    ///< of the panel that was examined last
  double last_gap_ = 0;  ///< between its last two nodes
  Instant latest_{NAN};
  std::vector<Marker> markers_;
  Matrix values_;
  Matrix terms_;  ///< about the size of what cancels in each value
  Matrix blur_;   ///< see Interior; empty until it is needed
  Matrix nudged_;
  Matrix functionals_;
  std::vector<double> magnitudes_;
};

}  // namespace sincconv::internal
