#include <array>
#include <cmath>
#include <mutex>
#include <numbers>

#include "sincconv/internal/legendre.hpp"

namespace sincconv::internal {
namespace {

// The tables are made in a wider type so that they are correctly rounded: their errors would not average out.
using Wide = long double;

GaussRule make_rule(std::size_t n) {
  constexpr int newton_steps = 4;  // the first guess has three digits
  GaussRule rule{std::vector<double>(n), std::vector<double>(n), std::vector<double>(n), std::vector<double>(n * n),
                 std::vector<double>(n * n)};
  std::array<Wide, max_gauss_points + 1> p{1};
  for (std::size_t j = 0; 2 * j < n; ++j) {
    Wide x = -std::cos(std::numbers::pi * (static_cast<double>(j) + 0.75) / (static_cast<double>(n) + 0.5));
    Wide slope = 0;
    for (int step = 0; step <= newton_steps; ++step) {
      if (step > 0) x -= p[n] / slope;
      p[1] = x;
      for (std::size_t k = 2; k <= n; ++k) p[k] = ((2 * k - 1) * x * p[k - 1] - (k - 1) * p[k - 2]) / k;
      slope = n * (p[n - 1] - x * p[n]) / ((1 - x) * (1 + x));
    }
    const Wide weight = 1 / ((1 - x) * (1 + x) * slope * slope);
    const std::size_t mirror = n - 1 - j;
    rule.nodes[j] = static_cast<double>(x);
    rule.nodes[mirror] = static_cast<double>(-x);
    rule.positions[j] = static_cast<double>((1 + x) / 2);
    rule.positions[mirror] = static_cast<double>((1 - x) / 2);
    rule.weights[j] = rule.weights[mirror] = static_cast<double>(weight);
    for (std::size_t k = 0; k < n; ++k) {
      const auto entry = static_cast<double>((2 * k + 1) * weight * p[k]);
      rule.analysis[k + j * n] = rule.transposed[j + k * n] = entry;
      rule.analysis[k + mirror * n] = rule.transposed[mirror + k * n] = k % 2 == 0 ? entry : -entry;
    }
  }
  return rule;
}

}  // namespace

const GaussRule& gauss_rule(std::size_t points) {
  static std::array<std::once_flag, max_gauss_points + 1> made;
  static std::array<GaussRule, max_gauss_points + 1> rules;
  std::call_once(made.at(points), [points] { rules[points] = make_rule(points); });
  return rules[points];
}

}  // namespace sincconv::internal
