#include "operator/history/mode_tail.hpp"

#include <cmath>
#include <utility>

#include "sincconv/internal/exponential_sum.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

class ModeTail final : public Tail {
 public:
  ModeTail(std::shared_ptr<const ExponentialSum<Complex>> sum, std::size_t columns)
      : sum_(std::move(sum)), moments_(2 * sum_->rates.size(), columns) {}

  void add(double distance, const Targets& targets, Matrix& out) override {
    if (empty_) return;
    const auto& rates = sum_->rates;
    const Matrix& decays = memo_.get(targets, 0, 0, [&](Matrix& matrix) {
      matrix.reshape(targets.positions.size(), moments_.rows());
      for (std::size_t k = 0; k < rates.size(); ++k) {
        for (std::size_t i = 0; i < matrix.rows(); ++i) {
          const Complex decay = std::exp(-rates[k] * (targets.length * targets.positions[i]));
          matrix(i, 2 * k) = decay.real();
          matrix(i, 2 * k + 1) = -decay.imag();
        }
      }
    });
    advance(distance, sum_->weights, scratch_);
    simd::multiply_add(decays, scratch_, out);
  }

  [[nodiscard]] std::size_t size() const override { return moments_.size(); }
  [[nodiscard]] std::unique_ptr<Tail> clone() const override { return std::make_unique<ModeTail>(*this); }

 private:
  void take(const HistoryBlock& block) override {
    const GaussRule& gauss = gauss_rule(block_nodes);
    const auto& rates = sum_->rates;
    const double width = block.width;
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
    advance(width, {}, moments_);
    simd::multiply_add(weights, block.values, moments_);
    empty_ = false;
  }

  /// out = the moments, each times factors[k]·exp(−rates[k]·time). `out` may be the moments.
  void advance(double time, std::span<const Complex> factors, Matrix& out) {
    const auto& rates = sum_->rates;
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

  std::shared_ptr<const ExponentialSum<Complex>> sum_;
  Matrix moments_;  ///< real and imaginary parts in alternate rows
  Matrix scratch_;
  CouplingMemo memo_;
  CouplingMemo decay_memo_;  ///< apart, since a matrix of the other is in use when this one is asked
  bool empty_ = true;
};

}  // namespace

std::optional<TailPlan> mode_tail(const KernelProfile& kernel, double from, double length, double allowed) {
  if (allowed < 10 * epsilon) return std::nullopt;
  try {
    const auto sum = std::make_shared<const ExponentialSum<Complex>>(fit_exponentials(kernel, from, length, allowed));
    return TailPlan{from, kernel.smooth_span(from),
                    [sum](std::size_t columns) { return std::make_unique<ModeTail>(sum, columns); }};
  } catch (const KernelError&) {
    return std::nullopt;
  }
}

}  // namespace sincconv::internal
