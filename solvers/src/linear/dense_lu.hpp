// LU factors of a small matrix. Eigen's are fixed to one instruction set at build time, and are several times slower
// at the sizes of a panel's Newton system, where most of a solve is spent.
#pragma once

#include <cstddef>
#include <vector>

namespace sincconv::internal {

class DenseLu {
 public:
  /// Zeroes a matrix of this size, to be filled through column().
  void reset(std::size_t size);
  double* column(std::size_t j) { return upper_ + j * stride_; }

  /// Gaussian elimination with threshold row pivoting. False if the matrix is singular or not finite.
  bool factor();

  /// Replaces b by the solution of A x = b.
  void solve(double* b);

  /// The storage as the vectorised code sees it. Columns are aligned, padded, and zero outside their strict triangle.
  struct Factors {
    std::size_t size;
    std::size_t stride;
    double* upper;
    double* lower;
    double* inverse_diagonal;
    double* work;
    std::size_t* order;
  };

 private:
  Factors factors();

  std::size_t stride_ = 0;
  std::vector<double> storage_;
  double* upper_ = nullptr;
  std::vector<std::size_t> order_;
};

}  // namespace sincconv::internal
