// The two factorisations that come from Eigen. They share a file because Eigen is slow to compile.
#include <Eigen/Eigenvalues>
#include <Eigen/SparseLU>
#include <new>
#include <utility>

#include "linear/schur.hpp"
#include "linear/sparse_lu.hpp"

namespace sincconv::internal {
namespace {

/// A diagonal entry is the pivot if it is at least this share of the largest in its column.
constexpr double pivot_threshold = 0.1;

/// Where the pivots will stay on the diagonal, as in a discretised field, an order made for that halves the fill.
struct Ordering {
  using PermutationType = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int>;

  void operator()(const Eigen::SparseMatrix<Complex>& matrix, PermutationType& order) const {
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      if (std::abs(matrix.coeff(j, j)) >= 2 * pivot_threshold * matrix.col(j).cwiseAbs().sum()) continue;
      return Eigen::COLAMDOrdering<int>()(matrix, order);
    }
    PermutationType inverse;
    Eigen::AMDOrdering<int>()(Eigen::SparseMatrix<double>(matrix.real()), inverse);
    order = inverse.inverse();
  }
};

class GeneralLu final : public SparseLu {
 public:
  GeneralLu(std::size_t size, std::span<const Entry> pattern)
      : matrix_(static_cast<int>(size), static_cast<int>(size)) {
    std::vector<Eigen::Triplet<Complex>> triplets;
    triplets.reserve(pattern.size());
    for (const auto [row, column] : pattern) {
      triplets.emplace_back(static_cast<int>(row), static_cast<int>(column), static_cast<double>(triplets.size()));
    }
    matrix_.setFromTriplets(triplets.begin(), triplets.end());
    for (const Complex index : std::span(matrix_.valuePtr(), pattern.size())) {
      sources_.push_back(static_cast<std::size_t>(index.real()));
    }
    lu_.setPivotThreshold(pivot_threshold);
  }

  bool factor(std::span<const Complex> values) override {
    // Eigen 3.4 does not end on a matrix with very few entries, which is singular in any case.
    if (sources_.size() < static_cast<std::size_t>(matrix_.rows())) return false;
    for (std::size_t e = 0; e < sources_.size(); ++e) matrix_.valuePtr()[e] = values[sources_[e]];
    if (!std::exchange(ordered_, true)) lu_.analyzePattern(matrix_);
    lu_.factorize(matrix_);
    // Eigen reports a failed allocation in words alone.
    if (lu_.lastErrorMessage().starts_with("UNABLE TO")) throw std::bad_alloc();
    return lu_.info() == Eigen::Success;
  }

  void solve(std::span<Complex> b) override {
    Eigen::Map<Eigen::VectorXcd> vector(b.data(), matrix_.rows());
    const Eigen::VectorXcd solution = lu_.solve(vector);
    vector = solution;
  }

 private:
  Eigen::SparseMatrix<Complex> matrix_;
  std::vector<std::size_t> sources_;
  Eigen::SparseLU<Eigen::SparseMatrix<Complex>, Ordering> lu_;
  bool ordered_ = false;
};

}  // namespace

std::unique_ptr<SparseLu> general_lu(std::size_t size, std::span<const Entry> pattern) {
  return std::make_unique<GeneralLu>(size, pattern);
}

bool find_schur_basis(const Matrix& matrix, SchurBasis& out) {
  const auto n = static_cast<Eigen::Index>(matrix.rows());
  const Eigen::RealSchur<Eigen::MatrixXd> schur(
      Eigen::MatrixXd(Eigen::Map<const Eigen::MatrixXd>(matrix.data(), n, n)));
  if (schur.info() != Eigen::Success) return false;
  out.basis.reshape(matrix.rows(), matrix.rows());
  out.inverse.reshape(matrix.rows(), matrix.rows());
  Eigen::Map<Eigen::MatrixXd> basis(out.basis.data(), n, n);
  Eigen::Map<Eigen::MatrixXd> inverse(out.inverse.data(), n, n);
  basis = schur.matrixU();
  inverse = schur.matrixU().transpose();
  const Eigen::MatrixXd& t = schur.matrixT();
  out.block_start.clear();
  for (Eigen::Index k = 0; k < n; ++k) {
    out.block_start.push_back(static_cast<std::size_t>(k));
    if (k + 1 == n || t(k + 1, k) == 0) continue;
    // With the block's eigenvector (1, p + iq), the columns (1, p) and (0, −q) turn it into a rotation and a scaling.
    const double p = (t(k + 1, k + 1) - t(k, k)) / (2 * t(k, k + 1));
    const double q = std::sqrt(-p * p - t(k + 1, k) / t(k, k + 1));
    basis.col(k) += p * basis.col(k + 1);
    basis.col(k + 1) *= -q;
    inverse.row(k + 1) = (p * inverse.row(k) - inverse.row(k + 1)) / q;
    ++k;
  }
  out.block_start.push_back(matrix.rows());
  return true;
}

}  // namespace sincconv::internal
