// Looks for what the equations do between the nodes of a panel, and at none of them.
//
// The states are resolved, and so are their sums and products. Only a function that is steep somewhere can hide a
// feature, and only where its argument peaks or passes through the rows of a table: see System::peaks and lookups. The
// equations are evaluated there, and compared with what the nodes imply. A smooth panel costs one look at the markers.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "error/interior.hpp"

namespace sincconv::internal {

class HiddenFeatures {
 public:
  explicit HiddenFeatures(const Context& context) : context_(context), interior_(context) {}

  /// The share of the track's last panel at which the first such feature lies, or 1. `tolerance` is that of the panel.
  double first(const Track& track, double tolerance);

 private:
  void search_peaks(std::size_t marker, bool polynomial);
  void sweep_rows(std::size_t marker);
  void inspect(std::span<const double> points);
  bool is_blurred(std::size_t marker, std::size_t node, double change);

  const Context& context_;
  Interior interior_;
  const Track* track_ = nullptr;
  double tolerance_ = 0;
  double first_ = 1;

  std::vector<double> points_;  ///< the left end and the nodes
  Matrix values_;               ///< of the markers there
  std::optional<Matrix> blur_;
  std::vector<double> allowed_;  ///< for the defect of each column; empty until it is needed
};

}  // namespace sincconv::internal
