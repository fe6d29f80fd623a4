#include "fit/minpack.hpp"

#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>
#include <unsupported/Eigen/NonLinearOptimization>
#include <utility>

namespace sincconv::studies {
namespace {

Eigen::Map<const Eigen::MatrixXd> view(const Matrix& matrix) {
  return {matrix.data(), static_cast<Eigen::Index>(matrix.rows()), static_cast<Eigen::Index>(matrix.columns())};
}

Matrix copy_of(const Eigen::MatrixXd& source) {
  Matrix result(static_cast<std::size_t>(source.rows()), static_cast<std::size_t>(source.cols()));
  std::copy_n(source.data(), source.size(), result.data());
  return result;
}

// Of a trial point MINPACK reads only the norm of the residuals. It gets their direction once the point is accepted.
struct Functor {
  [[nodiscard]] Eigen::Index values() const { return view(model).rows(); }

  int operator()(const Eigen::VectorXd& x, Eigen::VectorXd& residuals) {
    residuals = view(model).col(x.size());
    if (!std::exchange(started, true)) return 0;
    const auto norm = problem.attempt({x.data(), static_cast<std::size_t>(x.size())});
    if (!norm) return -1;
    constexpr double hopeless = 100;  // from ten times the present norm on, MINPACK shortens its step the most
    const double capped = std::min(*norm, hopeless * residuals.norm());
    residuals.setZero();
    residuals[0] = capped;
    return 0;
  }

  int df(const Eigen::VectorXd& x, Eigen::MatrixXd& jacobian) const {
    jacobian = view(model).leftCols(x.size());
    return 0;
  }

  const LeastSquares& problem;
  Matrix model;
  bool started = false;
};

}  // namespace

Matrix triangle_of(const Matrix& jacobian, std::span<const double> residuals) {
  const auto rows = static_cast<Eigen::Index>(jacobian.rows());
  const auto size = static_cast<Eigen::Index>(jacobian.columns() + 1);
  Eigen::MatrixXd both = Eigen::MatrixXd::Zero(std::max(rows, size), size);
  std::copy(residuals.begin(), residuals.end(), both.col(size - 1).data());
  both.topLeftCorner(rows, size - 1) = view(jacobian);
  const Eigen::HouseholderQR<Eigen::MatrixXd> factors(both);
  return copy_of(factors.matrixQR().topRows(size).triangularView<Eigen::Upper>());
}

Decomposition singular_values(const Matrix& matrix) {
  if (matrix.columns() == 0) return {};
  const Eigen::JacobiSVD<Eigen::MatrixXd> svd(view(matrix), Eigen::ComputeThinU | Eigen::ComputeThinV);
  return {copy_of(svd.matrixU()), {svd.singularValues().begin(), svd.singularValues().end()}, copy_of(svd.matrixV())};
}

void levenberg_marquardt(Matrix start, const LeastSquares& problem) {
  Functor functor{problem, std::move(start)};
  const Eigen::Index count = view(functor.model).cols() - 1;
  Eigen::LevenbergMarquardt<Functor> method(functor);
  // Marquardt's scaling by the Jacobian would let a parameter of little effect run off to where it has none.
  method.useExternalScaling = true;
  method.diag = Eigen::VectorXd::Ones(count);
  method.parameters.factor = 1;
  method.parameters.ftol = 1e-12;  // about the noise in a sum of squares from accurate solves
  method.parameters.xtol = 0;
  Eigen::VectorXd x = Eigen::VectorXd::Zero(count);
  if (method.minimizeInit(x) != Eigen::LevenbergMarquardtSpace::NotStarted) return;
  for (bool running = true; running;) {
    const Eigen::Index before = method.iter;
    running = method.minimizeOneStep(x) == Eigen::LevenbergMarquardtSpace::Running;
    auto next = method.iter > before ? problem.accept() : std::nullopt;
    if (!next) return;
    functor.model = std::move(*next);
    method.fvec = view(functor.model).col(count);
  }
}

}  // namespace sincconv::studies
