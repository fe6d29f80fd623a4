// The values of a function that is known by its Laplace transform.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::reader {

/// Immutable, and safe to share between threads.
class InverseTransform {
 public:
  /// The real part of a term without a delay or an impulse, from 0 to `reach`. Throws KernelError.
  InverseTransform(const internal::KernelTerm& term, double reach);

  /// NaN outside that range.
  double operator()(double t) const;

  /// Twice the distance from an independent inversion, and the rounding of the earlier values that an inversion sums.
  [[nodiscard]] double error(double t) const;

  /// Times that are as dense as its detail, where that is fine for its distance from 0.
  [[nodiscard]] std::vector<double> waypoints() const;

 private:
  struct Level {
    double least;  // time for which it is used
    std::array<internal::KernelProfile, 2> variants;
  };

  [[nodiscard]] double value(double t, std::size_t variant) const;

  double reach_;
  std::vector<Level> levels_;  // towards 0
  std::vector<double> joints_;
  std::vector<double> masses_;  // about the integral of the magnitude, up to each joint
};

}  // namespace sincconv::reader
