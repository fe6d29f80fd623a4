#include "functional/quadrature.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

Quadrature make_tanh_sinh(double step, double nearest) {
  using std::numbers::pi;
  const auto count = static_cast<int>(std::asinh(-std::log(nearest) / pi) / step);
  Quadrature rule;
  for (int k = -count; k <= count; ++k) {
    const double ratio = std::exp(pi * std::sinh(k * step));
    rule.left.push_back(ratio / (1 + ratio));
    rule.right.push_back(1 / (1 + ratio));
    rule.weights.push_back(step * pi * std::cosh(k * step) * rule.left.back() * rule.right.back());
  }
  return rule;
}

}  // namespace

const QuadratureRules& QuadratureRules::of(int variant) {
  static const QuadratureRules coarse(0);
  static const QuadratureRules fine(1);
  return variant == 0 ? coarse : fine;
}

QuadratureRules::QuadratureRules(int variant) : legendre_(gauss_rule(variant == 0 ? 24 : 32)) {
  const std::size_t m = legendre_.size();
  gauss_ = {legendre_.positions, {legendre_.positions.rbegin(), legendre_.positions.rend()}, legendre_.weights};

  constexpr double inside = 1e-13;  // a jump at the end itself does not count
  guarded_ = gauss_;
  for (auto* points : {&guarded_.left, &guarded_.right, &guarded_.weights}) {
    points->insert(points->begin(), 0);
    points->push_back(0);
  }
  guarded_.left.front() = guarded_.right.back() = inside;
  guarded_.left.back() = guarded_.right.front() = 1 - inside;
  const double x = 2 * inside - 1;
  to_left_end_.resize(m);
  for (std::size_t j = 0; j < m; ++j) legendre_series({&legendre_.analysis[j * m], m}, {&x, 1}, {&to_left_end_[j], 1});

  // Two degrees at each place, since one can vanish by symmetry. The polynomials are scaled to a mean square of 1.
  const std::array degrees{m - 1, m - 2, 3 * m / 4 - 1, 3 * m / 4 - 2};
  null_rules_.reshape(degrees.size(), m);
  for (std::size_t r = 0; r < degrees.size(); ++r) {
    const double norm = std::sqrt(2 * static_cast<double>(degrees[r]) + 1);
    for (std::size_t j = 0; j < m; ++j) null_rules_(r, j) = legendre_.analysis[degrees[r] + j * m] / norm;
  }

  // At the first step, a panel's polynomial times a power of the lag is integrated to about the track's tolerance.
  const double first_step = variant == 0 ? 1.0 / 8 : 1.0 / 11;
  constexpr double shallow = 1e-42;
  const double deep = variant == 0 ? 1e-240 : 1e-280;
  for (int level = 0; level < levels; ++level) {
    for (const double nearest : {shallow, deep}) {
      tanh_sinh_.push_back(make_tanh_sinh(std::ldexp(first_step, -level), nearest));
    }
  }
}

double QuadratureRules::error_at_ends(const double* values) const {
  const std::size_t m = gauss_.size();
  double left = values[0];
  double right = values[m + 1];
  for (std::size_t j = 0; j < m; ++j) {
    left -= to_left_end_[j] * values[1 + j];
    right -= to_left_end_[j] * values[m - j];
  }
  return gauss_.left.front() * (std::abs(left) + std::abs(right));
}

Spectrum QuadratureRules::spectrum(const double* values) const {
  std::array<double, 4> c{};
  simd::multiply(c.size(), gauss_.size(), 1, null_rules_.data(), c.size(), values, gauss_.size(), c.data(), c.size(),
                 false);
  return {std::abs(c[0]) + std::abs(c[1]), std::abs(c[2]) + std::abs(c[3])};
}

}  // namespace sincconv::internal
