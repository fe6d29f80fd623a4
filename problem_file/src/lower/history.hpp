// The unknowns before the start, and the breakpoints that varying delays bring back.
#pragma once

#include <vector>

#include "lower/memory.hpp"

namespace sincconv::reader {

/// An expression in the unknowns as the function of t that the section `history` makes of it. Throws InputError, at
/// `use`, if a history is missing.
Id history_of(Memory& memory, Id value, const Syntax& use);

/// Adds the times at which a delay that depends on t alone reaches the start or an earlier breakpoint.
void add_delayed_breakpoints(Memory& memory, std::vector<double>& breakpoints);

}  // namespace sincconv::reader
