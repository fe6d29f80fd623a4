// A plain column-major matrix. The marching code works on many small ones through the kernels of simd.hpp.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace sincconv::internal {

class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns), data_(rows * columns) {}

  /// Leaves the contents unspecified, and keeps the storage.
  void reshape(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    if (data_.size() < rows * columns) data_.resize(rows * columns);
  }
  void zero(std::size_t rows, std::size_t columns) {
    reshape(rows, columns);
    std::fill_n(data_.begin(), size(), 0.0);
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t size() const { return rows_ * columns_; }

  double* data() { return data_.data(); }
  [[nodiscard]] const double* data() const { return data_.data(); }
  double* column(std::size_t j) { return data() + j * rows_; }
  [[nodiscard]] const double* column(std::size_t j) const { return data() + j * rows_; }
  std::span<double> all() { return {data(), size()}; }
  [[nodiscard]] std::span<const double> all() const { return {data(), size()}; }
  double& operator()(std::size_t i, std::size_t j) { return data_[i + j * rows_]; }
  double operator()(std::size_t i, std::size_t j) const { return data_[i + j * rows_]; }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> data_;
};

}  // namespace sincconv::internal
