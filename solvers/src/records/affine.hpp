// Functions of the state that are affine with constant coefficients: finding them, and systems made of them.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sincconv/internal/system.hpp"

namespace sincconv::internal {

/// Entries that all have their constant.
using Coefficients = std::vector<JacobianEntry>;

/// Writes some functions of one state, at a fixed time.
using StateFunction = std::function<void(const double* state, double* out)>;

/// The coefficients of functions that look affine, both near the origin and far from it in every direction. That is
/// no proof, and says nothing about other times. A function that throws is not affine.
std::optional<Coefficients> probe_coefficients(const StateFunction& function, std::size_t states, std::size_t rows);

/// The system's kernels under (R, G) = coefficients·(z, v) + forcing, with every state as an output. It starts at 0,
/// from rest unless `keep_initial`.
std::shared_ptr<const System> constant_system(const System& model, const Coefficients& coefficients,
                                              std::span<const double> forcing, double length, bool keep_initial);

}  // namespace sincconv::internal
