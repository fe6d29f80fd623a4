#include "history/running_integral.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "simd.hpp"

namespace sincconv::internal {
namespace {

class RunningIntegral final : public History {
 public:
  RunningIntegral(double factor, std::vector<double> initial, bool drifts)
      : factor_(factor), drift_(drifts ? epsilon : 0), totals_(std::move(initial)) {}

  void add_past(const Panel& /*panel*/, Matrix& past) override {
    for (std::size_t c = 0; c < totals_.size(); ++c) {
      for (double& value : std::span(past.column(c), past.rows())) value += totals_[c];
    }
  }

  void append(const Panel& panel, const Matrix& integrands) override {
    if (std::exchange(rule_, panel.rule) != panel.rule) {
      const double rate = 0;
      rule_->decay_table({&rate, 1}, means_);
      simd::multiply(means_, rule_->decay_map(), weights_);
    }
    simd::multiply(weights_, integrands, means_);
    const double swelling = drift_ == 0 ? 1 : swelling_.next();
    for (std::size_t c = 0; c < totals_.size(); ++c) {
      const double step = factor_ * panel.length * means_(0, c);
      if (step == 0) continue;
      // The signs follow no pattern that a mode of the system is likely to share.
      const double drift = std::popcount(c) % 2 == 0 ? drift_ : -drift_;
      const double total = totals_[c] + step;
      // After cancellation a total is a few roundings, and a drift of one more could make the tracks equal by chance.
      const bool cancelled = std::abs(total) < 1e-8 * std::abs(totals_[c]);
      totals_[c] = total + (cancelled ? 37.3 : 1) * drift * std::max(std::abs(total), std::abs(totals_[c]));
      totals_[c] *= swelling;
      // Underflow is a rounding error too. Subnormal numbers are also slow, and trouble the readers of results.
      constexpr double least = 1e-295;
      if (std::abs(totals_[c]) < least) totals_[c] = drift_ == 0 ? 0 : std::copysign(least, total);
    }
  }

  [[nodiscard]] std::size_t size() const override { return totals_.size(); }

 private:
  double factor_;
  double drift_;
  Swelling swelling_;
  std::vector<double> totals_;
  const Rule* rule_ = nullptr;
  Matrix weights_;  ///< of that rule's quadrature
  Matrix means_;
};

}  // namespace

std::unique_ptr<History> running_integral(double factor, std::vector<double> initial, bool drifts) {
  return std::make_unique<RunningIntegral>(factor, std::move(initial), drifts);
}

}  // namespace sincconv::internal
