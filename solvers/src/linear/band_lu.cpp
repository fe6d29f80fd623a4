#include <algorithm>
#include <cmath>
#include <numbers>

#include "linear/shifted_system.hpp"
#include "linear/sparse_lu.hpp"

namespace sincconv::internal {
namespace {

double size_of(Complex x) { return std::abs(x.real()) + std::abs(x.imag()); }

Complex inverse(Complex x) {
  const double squared = x.real() * x.real() + x.imag() * x.imag();
  return squared > 1e-280 && squared < 1e280 ? std::conj(x) * (1 / squared) : 1.0 / x;
}

}  // namespace

BandLu::BandLu(std::size_t size, std::span<const Entry> pattern) : size_(size), pattern_(pattern) {
  for (const auto [row, column] : pattern) {
    below_ = std::max(below_, row - std::min(row, column));
    above_ = std::max(above_, column - std::min(row, column));
  }
  above_ = std::min(above_ + below_, size - 1);
  height_ = above_ + below_ + 1;
}

bool BandLu::factor(std::span<const Complex> values) {
  constexpr double pivot_threshold = 4;
  band_.assign(height_ * size_, 0.0);
  pivots_.resize(size_);
  swapped_ = false;
  for (std::size_t e = 0; e < pattern_.size(); ++e) at(pattern_[e].row, pattern_[e].column) = values[e];
  for (std::size_t k = 0; k < size_; ++k) {
    const std::size_t rows = std::min(below_, size_ - 1 - k);
    const std::size_t last_column = std::min(k + above_, size_ - 1);
    Complex* const column = &at(k, k);
    std::size_t pivot = 0;
    double largest = pivot_threshold * size_of(column[0]);
    for (std::size_t i = 1; i <= rows; ++i) {
      if (size_of(column[i]) > largest) largest = size_of(column[pivot = i]);
    }
    if (!(largest > 0 && std::isfinite(largest))) return false;
    pivots_[k] = k + pivot;
    swapped_ = swapped_ || pivot > 0;
    for (std::size_t j = k; pivot > 0 && j <= last_column; ++j) std::swap(at(k, j), at(k + pivot, j));
    column[0] = inverse(column[0]);
    for (std::size_t i = 1; i <= rows; ++i) column[i] = times(column[i], column[0]);
    for (std::size_t j = k + 1; j <= last_column; ++j) {
      Complex* const target = &at(k, j);
      const Complex factor = target[0];
      if (factor == 0.0) continue;
      for (std::size_t i = 1; i <= rows; ++i) target[i] -= times(column[i], factor);
    }
  }
  return true;
}

/// The commonest band. Each row waits for the last, so that is kept in a register, and as little as possible waits.
void BandLu::solve_tridiagonal(std::span<Complex> b) {
  Complex x = b[0];
  for (std::size_t k = 1; k < size_; ++k) b[k] = x = b[k] - times(at(k, k - 1), x);
  b[size_ - 1] = x = times(x, at(size_ - 1, size_ - 1));
  for (std::size_t k = size_ - 1; k-- > 0;) {
    b[k] = x = times(b[k], at(k, k)) - times(times(at(k, k + 1), at(k, k)), x);
  }
}

void BandLu::solve(std::span<Complex> b) {
  if (!swapped_ && below_ == 1 && above_ == 2 && size_ > 3) return solve_tridiagonal(b);
  for (std::size_t k = 0; k < size_; ++k) {
    if (swapped_) std::swap(b[k], b[pivots_[k]]);
    const Complex* const column = &at(k, k);
    const Complex x = b[k];
    for (std::size_t i = std::min(below_, size_ - 1 - k); i > 0; --i) b[k + i] -= times(column[i], x);
  }
  for (std::size_t k = size_; k-- > 0;) {
    const Complex* const diagonal = &at(k, k);
    const Complex x = b[k] = times(b[k], *diagonal);
    for (std::size_t i = std::min(above_, k); i > 0; --i) b[k - i] -= times(*(diagonal - i), x);
  }
}

BandLu::Signs BandLu::negative_pivots() const {
  int count = 0;
  for (std::size_t k = 0; k < size_; ++k) {
    count += (band_[above_ + k * height_].real() < 0 ? 1 : 0) + (pivots_[k] != k ? 1 : 0);
  }
  return {count, swapped_};
}

Complex BandLu::log_determinant() const {
  Complex sum = 0;
  for (std::size_t k = 0; k < size_; ++k) {
    const Complex pivot = band_[above_ + k * height_];
    sum -= Complex(std::log(std::abs(pivot)), std::arg(pivot) + (pivots_[k] != k ? std::numbers::pi : 0));
  }
  return sum;
}

}  // namespace sincconv::internal
