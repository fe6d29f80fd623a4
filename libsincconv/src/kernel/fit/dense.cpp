#include "kernel/fit/dense.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

namespace sincconv::internal {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

std::vector<Complex> pencil_eigenvalues(std::span<const double> base, std::span<const double> change, std::size_t size,
                                        double threshold) {
  const auto n = static_cast<Index>(size);
  const Eigen::SelfAdjointEigenSolver<MatrixXd> spectrum(MatrixXd(MatrixXd::Map(base.data(), n, n)));
  const VectorXd& values = spectrum.eigenvalues();
  const double least = threshold * values.cwiseAbs().maxCoeff();
  MatrixXd right(n, (values.array().abs() > least).count());
  if (right.cols() == 0) return {};
  MatrixXd left(right.cols(), n);
  for (Index k = 0, kept = 0; k < n; ++k) {
    if (!(std::abs(values[k]) > least)) continue;
    right.col(kept) = spectrum.eigenvectors().col(k) / std::sqrt(std::abs(values[k]));
    left.row(kept) = std::copysign(1.0, values[k]) * right.col(kept).transpose();
    ++kept;
  }
  const MatrixXd image = MatrixXd(MatrixXd::Map(change.data(), n, n)) * right;
  const Eigen::EigenSolver<MatrixXd> reduced(MatrixXd(left * image), false);
  if (reduced.info() != Eigen::Success) return {};
  return {reduced.eigenvalues().data(), reduced.eigenvalues().data() + right.cols()};
}

std::vector<double> least_squares(std::span<const double> matrix, std::span<const double> right_side) {
  const auto rows = static_cast<Index>(right_side.size());
  const auto columns = static_cast<Index>(matrix.size()) / rows;
  MatrixXd scaled = MatrixXd::Zero(rows + columns, columns);
  scaled.topRows(rows) = MatrixXd::Map(matrix.data(), rows, columns);
  VectorXd wanted = VectorXd::Zero(rows + columns);
  wanted.head(rows) = VectorXd::Map(right_side.data(), rows);
  std::vector<double> solution(static_cast<std::size_t>(columns));
  auto scales = VectorXd::Map(solution.data(), scaled.cols());
  for (Index j = 0; j < scaled.cols(); ++j) {
    const double largest = scaled.col(j).cwiseAbs().maxCoeff();
    scales[j] = largest > 1e-290 ? 1 / largest : 0;
    scaled.col(j) *= scales[j];
    // Weights that cancel make rounding noise when they are used, so that counts as an error too.
    constexpr double rounding = 2e-15;
    scaled(rows + j, j) = rounding * scaled.col(j).norm();
  }
  const VectorXd found = Eigen::ColPivHouseholderQR<MatrixXd>(scaled).solve(wanted);
  scales.array() *= found.array();
  return solution;
}

}  // namespace sincconv::internal
