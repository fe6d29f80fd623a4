#include "operator/history/running_integral.hpp"

#include <utility>

#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

class RunningIntegral final : public History {
 public:
  RunningIntegral(double factor, std::vector<double> initial, Perturbation perturbation)
      : factor_(factor), perturbation_(perturbation), totals_(std::move(initial)) {}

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
    const double drift = perturbation_.next_drift();
    for (std::size_t c = 0; c < totals_.size(); ++c) {
      const double step = factor_ * panel.length * means_(0, c);
      if (step == 0) continue;
      totals_[c] = perturbation_.flushed(perturbation_.sum(c, totals_[c], step) * drift, totals_[c] + step);
    }
  }

  bool shift(std::size_t column, double amount) override {
    totals_[column] += amount;
    return true;
  }

  [[nodiscard]] std::size_t size() const override { return totals_.size(); }
  [[nodiscard]] std::unique_ptr<History> clone() const override { return std::make_unique<RunningIntegral>(*this); }

 private:
  double factor_;
  Perturbation perturbation_;
  std::vector<double> totals_;
  const Rule* rule_ = nullptr;
  Matrix weights_;  ///< of that rule's quadrature
  Matrix means_;
};

}  // namespace

std::unique_ptr<History> running_integral(double factor, std::vector<double> initial, Perturbation perturbation) {
  return std::make_unique<RunningIntegral>(factor, std::move(initial), perturbation);
}

}  // namespace sincconv::internal
