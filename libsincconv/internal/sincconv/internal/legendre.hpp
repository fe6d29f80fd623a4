// Gauss–Legendre rules and Legendre series, the polynomial tools of kernel profiles and their history.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sincconv/export.hpp"

namespace sincconv::internal {

/// The most points of a rule, and the most terms of a series.
constexpr std::size_t max_gauss_points = 48;

struct SINCCONV_API GaussRule {
  std::vector<double> nodes;      ///< ascending, on [−1, 1]
  std::vector<double> positions;  ///< the same on [0, 1]
  std::vector<double> weights;    ///< they add up to 1
  std::vector<double> analysis;   ///< [n + j·size()] = (2n + 1)·weights[j]·Pₙ(nodes[j])

  std::vector<double> transposed;  ///< the same at [j + n·size()]

  [[nodiscard]] std::size_t size() const { return nodes.size(); }

  /// The Legendre coefficients of the polynomial through values at the nodes.
  void coefficients(std::span<const double> values, std::span<double> out) const;

  /// Weights at the nodes for the measure whose integrals of P₀, P₁, … are the size() `sums`.
  void weights_for(std::span<const double> sums, std::span<double> out) const;
};

/// A constant that lives as long as the program.
SINCCONV_API const GaussRule& gauss_rule(std::size_t points);

/// out[i] = Σₙ coefficients[n]·Pₙ(x[i]). `out` may be `x`.
SINCCONV_API void legendre_series(std::span<const double> coefficients, std::span<const double> x,
                                  std::span<double> out);

/// sums[n] += Σᵢ weights[i]·Pₙ(x[i]).
SINCCONV_API void add_legendre_moments(std::span<const double> x, std::span<const double> weights,
                                       std::span<double> sums);

}  // namespace sincconv::internal
