// On which side of a panel the solution is hardest, as a guide to the length of the next.
#pragma once

#include <optional>

#include "collocation/solved_panel.hpp"
#include "model/layout.hpp"

namespace sincconv::internal {

/// Legendre coefficients fall like cos(kθ + φ)/ρ^k, where (ρ, θ) are the elliptic coordinates of the nearest complex
/// singularity. This is cos θ for the roughest integrand: 1 if that lies ahead, and −1 if it lies behind. There is none
/// where the coefficients do not tell.
std::optional<double> lean_of(const SolvedPanel& solved, const Layout& layout);

}  // namespace sincconv::internal
