// The times at which switches and delays act, and how fast they move with a parameter.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "derive/chain_rule.hpp"

namespace sincconv::reader {

/// Each brings unknowns of its own, and a term in every memory.
constexpr std::size_t most_moving_times = 100;

/// A time, or a lag, and its derivative by the parameter.
struct MovingTime {
  double time = 0;
  double rate = 0;

  [[nodiscard]] bool coincides(double other) const;
  [[nodiscard]] bool is(const MovingTime& other) const;
};

/// A jump of a step, a sign or a floor.
struct Crossing {
  MovingTime when;
  double before = 0;
  double after = 0;
};

/// Whether it is such a call, of t alone.
bool is_timed_switch(const Draft& draft, const Syntax& expanded);

/// Whether it holds such a call, or a table.
bool may_jump(const Draft& draft, const Syntax& expanded);

/// Its jump at this time, if it has one.
std::optional<Crossing> crossing_at(Draft& draft, ChainRule& rule, const Syntax& timed_switch, double time);

/// For a value y(t − τ), the delay τ. Empty unless it is constant.
std::optional<MovingTime> delay_of(Draft& draft, ChainRule& rule, const Syntax& delayed);

/// The history of a delayed value at the expanded `time`.
Syntax history_at(Draft& draft, const Syntax& delayed, const Syntax& time);

/// The jump of a delayed value when the solution takes over from its history, unless the two meet.
formulas::Term seam_of(Draft& draft, const Syntax& delayed);

/// Adds the time if it is new, moves and lies inside the interval.
void add_moving_time(ChainRule& rule, const MovingTime& found, Place place, Interval interval,
                     std::vector<MovingTime>& times);

/// Adds the times inside the interval at which the expression switches, and which move. The kernels in it are left out.
void find_moving_times(Draft& draft, ChainRule& rule, const Syntax& expanded, Interval interval,
                       std::vector<MovingTime>& times);

}  // namespace sincconv::reader
