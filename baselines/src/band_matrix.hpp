// Banded matrices and their LU factors. SUNDIALS has them too, but Debian compiles it without optimisation.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "sincconv/internal/system.hpp"

namespace sincconv::baselines {

/// A numbering of rows and columns that brings the entries of a pattern near the diagonal.
struct Ordering {
  std::vector<std::size_t> position;
  std::size_t half_width = 0;  ///< the farthest that an entry then lies from the diagonal
};

/// Numbers breadth-first from a far end of the pattern's graph, as Cuthill and McKee do.
Ordering band_ordering(std::size_t size, std::span<const internal::JacobianEntry> pattern);

class BandMatrix {
 public:
  BandMatrix(std::size_t size, std::size_t half_width);

  /// The columns [first(i), last(i)) of row i lie in the band.
  [[nodiscard]] std::size_t first(std::size_t i) const { return i - std::min(i, half_width_); }
  [[nodiscard]] std::size_t last(std::size_t i) const { return std::min(size_, i + half_width_ + 1); }

  double& operator()(std::size_t i, std::size_t j) { return entries_[index(i, j)]; }
  double operator()(std::size_t i, std::size_t j) const { return entries_[index(i, j)]; }
  void clear() { std::ranges::fill(entries_, 0.0); }

  /// Replaces the matrix by its factors, with partial pivoting. False if it is singular.
  bool factor();
  void solve(std::span<double> x) const;

 private:
  [[nodiscard]] std::size_t index(std::size_t i, std::size_t j) const { return i * stride_ + half_width_ + j; }

  std::size_t size_;
  std::size_t half_width_;
  std::size_t stride_;  ///< pivoting doubles the upper half of the band
  std::vector<double> entries_;
  std::vector<std::size_t> pivots_;
  std::vector<std::size_t> ends_;  ///< of the rows of U
};

}  // namespace sincconv::baselines
