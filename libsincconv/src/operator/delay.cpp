#include "operator/delay.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "base/owned.hpp"
#include "operator/echo.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

/// factor·G(t).
class Scaling final : public Convolution {
 public:
  explicit Scaling(double factor) : factor_(factor) {}
  void prepare(const Panel& /*panel*/, Matrix& weights, Matrix& /*past*/) override {
    for (std::size_t i = 0; i < weights.rows(); ++i) weights(i, i) += factor_;
  }
  void append(const Panel& /*panel*/, const Matrix& /*integrands*/) override {}
  [[nodiscard]] std::size_t size() const override { return 0; }
  [[nodiscard]] double mass(double /*lag*/) const override { return std::abs(factor_); }
  [[nodiscard]] double transform(double /*s*/) const override { return factor_; }
  [[nodiscard]] double singular_exponent() const override { return INFINITY; }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Scaling>(*this); }

 private:
  double factor_;
};

class FeatureWatch final : public Convolution {
 public:
  FeatureWatch(const KernelFeature& feature, const Approximation& approximation)
      : feature_(feature), echo_(1, feature.lag, approximation) {}

  void prepare(const Panel& /*panel*/, Matrix& /*weights*/, Matrix& /*past*/) override {}
  void append(const Panel& panel, const Matrix& integrands) override { echo_.append(panel, integrands); }
  void add_inner_errors(const Panel& panel, const Matrix& integrands, std::span<double> errors) override {
    // A peak smears what it brings back over its own width, which the nodes of a short panel cannot miss.
    constexpr double short_panel = 2;  // widths
    if (panel.length < short_panel * feature_.width) return;
    echo_.add_hidden_errors(panel, integrands, errors, [&](double length) {
      return feature_.height * (feature_.width > 0 ? std::min(length, feature_.width) : length);
    });
  }
  void add_narrow_lags(double delay, std::vector<double>& lags) const override { lags.push_back(delay + feature_.lag); }
  [[nodiscard]] std::size_t size() const override { return echo_.size(); }
  [[nodiscard]] double mass(double /*lag*/) const override { return 0; }
  [[nodiscard]] double transform(double /*s*/) const override { return 0; }
  [[nodiscard]] double singular_exponent() const override { return INFINITY; }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<FeatureWatch>(*this); }

 private:
  KernelFeature feature_;
  Echo echo_;
};

/// inner * G(t − delay), which starts when the delay has passed. Delaying inner * G instead would read it from panels
/// that were never made to resolve it.
class Delayed final : public Convolution {
 public:
  Delayed(std::unique_ptr<Convolution> inner, double delay, const Approximation& approximation)
      : echo_(1, delay, approximation), inner_(std::move(inner)), delay_(delay) {}

  void prepare(const Panel& panel, Matrix& weights, Matrix& past) override {
    echo_weights_.zero(weights.rows(), weights.rows());
    between_.zero(past.rows(), past.columns());
    echo_.prepare(panel, echo_weights_, between_);
    if (!started(panel)) return;
    inner_weights_.zero(weights.rows(), weights.rows());
    inner_->prepare(panel, inner_weights_, past);
    simd::multiply_add(inner_weights_, echo_weights_, weights);
    simd::multiply_add(inner_weights_, between_, past);
  }
  void append(const Panel& panel, const Matrix& integrands) override {
    echo_.append(panel, integrands);
    if (started(panel)) {
      simd::multiply_add(echo_weights_, integrands, between_);
      inner_->append(panel, between_);
      simd::multiply(panel.rule->functionals(), between_, last_);
    }
    elapsed_ = elapsed_ + panel.length;
  }
  // The echo of a jump or a kink may fall anywhere in a panel, even before its first node, where nothing else shows it.
  void add_inner_errors(const Panel& panel, const Matrix& integrands, std::span<double> errors) override {
    if (!started(panel)) return;
    echo_.add_hidden_errors(panel, integrands, errors, [&](double length) { return inner_->mass(length); });
    echoed_ = between_;
    simd::multiply_add(echo_weights_, integrands, echoed_);
    simd::multiply(panel.rule->functionals(), echoed_, functionals_);
    const bool continuous = last_.size() > 0 && panel.start - Instant{panel.origin} > 0;
    const double mass = inner_->mass(panel.length);
    for (std::size_t c = 0; c < errors.size(); ++c) {
      const double detail =
          std::abs(functionals_(Rule::first_detail, c)) + std::abs(functionals_(Rule::second_detail, c));
      const double miss = continuous ? std::abs(functionals_(Rule::left_value, c) - last_(Rule::right_value, c)) : 0;
      const double noise = 30 * epsilon * std::abs(functionals_(Rule::right_value, c));
      errors[c] += mass * std::max(0.0, std::max(detail, miss) - noise);
    }
    inner_->add_inner_errors(panel, echoed_, errors);
  }
  void add_narrow_lags(double delay, std::vector<double>& lags) const override {
    inner_->add_narrow_lags(delay + delay_, lags);
  }
  [[nodiscard]] std::size_t size() const override { return echo_.size() + inner_->size(); }
  [[nodiscard]] bool prefers_even_panels() const override { return inner_->prefers_even_panels(); }
  [[nodiscard]] double mass(double lag) const override { return lag > delay_ ? inner_->mass(lag - delay_) : 0; }
  [[nodiscard]] double transform(double s) const override { return echo_.transform(s) * inner_->transform(s); }
  [[nodiscard]] double singular_exponent() const override { return inner_->singular_exponent(); }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Delayed>(*this); }

 private:
  [[nodiscard]] bool started(const Panel& panel) const {
    return Instant{delay_} - elapsed_ <= std::max(panel.length / 2, rounding(panel.origin, delay_));
  }

  Echo echo_;
  Owned<Convolution> inner_;
  double delay_;
  Instant elapsed_;
  Matrix echo_weights_;
  Matrix inner_weights_;
  Matrix between_;
  Matrix echoed_;
  Matrix functionals_;
  Matrix last_;  ///< the functionals of the echo on the last panel
};

}  // namespace

std::unique_ptr<Convolution> impulse(double factor, double delay, const Approximation& approximation) {
  if (delay == 0) return std::make_unique<Scaling>(factor);
  return std::make_unique<Echo>(factor, delay, approximation);
}

std::unique_ptr<Convolution> delayed(std::unique_ptr<Convolution> convolution, double delay,
                                     const Approximation& approximation) {
  if (delay == 0) return convolution;
  return std::make_unique<Delayed>(std::move(convolution), delay, approximation);
}

std::unique_ptr<Convolution> watch_on(const KernelFeature& feature, const Approximation& approximation) {
  return std::make_unique<FeatureWatch>(feature, approximation);
}

}  // namespace sincconv::internal
