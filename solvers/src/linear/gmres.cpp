#include "linear/gmres.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "sincconv/internal/matrix.hpp"

namespace sincconv::internal {
namespace {

double dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

void add(double factor, std::span<const double> x, std::span<double> y) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

}  // namespace

void gmres(const std::function<void(std::span<const double>, std::span<double>)>& apply, std::span<double> b,
           double reduction) {
  constexpr std::size_t max_steps = 40;
  double scale = 0;
  for (const double value : b) scale = std::max(scale, std::abs(value));
  if (!(scale > 0 && std::isfinite(scale))) return;
  std::vector<double> next(b.size());
  std::transform(b.begin(), b.end(), next.begin(), [scale](double x) { return x / scale; });
  double norm = std::sqrt(dot(next, next));
  const double target = reduction * norm;

  std::vector<std::vector<double>> basis;
  Matrix triangle(max_steps, max_steps);  // the Hessenberg matrix after Givens rotations
  std::vector<double> cosines;
  std::vector<double> sines;
  std::vector<double> right{norm};
  for (std::size_t k = 0; k < max_steps && std::abs(right[k]) > target; ++k) {
    for (double& value : next) value /= norm;
    basis.push_back(next);
    apply(basis.back(), next);
    double* const column = triangle.column(k);
    for (std::size_t i = 0; i <= k; ++i) add(-(column[i] = dot(basis[i], next)), basis[i], next);
    norm = std::sqrt(dot(next, next));
    for (std::size_t i = 0; i < k; ++i) {
      const double upper = cosines[i] * column[i] + sines[i] * column[i + 1];
      column[i + 1] = cosines[i] * column[i + 1] - sines[i] * column[i];
      column[i] = upper;
    }
    const double radius = std::hypot(column[k], norm);
    cosines.push_back(column[k] / radius);
    sines.push_back(norm / radius);
    column[k] = radius;
    right.push_back(-sines[k] * right[k]);
    right[k] *= cosines[k];
  }
  std::fill(b.begin(), b.end(), 0.0);
  for (std::size_t k = basis.size(); k-- > 0;) {
    const double coefficient = right[k] / triangle(k, k);
    for (std::size_t i = 0; i < k; ++i) right[i] -= coefficient * triangle(i, k);
    add(scale * coefficient, basis[k], b);
  }
}

}  // namespace sincconv::internal
