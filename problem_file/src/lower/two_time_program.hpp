// An expression in two times, as a function that the solver can call.
#pragma once

#include <vector>

#include "lower/memory.hpp"
#include "sincconv/internal/functional.hpp"

namespace sincconv::reader {

/// `f` is real, and its inputs are those that `inputs` lists by their states in the graph. In a complex graph the
/// function takes each as a real and an imaginary column.
internal::MakeFunction compile_two_times(TwoTimes& times, Id f, const internal::Functional& inputs, double start);

/// The terms of the memory that are no convolutions, by the real columns and terms of the compiled system.
std::vector<internal::Functional> functionals_of(const Memory& memory);

}  // namespace sincconv::reader
