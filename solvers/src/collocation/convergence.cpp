// The measures by which Newton's method decides to stop, or to take a new Jacobian.
#include <algorithm>
#include <cmath>
#include <span>

#include "collocation/newton.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

double Newton::relative(std::span<const double> sizes) const {
  double largest = 0;
  for (std::size_t s = 0; s < layout_.states; ++s) {
    if (std::isnan(sizes[s])) return INFINITY;
    largest = std::max(largest, sizes[s] / std::max({scales_[s], changes_[s], least_scale}));
  }
  return largest;
}

/// A new Jacobian costs about as much as so many steps with the old one. Its factorisation grows faster than they do.
int Newton::steps_for_a_jacobian(std::size_t nodes) const {
  constexpr int fewest = 3;
  constexpr int most = 7;                    // which leaves room within the limit on iterations
  constexpr std::size_t rows_per_step = 10;  // as measured on dense matrices of 30 to 70 rows
  const bool whole = layout_.blocks.empty() && !layout_.is_large();
  return whole ? std::clamp(static_cast<int>(nodes * layout_.unknowns / rows_per_step), fewest, most) : fewest;
}

/// Whether the step leaves the Jacobian as it is, to this tolerance. That takes a primal state to change little even
/// beside its variation over the panel, since a large offset says nothing of how fast the slopes change with it.
bool Newton::is_linear_step(const Matrix& values, double tolerance) const {
  const System& system = layout_.system;
  const auto is_settled = [&](std::size_t s) {
    const auto [low, high] = std::ranges::minmax(std::span(values.column(s), values.rows()));
    return changes_[s] <= tolerance * (high - low);
  };
  return system.linear || (system.primal && std::ranges::all_of(system.primal->states, is_settled));
}

bool Newton::at_rounding_level(const PanelMemory& memory, const Matrix& values) {
  constexpr double allowed = 16 * epsilon;
  const std::size_t n = values.rows();
  // A steep slope at one node must not excuse the others, and a state's rounding comes from its size up to that node.
  scratch_.zero(n, layout_.states);
  for (std::size_t r = 0; r < layout_.states; ++r) {
    for (const auto [entry, column] : layout_.row(r)) {
      double size = 0;
      for (std::size_t i = 0; i < n; ++i) {
        size = std::max(size, std::abs(values(i, column)));
        scratch_(i, r) += std::abs(jacobian_.entries()(i, entry)) * size;
      }
    }
    for (std::size_t i = 0; r < layout_.unknowns && i < n; ++i) {
      if (std::abs(values(i, layout_.residual(r))) > allowed * scratch_(i, r)) return false;
    }
  }
  for (std::size_t k = 0; k < layout_.terms; ++k) {
    double gap = 0;
    double past = 0;
    simd::column_magnitudes(n, 1, gaps_.column(k), &gap);
    simd::column_magnitudes(n, 1, memory.past.column(k), &past);
    if (functionals_ != nullptr) past += functionals_->cancelled(k);
    const double integrand = magnitudes_[layout_.integrand(k)] + scratch_(n / 2, layout_.memory(k));
    if (gap > allowed * (past + magnitudes_[layout_.memory(k)] + memory.weight_sum(layout_.group_of[k]) * integrand)) {
      return false;
    }
  }
  return true;
}

/// The residuals over the terms in z. Next to a root's branch point the steps are tiny although this is large.
double Newton::imbalance() const {
  double largest = 0;
  for (std::size_t r = 0; r < layout_.unknowns; ++r) {
    double terms = 0;
    for (const auto [entry, column] : layout_.row(r)) {
      if (column < layout_.unknowns) terms += jacobian_.magnitude(entry) * std::max(scales_[column], changes_[column]);
    }
    if (terms > 0) largest = std::max(largest, magnitudes_[layout_.residual(r)] / terms);
  }
  return largest;
}

}  // namespace sincconv::internal
