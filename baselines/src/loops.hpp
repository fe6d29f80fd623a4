// The baselines' inner loops, vectorised for the same instruction sets as the solver's.
#pragma once

#include <cstddef>

namespace sincconv::baselines {

/// Every length that the loops take is a multiple of this.
inline constexpr std::size_t block = 8;

constexpr std::size_t padded(std::size_t size) { return (size + block - 1) / block * block; }

/// An output may be the same array as an input.
struct Loops {
  /// z = a·x + b·y.
  void (*linear_sum)(std::size_t n, double a, const double* x, double b, const double* y, double* z);
  /// z = a·x.
  void (*scale)(std::size_t n, double a, const double* x, double* z);
  /// z = a.
  void (*fill)(std::size_t n, double a, double* z);
  /// Σ xᵢ.
  double (*sum)(std::size_t n, const double* x);
  /// Σ xᵢyᵢ.
  double (*dot)(std::size_t n, const double* x, const double* y);
  /// Σ (xᵢyᵢ)².
  double (*weighted_squares)(std::size_t n, const double* x, const double* y);
  /// zᵢ = a·xᵢ + b·wᵢyᵢ.
  void (*weighted_sum)(std::size_t n, double a, const double* x, double b, const double* w, const double* y, double* z);
  /// dᵢ = 1/(1 + a·xᵢ) and zᵢ = a·dᵢyᵢ.
  void (*damp)(std::size_t n, double a, const double* x, const double* y, double* d, double* z);
};

const Loops& loops();

}  // namespace sincconv::baselines
