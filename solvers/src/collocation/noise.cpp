// How much of a panel's solution is rounding noise.
//
// The second difference of a function over a tiny step is its own rounding error and nothing else. That, and the
// rounding of the memory terms, is carried through the linearised equations.
#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

#include "collocation/newton.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// Far above rounding, while its square is far below.
constexpr double nudge = 1e-10;

double finite_or_zero(double x) { return std::isfinite(x) ? x : 0; }

/// Of the absolute values.
std::vector<double> row_sums(const Matrix& matrix) {
  std::vector<double> sums(matrix.rows());
  for (std::size_t j = 0; j < matrix.columns(); ++j) {
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += std::abs(matrix(i, j));
  }
  return sums;
}

}  // namespace

std::span<const double> Newton::respond(const PanelMemory& memory, std::span<const double> offsets) {
  const std::size_t n = memory.past.rows();
  gaps_.reshape(n, layout_.terms);
  for (std::size_t k = 0; k < layout_.terms; ++k) std::fill_n(gaps_.column(k), n, offsets[k]);
  origin_.zero(n, layout_.unknowns);
  shortfall_.reshape(0, 0);
  find_step(memory, origin_.data());
  return std::span(changes_).subspan(layout_.unknowns);
}

void Newton::measure_noise(const Times& times, const PanelMemory& memory, const Matrix& values,
                           std::span<double> noise) {
  const std::size_t n = values.rows();
  const std::size_t states = layout_.states;
  std::minstd_rand generator(1);  // NOLINT(cert-msc51-cpp): results must repeat
  const auto random = [&] { return 2.0 * static_cast<double>(generator()) / std::minstd_rand::max() - 1; };

  // Next to a breakpoint, the steps below are too small to change a rounded time. The slip leads away from it.
  const bool too_small = 100 * nudge * std::abs(times.offset.front()) < 4 * rounding(times.origin);
  const double slip = too_small || resolves_rounding(times) ? std::copysign(epsilon, times.offset.front()) : 0;

  Matrix moved = values;
  std::vector<double> offsets(n);
  const auto evaluate_at = [&](double steps) -> const Matrix& {
    generator.seed(1);
    for (std::size_t i = 0; i < n; ++i) {
      const double offset = std::abs(times.offset[i]);
      const double past_rounding = std::min(4 * rounding(times.origin), 100 * nudge * offset);
      const double step = std::max(1e-3 * nudge * offset, past_rounding) * random();
      offsets[i] = times.offset[i] + (i + 1 < n ? steps * step : 0);
    }
    for (std::size_t e = 0; e < n * states; ++e) moved.data()[e] = values.data()[e] * (1 + steps * nudge * random());
    const Times moved_times{times.origin, offsets, times.side, steps == 0 ? slip : 0, times.rounding, times.shift};
    evaluator_.equations(moved_times, moved.data(), moved.column(states));
    if (functionals_ != nullptr) functionals_->evaluate(moved, false);
    evaluator_.outputs(moved_times, moved.data(), moved.column(layout_.output(0)));
    stats_.evaluations += n;
    return moved;
  };
  // A kink or a jump within the step is no noise. It lies on one side only, so the quieter side counts. Nor is the
  // curvature of a narrow pulse, which the fourth difference leaves out.
  Matrix second_difference = evaluate_at(0);
  Matrix other_side = second_difference;
  Matrix fourth_difference = second_difference;
  for (double& value : fourth_difference.all()) value *= 6;
  for (const auto& [side, direction] : {std::pair{&second_difference, 1.0}, std::pair{&other_side, -1.0}}) {
    for (const auto& [steps, in_second, in_fourth] : {std::array{1.0, -2.0, -4.0}, std::array{2.0, 1.0, 1.0}}) {
      evaluate_at(direction * steps);
      for (std::size_t e = n * states; e < moved.size(); ++e) {
        side->data()[e] += in_second * moved.data()[e];
        fourth_difference.data()[e] += in_fourth * moved.data()[e];
      }
    }
  }
  for (std::size_t e = n * states; e < moved.size(); ++e) {
    double& value = second_difference.data()[e];
    // Of noise, the fourth difference is three times the second, so it seldom wins by chance.
    for (const double other : {other_side.data()[e], fourth_difference.data()[e]}) {
      if (std::abs(other) < std::abs(value) || std::isnan(value)) value = other;
    }
    value = finite_or_zero(value) / 2;  // about the size of one rounding error
    if (too_small && !resolves_rounding(times))
      value *= random() / 2;  // rounding has either sign, and half a slip at most
  }

  // Equations that share terms round alike, so that their noise may cancel. The linear solve rounds them apart.
  for (std::size_t e = n * layout_.residual(1); e < n * layout_.integrand(0); ++e) {
    second_difference.data()[e] *= 1 + random() / 4;
  }
  for (std::size_t k = 0; functionals_ != nullptr && k < layout_.terms; ++k) {
    const double size = finite_or_zero(epsilon * functionals_->cancelled(k));
    for (double& value : std::span(second_difference.column(layout_.integrand(k)), n)) value += size * random();
  }

  simd::column_magnitudes(n, layout_.columns(), values.data(), magnitudes_.data());
  gaps_.reshape(n, layout_.terms);
  // A term that starts from 0 keeps its digits there. A root of it would magnify any other rounding without bound.
  for (const auto& [group, first, end] : layout_.runs) {
    const std::vector<double> weight_sums = row_sums(memory.weights[group]);
    for (std::size_t k = first; k < end; ++k) {
      const double cancelled = memory.cancelled.empty() ? 0 : memory.cancelled[k];
      double so_far = 0;
      for (std::size_t i = 0; i < n; ++i) {
        so_far = std::max(so_far, std::abs(values(i, layout_.memory(k))));
        gaps_(i, k) = epsilon * (weight_sums[i] * magnitudes_[layout_.integrand(k)] + so_far + cancelled) * random();
      }
    }
  }
  for (const auto& [group, first, end] : layout_.runs) {
    simd::multiply(n, n, end - first, memory.weights[group].data(), n,
                   second_difference.column(layout_.integrand(first)), n, gaps_.column(first), n, true);
  }
  shortfall_.reshape(0, 0);
  find_step(memory, second_difference.column(states));

  // The outputs' response is found from a magnified step, which their own rounding cannot swallow.
  constexpr double magnified = 1e3;
  Matrix& total = second_difference;
  std::copy_n(step_.data(), step_.size(), total.data());
  for (std::size_t e = 0; e < integrand_step_.size(); ++e)
    total.column(layout_.integrand(0))[e] += integrand_step_.data()[e];
  for (std::size_t e = 0; e < step_.size(); ++e) moved.data()[e] = values.data()[e] + magnified * step_.data()[e];
  evaluator_.outputs(times, moved.data(), moved.column(layout_.output(0)));
  for (std::size_t e = n * layout_.output(0); e < moved.size(); ++e) {
    total.data()[e] += finite_or_zero((moved.data()[e] - values.data()[e]) / magnified);
  }
  simd::column_magnitudes(n, layout_.columns(), total.data(), noise.data());
  for (double& value : noise) value = finite_or_zero(value);
}

}  // namespace sincconv::internal
