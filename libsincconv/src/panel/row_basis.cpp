#include "panel/row_basis.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "sincconv/internal/graded_rule.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

RowBasis::RowBasis(const Rule& polynomial, std::span<const double> shares)
    : points_(shares.size()), table_(polynomial.size(), shares.size() * polynomial.size()) {
  std::vector<double> points(points_);
  Matrix values;
  for (std::size_t i = 0; i < polynomial.size(); ++i) {
    std::ranges::transform(shares, points.begin(), [&](double share) { return share * polynomial.left()[i]; });
    polynomial.basis(points, {}, values);
    for (std::size_t q = 0; q < points_; ++q) {
      for (std::size_t j = 0; j < polynomial.size(); ++j) table_(j, q + i * points_) = values(q, j);
    }
  }
}

void RowBasis::integrate(const double* weights, std::size_t stride, const double* scales, Matrix& out) const {
  const std::size_t n = table_.rows();
  out.reshape(n, n);
  std::array<double, max_graded_nodes> row{};
  for (std::size_t i = 0; i < n; ++i) {
    simd::multiply(n, points_, 1, table_.column(i * points_), n, weights + i * stride, points_, row.data(), n, false);
    for (std::size_t j = 0; j < n; ++j) out(i, j) = scales[i] * row[j];
  }
}

}  // namespace sincconv::internal
