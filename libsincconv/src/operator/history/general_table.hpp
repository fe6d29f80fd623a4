// Convolution with a tabulated kernel by parts, at a few operations for each row.
//
// A table of degree d is a polynomial but for jumps of its d-th derivative at the rows. With Aₘ the m-fold integral of
// g from 0,  ∫ k(first + y) g(y) dy over [0, w] = Σₘ (−1)ᵐ k⁽ᵐ⁾(first + w) Aₘ₊₁(w) − (−1)ᵈ Σ_rows jump·A_d₊₁(y_row).
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "operator/history/general_coupling.hpp"
#include "sincconv/table.hpp"

namespace sincconv::internal {

/// factor·table, row by row. Immutable.
struct TableRows {
  TableRows(const Table& table, double factor);

  std::size_t degree;
  std::vector<double> lags;                   ///< where each piece starts, and infinity
  std::vector<std::array<double, 4>> pieces;  ///< Taylor coefficients there
  std::vector<double> jumps;                  ///< of the d-th derivative there
  std::vector<double> masses;                 ///< about ∫ |k| up to there
};

class TableSums {
 public:
  /// Where the sum would lose more than `tolerance` by cancellation, `kernel` integrates the same table directly.
  TableSums(std::shared_ptr<const TableRows> rows, KernelProfile kernel, double tolerance);

  /// As Coupling::add. It is fastest if successive blocks are neighbours.
  void add(HistoryBlock& block, double distance, const Targets& targets, Matrix& out);

 private:
  /// Targets ascend, so those that a row concerns are neighbours.
  struct Range {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  /// A row that lies inside the block's lags, as seen from some targets.
  struct Crossing {
    double lag;
    double weight;
    Range targets;
  };

  /// The piece that holds the block's longest lag, as seen from some targets.
  struct End {
    std::size_t row;
    Range targets;
  };

  /// Finds the crossings and the ends.
  void sweep(double width);

  /// Whether rounding in the sum over the crossings could exceed the tolerance, beside the mean of |k| so far.
  [[nodiscard]] bool cancels(double width) const;

  void integrate(HistoryBlock& block) const;
  void add_ends(const HistoryBlock& block, std::size_t row, Range targets, Matrix& out) const;
  void add_crossings(const HistoryBlock& block, Matrix& out);
  void add_directly(const HistoryBlock& block, Matrix& out);

  std::shared_ptr<const TableRows> rows_;
  KernelProfile kernel_;
  double tolerance_;
  KernelQuadrature rule_;
  std::size_t first_row_ = 0;   ///< where the search for the next block starts
  std::vector<double> firsts_;  ///< for each target, the block's shortest lag
  std::vector<Crossing> crossings_;
  std::vector<End> ends_;
  std::vector<double> x_;  ///< where rows cross the block
  std::vector<double> values_;
};

}  // namespace sincconv::internal
