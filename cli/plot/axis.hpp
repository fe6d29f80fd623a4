#pragma once

#include <string>
#include <vector>

namespace sincconv::cli {

/// A scale with round ticks that covers some values.
class Axis {
 public:
  struct Tick {
    double position = 0;
    std::string label;  ///< empty for a minor tick
  };

  /// `tight` ends the axis at the values themselves instead of just beyond them.
  Axis(const std::vector<const std::vector<double>*>& values, bool logarithmic, bool tight);

  /// From 0 to 1 along the axis, and not finite for a value that it cannot show.
  [[nodiscard]] double position(double value) const;

  [[nodiscard]] std::vector<Tick> ticks() const;

 private:
  [[nodiscard]] double coordinate(double value) const;
  [[nodiscard]] std::vector<Tick> linear_ticks() const;
  [[nodiscard]] std::vector<Tick> decade_ticks() const;

  bool logarithmic_;
  double low_;  // as coordinates
  double high_;
};

}  // namespace sincconv::cli
