// Where a general integral must be cut: the jumps, kinks and pulses of its integrand, as far as its range reaches.
#pragma once

#include <array>

#include "lower/general_terms.hpp"

namespace sincconv::reader {

/// Towards an infinite limit, they are sought for so many lengths of the interval.
constexpr double farthest_search = 1e3;

/// Gives the functional its cuts, and has `memory` watch the times at which they meet each other or a limit. Throws
/// InputError, as for an integral that diverges.
void find_cuts(Memory& memory, Id integrand, const std::array<Limit, 2>& limits, Place place,
               internal::Functional& functional);

}  // namespace sincconv::reader
