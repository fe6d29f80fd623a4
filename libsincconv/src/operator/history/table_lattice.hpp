// The past under a table with even rows, by fast convolution.
//
// Time is cut into cells as wide as the rows. How one cell acts on another then depends only on how many lie between,
// so each Legendre coefficient of the integrands meets the rows in a discrete convolution.
#pragma once

#include <array>
#include <cstddef>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "operator/history/discrete_convolution.hpp"
#include "operator/history/general_table.hpp"

namespace sincconv::internal {

/// A table of degree d as sequences over m, the number of cells from a source to a target. With the lag at m + ξ rows,
/// −1 < ξ < 1, the kernel times the step is Σᵣ powers[r][m]·ξʳ + jumps[m]·max(ξ, 0)ᵈ/d!. Immutable.
struct EvenRows {
  /// Null unless the rows up to the lag `length` are many and even to rounding.
  static std::shared_ptr<const EvenRows> of(const TableRows& rows, double length);

  double length = 0;
  double step = 0;
  std::vector<std::vector<double>> powers;
  std::vector<double> jumps;
  double roughness = 0;  ///< the mean size of the jumps over that of the kernel
};

class TableLattice {
 public:
  TableLattice(std::shared_ptr<const EvenRows> rows, std::size_t columns, double tolerance);

  /// Takes the whole cells on which the last `count` blocks are a polynomial, and leaves silent blocks in their place.
  /// Those end at the time `now`. Returns how many of the last blocks it wants to be offered again.
  std::size_t take(std::vector<HistoryBlock>& blocks, std::size_t count, Instant now);

  /// Adds what the cells that it took contribute after `now`.
  void add(Instant now, const Targets& targets, Matrix& out);

  [[nodiscard]] std::size_t size() const;

 private:
  [[nodiscard]] double detail_allowed(std::size_t degree) const;
  bool take_cell(std::span<const HistoryBlock> parts, std::size_t cell);
  void deposit(const Matrix& series, std::size_t terms, std::size_t cell);
  void find_series(std::size_t cell);

  std::shared_ptr<const EvenRows> rows_;
  std::size_t columns_;
  double tolerance_;
  std::size_t next_cell_ = 0;                  ///< the first that has not been offered whole
  std::deque<DiscreteConvolution> by_powers_;  ///< of the first d + 1 moments, with each of EvenRows::powers
  std::deque<DiscreteConvolution> by_jumps_;   ///< of a few coefficients each, as far as any cell has needed them

  Matrix series_;  ///< of the result on the cell `known_cell_`
  std::size_t known_cell_ = 0;
  Matrix row_;
};

}  // namespace sincconv::internal
