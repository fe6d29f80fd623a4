// The linearised equations with the Jacobian frozen, and each kernel replaced by one complex number.
//
// That number is an eigenvalue of the weights when solving, and the kernel's transform when looking for unstable modes.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "model/layout.hpp"

namespace sincconv::internal {

/// The sparse matrix ∂R/∂z + ∂R/∂v·V, where Vₖ = μₖ(∂Gₖ/∂z + ∂Gₖ/∂v·V).
class ShiftedSystem {
 public:
  explicit ShiftedSystem(const Layout& layout);

  /// The places of its entries, row by row.
  [[nodiscard]] std::span<const Entry> pattern() const { return pattern_; }

  /// `slopes` holds the entries of System::pattern, and `shifts` the μ of each group.
  void assemble(std::span<const double> slopes, std::span<const Complex> shifts, std::vector<Complex>& out) const;

 private:
  /// target += slopes[entry]·source.
  struct Product {
    std::size_t target;
    std::size_t entry;
    std::size_t source;
  };

  const Layout& layout_;
  std::vector<Entry> pattern_;
  std::vector<std::size_t> response_start_;  ///< of the entries of each row of V, and one more
  std::vector<Product> products_;            ///< for V row by row, then for the matrix
  std::vector<std::size_t> product_start_;
};

/// a·b without the checks for infinities that slow the standard product down.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace sincconv::internal
