// The discrete convolution of a known sequence with sources that arrive in order, in O(n log² n) operations.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {

class DiscreteConvolution {
 public:
  /// The kernel must outlive this object. It counts as 0 beyond its end.
  DiscreteConvolution(std::span<const double> kernel, std::size_t columns);
  DiscreteConvolution(const DiscreteConvolution& other);
  DiscreteConvolution& operator=(const DiscreteConvolution&) = delete;
  ~DiscreteConvolution();

  /// source(first + j, c) += values(j, c).
  void deposit(std::size_t first, const Matrix& values);

  /// Promises that no source before `end` will change.
  void settle(std::size_t end);

  /// out(i, c) += Σⱼ kernel[first + i − j]·source(j, c). No source may lie beyond `first`.
  void add(std::size_t first, Matrix& out);

  /// How many numbers the sources are.
  [[nodiscard]] std::size_t size() const { return sources_.size(); }

 private:
  /// Settled sources. Segments of the same length join, like the digits of a binary counter.
  struct Segment {
    std::size_t begin;
    std::size_t length;
    std::map<std::size_t, Matrix> results = {};  ///< at m, what they give on the m-th such length from their beginning
  };
  struct Fourier;

  /// The kernel from an index on.
  void copy_kernel(std::size_t first, std::size_t count);
  const Matrix& result(Segment& segment, std::size_t m);
  void add_unsettled(std::size_t first, Matrix& out);

  std::span<const double> kernel_;
  std::size_t columns_;
  std::vector<double> sources_;  ///< row by row
  std::vector<Segment> segments_;
  std::size_t settled_ = 0;  ///< where the segments end
  std::unique_ptr<Fourier> fourier_;
  std::vector<double> window_;
  Matrix reversed_;
};

}  // namespace sincconv::internal
