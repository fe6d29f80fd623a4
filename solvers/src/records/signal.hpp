// A record as a piecewise polynomial in time, and its integrals against Legendre polynomials.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "sincconv/types.hpp"

namespace sincconv::internal {

/// It is continuous from the right, and zero before its start.
class Signal {
 public:
  /// Enough for a spline, and for a smooth function of a row to be resolved in a piece or two.
  static constexpr std::size_t most_terms = 8;
  using Polynomial = std::array<double, most_terms>;

  explicit Signal(double start) : edges_{start} {}

  /// Goes on to `end` with Σ coefficients[k]·xᵏ, where x runs from 0 to 1 over the new piece.
  void append(double end, std::span<const double> coefficients);
  void scale(double factor);

  [[nodiscard]] Interval interval() const { return {edges_.front(), edges_.back()}; }
  [[nodiscard]] std::size_t pieces() const { return edges_.size() - 1; }
  [[nodiscard]] double edge(std::size_t piece) const { return edges_[piece]; }
  [[nodiscard]] double shortest_piece() const { return shortest_; }

  /// The piece that holds at t; the first or the last one outside the interval.
  [[nodiscard]] std::size_t locate(double t) const;

  /// The c in Σ cₖ (lag/unit)ᵏ, which is that piece's polynomial at t − lag.
  [[nodiscard]] Polynomial looking_back(std::size_t piece, double t, double unit) const;

  [[nodiscard]] double operator()(double t) const { return looking_back(locate(t), t, 0)[0]; }

  /// sums[k] += ∫ Pₖ(ξ) u(t − lag) d lag over `lags`, where ξ runs from −1 to 1 over `frame`, which contains them.
  /// Working in lags keeps the digits of those that are far below the rounding of t.
  void add_moments(double t, Interval lags, Interval frame, std::span<double> sums) const;

 private:
  [[nodiscard]] std::span<const double> coefficients(std::size_t piece) const {
    return std::span(coefficients_).subspan(first_[piece], first_[piece + 1] - first_[piece]);
  }

  std::vector<double> edges_;
  std::vector<std::size_t> first_{0};  ///< of each piece's coefficients
  std::vector<double> coefficients_;
  double shortest_ = INFINITY;
};

}  // namespace sincconv::internal
