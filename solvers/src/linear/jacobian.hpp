// ∂(R, G)/∂(z, v) at the nodes of a panel.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "model/layout.hpp"
#include "sincconv/internal/matrix.hpp"
#include "sincconv/solution.hpp"

namespace sincconv::internal {

class Jacobian {
 public:
  explicit Jacobian(const Layout& layout);

  /// Evaluates it at `values`, on which the evaluator's last call was equations(). Entries that are not finite become
  /// 0. `scales` holds a typical size of each state, for finite differences.
  void update(Evaluator& evaluator, const Times& times, const Matrix& values, std::span<const double> scales,
              Stats& stats);

  /// One column for each entry of the pattern.
  [[nodiscard]] const Matrix& entries() const { return entries_; }

  /// The integrand of a term that is no convolution depends on a state at every node. Its entry is then the response to
  /// a change that is the same at all nodes, and this matrix, whose rows add up to 0, is the rest. Otherwise null.
  [[nodiscard]] const Matrix* spread(std::size_t entry) const {
    return entry < spreads_.size() && spreads_[entry].size() > 0 ? &spreads_[entry] : nullptr;
  }

  /// After update(): the first gives zeros, to which the whole dependence is added, and the second takes it in.
  Matrix& begin_spread(std::size_t entry);
  void end_spread(std::size_t entry);

  /// out(·, r − first) += (row r)·change for the rows first ≤ r < end, where `change` has a column for each state.
  void apply(std::size_t first, std::size_t end, const double* change, double* out) const;

  /// Σ |entry|·sizes[its column] over a row: the size of the terms that make it up.
  [[nodiscard]] double terms(std::size_t row, std::span<const double> sizes) const;

  /// The largest absolute value of an entry over the nodes.
  [[nodiscard]] double magnitude(std::size_t entry) const { return magnitudes_[entry]; }

 private:
  /// States that share no row, so that one evaluation differences them all.
  struct Colour {
    std::vector<std::size_t> states;
    std::vector<std::size_t> entries;
  };

  void colour();
  bool difference(const Colour& colour, double stretch, Evaluator& evaluator, const Times& times, const Matrix& values,
                  std::span<const double> scales);

  const Layout& layout_;
  std::size_t varying_ = 0;  ///< the entries from here on are constant
  std::vector<Colour> colours_;
  std::vector<double> known_part_;  ///< for each entry, the sum of the constant ones at its place
  Matrix entries_;
  std::vector<double> magnitudes_;
  std::vector<Matrix> spreads_;
  Matrix moved_;
};

}  // namespace sincconv::internal
