// What a failed pass shows about the solution itself. A failure is a claim too, and Newton's method giving up proves
// nothing.
#pragma once

#include "model/context.hpp"
#include "result/result.hpp"

namespace sincconv::internal {

/// Whether some output grows without bound towards `time`, at least as a logarithm does.
bool grows_without_bound(const Trajectory& trajectory, double time);

/// Whether some output's slope does, at least as fast as where the root of a constraint turns back.
bool turns_vertical(const Trajectory& trajectory, double time);

/// Whether at the start some equation that holds one unknown has the same sign for every value of it.
bool has_no_root_at_start(const Context& context);

}  // namespace sincconv::internal
