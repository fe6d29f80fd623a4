// The guard of instability.hpp for the systems and kernels that it cannot take. It sees only modes that grow without
// oscillating.
//
// For a real s, each such mode that is faster than exp(st) turns the sign of one pivot of the frozen system.
#pragma once

#include <vector>

#include "collocation/track.hpp"
#include "linear/bordered_lu.hpp"
#include "linear/shifted_system.hpp"

namespace sincconv::internal {

class RealGrowth {
 public:
  explicit RealGrowth(const Layout& layout);

  /// Whether the panel that the track solved last is too long for such a mode.
  bool is_unresolved(const Track& track);

 private:
  const Layout& whole_;
  const Layout& layout_;  ///< of its dynamics
  ShiftedSystem shifted_;
  BorderedLu lu_;
  std::vector<double> slopes_;
  std::vector<Complex> shifts_;
  std::vector<Complex> values_;
};

}  // namespace sincconv::internal
