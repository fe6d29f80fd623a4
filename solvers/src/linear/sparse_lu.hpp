// LU factors of complex sparse matrices with one pattern.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "sincconv/equations.hpp"

namespace sincconv::internal {

class SparseLu {
 public:
  virtual ~SparseLu() = default;

  /// `values` follows the pattern. False if the matrix is singular.
  virtual bool factor(std::span<const Complex> values) = 0;

  /// Replaces b by the solution of A x = b.
  virtual void solve(std::span<Complex> b) = 0;

  /// If not, factor() can also fail on a regular matrix.
  [[nodiscard]] virtual bool pivots_freely() const { return true; }
};

/// Elimination within the band, with row pivoting. For a narrow band it is some 30 times faster than a general solver.
class BandLu final : public SparseLu {
 public:
  /// The pattern must outlive this object.
  BandLu(std::size_t size, std::span<const Entry> pattern);

  bool factor(std::span<const Complex> values) override;
  void solve(std::span<Complex> b) override;

  /// The logarithm of the determinant, with its imaginary part known up to a multiple of 2π.
  [[nodiscard]] Complex log_determinant() const;

  /// For a real matrix. An exchange of rows counts as one, and leaves only the parity meaningful.
  struct Signs {
    int count = -1;  ///< −1 if there are no factors
    bool known_up_to_pairs = false;
  };
  [[nodiscard]] Signs negative_pivots() const;

  [[nodiscard]] std::size_t width() const { return height_; }

 private:
  Complex& at(std::size_t row, std::size_t column) { return band_[above_ + row - column + column * height_]; }

  void solve_tridiagonal(std::span<Complex> b);

  std::size_t size_;
  std::span<const Entry> pattern_;
  std::size_t below_ = 0;
  std::size_t above_ = 0;  ///< with room for what pivoting fills in
  std::size_t height_;
  std::vector<Complex> band_;  ///< the diagonal holds the pivots' inverses
  std::vector<std::size_t> pivots_;
  bool swapped_ = false;
};

/// Eigen's supernodal solver with a fill-reducing order. The pattern must outlive it.
std::unique_ptr<SparseLu> general_lu(std::size_t size, std::span<const Entry> pattern);

}  // namespace sincconv::internal
