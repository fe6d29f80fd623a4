// A panel's report: what is known of the error in each column, as plain data.
#pragma once

#include <vector>

namespace sincconv::internal {

/// All in the column's own units.
struct ColumnReport {
  double magnitude = 0;  ///< its largest value on the panel
  double peak = 0;       ///< its largest so far, this panel included
  double tail = 0;       ///< the finest detail of its interpolant, less what rounding accounts for
  double miss = 0;       ///< by how much the interpolant misses the known value at the panel's start, likewise
  double noise = 0;      ///< of rounding, if that was measured on this panel
};

struct OutputReport {
  ColumnReport column;
  double hidden_error = 0;  ///< of its interpolant, which comparing two rules may not show
  double scale = 1;         ///< what the tolerance refers to
  double local_scale = 1;   ///< what this panel is held to, which may be less
  double visibility = 1;    ///< the share of its error that can be seen at times that a double can tell apart
};

struct IntegrandReport {
  ColumnReport column;
  double weight = 0;        ///< takes its error to the relative error that it causes after this panel
  double influence = 0;     ///< takes its error to that of its memory term on this panel
  double memory_scale = 1;  ///< of that term
  double own_memory = 0;    ///< the most that its values on this panel add to that term
};

struct PanelReport {
  std::vector<OutputReport> outputs;
  std::vector<IntegrandReport> integrands;
  double other_error = 0;   ///< relative: from what only an operator sees, and from states outside their domain
  bool miss_counts = true;  ///< false once the panel is so short that a miss cannot be its own fault
};

}  // namespace sincconv::internal
