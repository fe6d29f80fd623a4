// Convolution with a tabulated kernel by parts, at a few operations for each row.
//
// A table of degree d is a polynomial but for jumps of its d-th derivative at the rows. With Aₘ the m-fold integral of
// g from 0,  ∫ k(first + y) g(y) dy over [0, w] = Σₘ (−1)ᵐ k⁽ᵐ⁾(first + w) Aₘ₊₁(w) − (−1)ᵈ Σ_rows jump·A_d₊₁(y_row).
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "history/general_coupling.hpp"
#include "sincconv/table.hpp"

namespace sincconv::internal {

/// factor·table, row by row. Immutable.
struct TableRows {
  TableRows(const Table& table, double factor);

  std::size_t degree;
  std::vector<double> lags;                   ///< where each piece starts, and infinity
  std::vector<std::array<double, 4>> pieces;  ///< Taylor coefficients there
  std::vector<double> jumps;                  ///< of the d-th derivative there
  std::vector<double> levels;                 ///< the mean of |k| up to the end of each piece
};

class TableSums {
 public:
  /// Where the sum would lose more than `tolerance` by cancellation, `kernel` integrates the same table directly.
  TableSums(std::shared_ptr<const TableRows> rows, KernelProfile kernel, double tolerance);

  /// As Coupling::add. It is fastest if successive blocks are neighbours.
  void add(Block& block, double distance, const Targets& targets, Matrix& out);

 private:
  void integrate(Block& block) const;
  void add_directly(const Block& block, double first, std::size_t target, Matrix& out);

  std::shared_ptr<const TableRows> rows_;
  KernelProfile kernel_;
  double tolerance_;
  KernelQuadrature rule_;
  std::vector<std::size_t> last_rows_;  ///< for each target, where the search for the next block starts
  std::vector<std::size_t> ends_;       ///< for each target, the end of its crossings
  std::vector<double> x_;               ///< where rows cross the block
  std::vector<double> weights_;
  std::vector<double> values_;
};

}  // namespace sincconv::internal
