#include "error/lean.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

std::optional<double> lean_of(const SolvedPanel& solved, const Layout& layout) {
  constexpr std::size_t count = 8;  // of the last coefficients, which is a period or more for most θ
  const Rule& rule = *solved.panel.rule;
  const std::size_t n = rule.size();
  if (!rule.is_polynomial() || n < count) return {};
  std::size_t roughest = 0;
  double roughness = 100 * epsilon;  // any less is rounding
  for (std::size_t c = layout.integrand(0); c < layout.output(0); ++c) {
    if (!(solved.tail(c) > roughness * solved.magnitude(c) && solved.magnitude(c) > least_scale)) continue;
    roughness = solved.tail(c) / solved.magnitude(c);
    roughest = c;
  }
  if (roughest == 0) return {};

  std::array<double, count> series{};
  simd::multiply(count, n, 1, rule.decay_map().data() + (n - count), n, solved.values.column(roughest), n,
                 series.data(), count, false);
  const double radius = std::pow(roughness, -1 / static_cast<double>(n - 1));
  double scale = 1;
  for (double& coefficient : series) coefficient = coefficient / solved.magnitude(roughest) * (scale *= radius);
  double products = 0;
  double squares = 0;
  for (std::size_t k = 1; k + 1 < count; ++k) {
    products += series[k] * (series[k - 1] + series[k + 1]);
    squares += 2 * series[k] * series[k];
  }
  if (!std::isfinite(products / squares)) return {};
  return std::clamp(products / squares, -1.0, 1.0);
}

}  // namespace sincconv::internal
