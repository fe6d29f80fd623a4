// The factors exp(−delay·s) of a Laplace transform. They shift the kernel, and no numerical inversion copes with them.
#pragma once

#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

/// An expression that sets in after a delay.
struct Part {
  double delay;
  Id f;
};

using Parts = std::vector<Part>;

/// Adds f to the part that has this delay.
void add_part(Graph& graph, Parts& parts, double delay, Id f);

/// The transform as Σ exp(−delay·s) · f, as far as lags up to `length` can tell. A factor that cannot be taken out
/// stays inside its f.
Parts split_delays(Graph& graph, Id transform, double length);

}  // namespace sincconv::reader
