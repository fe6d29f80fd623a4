// Where the markers of a system change sign on a panel. See System::markers.
#pragma once

#include <span>
#include <vector>

#include "march/track.hpp"

namespace sincconv::internal {

class Crossings {
 public:
  explicit Crossings(const Context& context);

  /// The share of the track's last panel that lies before the first change of sign; 1 if there is none.
  double first(const Track& track);

  /// The time of a switch that depends on the solution is known only this well. Closer to it, the tolerance cannot hold
  /// for an output that jumps.
  [[nodiscard]] double margin() const { return margin_; }

  /// Whether a panel lies within that margin of the last change of sign that was found.
  [[nodiscard]] bool is_near(const Panel& panel) const;

  /// The panel that was examined last is accepted.
  void accept();

 private:
  double first_of(std::size_t marker, const Panel& panel);
  double at(std::size_t marker, const Rule& rule, double position);

  const Context& context_;
  double margin_;
  Instant latest_{NAN};
  Matrix values_;
  Matrix functionals_;
  std::vector<double> magnitudes_;
  std::vector<double> peaks_;
  std::vector<double> last_;  ///< at the end of the last accepted panel
  std::vector<double> basis_;
};

}  // namespace sincconv::internal
