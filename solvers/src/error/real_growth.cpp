#include "error/real_growth.hpp"

#include <algorithm>
#include <cmath>

#include "error/instability.hpp"

namespace sincconv::internal {

RealGrowth::RealGrowth(const Layout& layout)
    : whole_(layout),
      layout_(layout.dynamics()),
      shifted_(layout_),
      lu_(layout_.unknowns, shifted_.pattern()),
      slopes_(layout_.entries.size()),
      shifts_(layout_.groups.size()) {}

bool RealGrowth::is_unresolved(const Track& track) {
  constexpr std::size_t widest_band = 20'000'000;  // numbers
  if (lu_.width() * layout_.unknowns > widest_band || !is_moving(track, whole_)) return false;
  const Matrix& entries = track.newton().jacobian().entries();
  for (std::size_t e = 0; e < slopes_.size(); ++e)
    slopes_[e] = entries(entries.rows() * 2 / 3, whole_.entry_of_dynamics(e));
  const auto negative_pivots = [&](double s) {
    for (std::size_t g = 0; g < shifts_.size(); ++g)
      shifts_[g] = track.memory()[whole_.group_of_dynamics(g)].transform(s);
    shifted_.assemble(slopes_, shifts_, values_);
    return lu_.factor(values_) ? lu_.negative_pivots() : BandLu::Signs{};
  };
  const BandLu::Signs frozen = negative_pivots(fastest_followed(track.solved().panel));
  // Equations may be written with either sign, which shows where the memory has no time to act.
  const BandLu::Signs direct = negative_pivots(INFINITY);
  if (frozen.count < 0 || direct.count < 0) return false;
  return frozen.known_up_to_pairs || direct.known_up_to_pairs ? (frozen.count - direct.count) % 2 != 0
                                                              : frozen.count != direct.count;
}

}  // namespace sincconv::internal
