// The tanh-sinh rule that integrates one row of product weights, from the start of the interval to the row's point.
#pragma once

#include <span>
#include <vector>

#include "sincconv/internal/sinc_nodes.hpp"

namespace sincconv::internal {

/// A rule in τ = t/x for ∫ k(x − t)·(g(t) − g(x)) dt, where k(lag) ~ lag^(order−1) and `nodes` resolve g. Its right
/// distances are the lags over x. Each level of `refinement` halves the step.
SincNodes row_rule(const SincNodes& nodes, double order, int refinement);

/// out(i, j) = Σ_q weights(i, q)·(ωⱼ(xᵢτ_q) − ωⱼ(xᵢ)) + integrals[i]·ωⱼ(xᵢ). Taking the kernel's integral exactly
/// leaves the rule an integrand that vanishes at lag 0, however strong the singularity.
void integrate_rows(const SincNodes& nodes, const SincNodes& rule, std::span<const double> left,
                    std::span<const double> right, std::vector<double> weights, std::span<const double> integrals,
                    std::span<double> out);

}  // namespace sincconv::internal
