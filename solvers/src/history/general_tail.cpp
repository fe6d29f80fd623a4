#include "history/general_tail.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "simd.hpp"

namespace sincconv::internal {
namespace {

/// The typical size of the kernel in the octave below a lag.
double magnitude(const KernelProfile& kernel, double lag) {
  const GaussRule& gauss = gauss_rule(block_nodes);
  std::array<double, block_nodes> lags{};
  std::array<double, block_nodes> values{};
  for (std::size_t q = 0; q < block_nodes; ++q) lags[q] = lag * (1 - gauss.positions[q] / 2);
  kernel.values(lags, values);
  double sum = 0;
  for (const double value : values) sum += std::abs(value);
  return sum;
}

}  // namespace

std::optional<TailModes> tail_modes(const KernelProfile& kernel, double length, int variant, double tolerance) {
  constexpr double worthwhile = 40;  // pieces in an octave of lags, beyond which the fit costs less than the blocks
  constexpr double near_blocks = 3;
  constexpr int octaves = 60;
  const std::vector<double> joints = kernel.joints();
  double handover = 0;
  double most = worthwhile;
  for (int octave = 1; octave < octaves; ++octave) {
    const double lag = std::ldexp(length, -octave);
    const auto first = std::lower_bound(joints.begin(), joints.end(), lag);
    const auto pieces = static_cast<double>(std::lower_bound(first, joints.end(), 2 * lag) - first);
    // Pieces also crowd around a single narrow feature, but then the least of them is far below their mean.
    if (pieces > most && lag < 10 * pieces * kernel.smooth_span(lag)) {
      most = pieces;
      handover = lag;
    }
  }
  if (handover == 0) return std::nullopt;
  const double least_span = kernel.smooth_span(handover) / 4;
  while (kernel.smooth_span(handover / 2) >= least_span &&
         handover / 2 >= near_blocks * kernel.smooth_span(handover / 2)) {
    handover /= 2;
  }
  // A piece spans about ten radians, and the phase at a long lag is rounded. The variants must not fit alike.
  const double rounding_of_phase = (variant == 0 ? 160 : 40) * most * epsilon;
  // The fit is judged over all its lags, but errors at the early ones grow with the solution.
  const double growth = std::max(1.0, magnitude(kernel, length) / magnitude(kernel, 2 * handover));
  const double allowed = std::max(tolerance, rounding_of_phase) / growth;
  if (allowed < 10 * epsilon) return std::nullopt;
  try {
    return TailModes{handover, kernel.smooth_span(handover), fit_exponentials(kernel, handover, length, allowed)};
  } catch (const KernelError&) {
    return std::nullopt;  // blocks are as accurate, only slower
  }
}

Tail::Tail(std::shared_ptr<const TailModes> modes, std::size_t columns)
    : modes_(std::move(modes)), moments_(2 * modes_->sum.rates.size(), columns) {}

void Tail::advance(double time, std::span<const Complex> factors, Matrix& out) {
  const auto& rates = modes_->sum.rates;
  const Matrix& decays = decay_memo_.get({}, time, 0, [&](Matrix& matrix) {
    matrix.reshape(2, rates.size());
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const Complex decay = std::exp(-rates[k] * time);
      matrix(0, k) = decay.real();
      matrix(1, k) = decay.imag();
    }
  });
  out.reshape(moments_.rows(), moments_.columns());
  for (std::size_t k = 0; k < rates.size(); ++k) {
    const Complex factor = Complex(decays(0, k), decays(1, k)) * (factors.empty() ? 1 : factors[k]);
    for (std::size_t c = 0; c < out.columns(); ++c) {
      const Complex moment = factor * Complex(moments_(2 * k, c), moments_(2 * k + 1, c));
      out(2 * k, c) = moment.real();
      out(2 * k + 1, c) = moment.imag();
    }
  }
}

void Tail::absorb(const Block& block) {
  const GaussRule& gauss = gauss_rule(block_nodes);
  const auto& rates = modes_->sum.rates;
  const auto parts = static_cast<std::size_t>(std::ceil(block.width / modes_->span));
  if (parts == 0) return;
  const double width = block.width / static_cast<double>(parts);
  const Matrix& weights = memo_.get({}, 0, width, [&](Matrix& matrix) {
    matrix.reshape(moments_.rows(), block_nodes);
    for (std::size_t q = 0; q < block_nodes; ++q) {
      for (std::size_t k = 0; k < rates.size(); ++k) {
        const Complex weight = width * gauss.weights[q] * std::exp(-rates[k] * (width * gauss.positions[q]));
        matrix(2 * k, q) = weight.real();
        matrix(2 * k + 1, q) = weight.imag();
      }
    }
  });
  Matrix series;
  to_legendre(block.values, series);
  for (std::size_t part = parts; part-- > 0;) {
    scratch_.zero(block_nodes, moments_.columns());
    add_series(series, block.width, static_cast<double>(part) * width, width, gauss.positions, scratch_);
    advance(width, {}, moments_);
    simd::multiply_add(weights, scratch_, moments_);
  }
  empty_ = false;
}

void Tail::add(double distance, const Targets& targets, Matrix& out) {
  if (empty_) return;
  const auto& [rates, weights] = modes_->sum;
  const Matrix& decays = memo_.get(targets, 0, 0, [&, &rates = rates](Matrix& matrix) {
    matrix.reshape(targets.positions.size(), moments_.rows());
    for (std::size_t k = 0; k < rates.size(); ++k) {
      for (std::size_t i = 0; i < matrix.rows(); ++i) {
        const Complex decay = std::exp(-rates[k] * (targets.length * targets.positions[i]));
        matrix(i, 2 * k) = decay.real();
        matrix(i, 2 * k + 1) = -decay.imag();
      }
    }
  });
  advance(distance, weights, scratch_);
  simd::multiply_add(decays, scratch_, out);
}

}  // namespace sincconv::internal
