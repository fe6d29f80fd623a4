// The convolution p(x) = ∫ f(x − t) g(t) dt from the start of a grid's interval to x, as a matrix on its nodes.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "sincconv/export.hpp"
#include "sincconv/grid.hpp"
#include "sincconv/kernel.hpp"
#include "sincconv/types.hpp"

namespace sincconv {

namespace internal {
// Everything that owns Eigen memory is inline, so that it is compiled with the caller's flags alone.
SINCCONV_API void fill_weights(const Grid& grid, const Kernel& kernel, Weights weights, std::span<double> out);
SINCCONV_API void fill_weights(const Grid& grid, const Kernel& kernel, Weights weights, std::span<Complex> out);
SINCCONV_API void require_same_grid(const Grid& a, const Grid& b);
SINCCONV_API void require_columns(std::size_t in, std::size_t out, std::size_t nodes);
}  // namespace internal

/// Maps the values of g at the m nodes to those of p. Immutable, cheap to copy and safe to share between threads.
/// Applying it costs m² operations a column. Eigen's iterative solvers take it in place of a matrix.
template <class Value>
  requires std::same_as<Value, double> || std::same_as<Value, Complex>
class BasicConvolutionOperator : public Eigen::EigenBase<BasicConvolutionOperator<Value>> {
 public:
  using Scalar = Value;
  using Matrix = Eigen::MatrixX<Scalar>;

  // What Eigen asks of a matrix-free operator.
  using RealScalar = double;
  using StorageIndex = int;
  // NOLINTNEXTLINE(readability-identifier-naming)
  enum { ColsAtCompileTime = Eigen::Dynamic, MaxColsAtCompileTime = Eigen::Dynamic, IsRowMajor = 0 };

  /// Builds the weights in O(m³) operations. Throws KernelError if the kernel cannot be used with them, and
  /// std::invalid_argument if it is complex and the operator is not.
  BasicConvolutionOperator(Grid grid, const Kernel& kernel, Weights weights = Weights::product)
      : BasicConvolutionOperator(std::move(grid)) {
    internal::fill_weights(grid_, kernel, weights, std::span<Scalar>(*entries_));
  }

  /// The operator that leaves g as it is.
  static BasicConvolutionOperator identity(const Grid& grid) {
    const auto size = static_cast<Eigen::Index>(grid.size());
    return from(grid, Matrix::Identity(size, size));
  }

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] Eigen::Index rows() const { return static_cast<Eigen::Index>(grid_.size()); }
  [[nodiscard]] Eigen::Index cols() const { return rows(); }

  /// A view of the weights, valid while this operator or a copy of it lives.
  [[nodiscard]] Eigen::Map<const Matrix> matrix() const& { return {entries_->data(), rows(), cols()}; }
  [[nodiscard]] Matrix matrix() const&& { return matrix(); }

  /// p = W·g without allocating, for one or more columns stored one after another. g and p must not overlap.
  void apply(std::span<const Scalar> g, std::span<Scalar> p) const {
    internal::require_columns(g.size(), p.size(), grid_.size());
    const Eigen::Index columns = static_cast<Eigen::Index>(g.size()) / rows();
    Eigen::Map<Matrix>(p.data(), rows(), columns).noalias() =
        matrix() * Eigen::Map<const Matrix>(g.data(), rows(), columns);
  }

  /// W·g for a vector or a block of columns, real or complex.
  template <class Values>
  auto operator*(const Eigen::MatrixBase<Values>& g) const {
    internal::require_size("a column", static_cast<std::size_t>(g.rows()), grid_.size());
    return (matrix() * g).eval();
  }

  /// The transposed matrix, without conjugation.
  [[nodiscard]] BasicConvolutionOperator transpose() const { return from(grid_, matrix().transpose()); }

  /// Sums and compositions need the same grid on both sides. a * b applies b first.
  friend BasicConvolutionOperator operator+(const BasicConvolutionOperator& a, const BasicConvolutionOperator& b) {
    internal::require_same_grid(a.grid_, b.grid_);
    return from(a.grid_, a.matrix() + b.matrix());
  }
  friend BasicConvolutionOperator operator-(const BasicConvolutionOperator& a, const BasicConvolutionOperator& b) {
    return a + Scalar(-1) * b;
  }
  friend BasicConvolutionOperator operator*(const BasicConvolutionOperator& a, const BasicConvolutionOperator& b) {
    internal::require_same_grid(a.grid_, b.grid_);
    return from(a.grid_, a.matrix() * b.matrix());
  }
  friend BasicConvolutionOperator operator*(Scalar factor, const BasicConvolutionOperator& a) {
    return from(a.grid_, factor * a.matrix());
  }

 private:
  explicit BasicConvolutionOperator(Grid grid)
      : grid_(std::move(grid)), entries_(std::make_shared<std::vector<Scalar>>(grid_.size() * grid_.size())) {}

  template <class Expression>
  static BasicConvolutionOperator from(const Grid& grid, const Expression& weights) {
    BasicConvolutionOperator result(grid);
    Eigen::Map<Matrix>(result.entries_->data(), result.rows(), result.cols()).noalias() = weights;
    return result;
  }

  Grid grid_;
  std::shared_ptr<std::vector<Scalar>> entries_;
};

using ConvolutionOperator = BasicConvolutionOperator<double>;
using ComplexConvolutionOperator = BasicConvolutionOperator<Complex>;

}  // namespace sincconv

template <class Scalar>
struct Eigen::internal::traits<sincconv::BasicConvolutionOperator<Scalar>> : traits<Eigen::MatrixX<Scalar>> {};
