#include "operator/delay.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>
#include <vector>

#include "base/owned.hpp"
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

/// factor·G(t − delay), from the interpolants of the panels that the delay still reaches.
class Echo final : public Convolution {
 public:
  Echo(double factor, double delay) : factor_(factor), delay_(delay), kept_(1) {}

  void prepare(const Panel& panel, Matrix& weights, Matrix& past) override {
    const std::size_t n = weights.rows();
    Kept& current = kept_.back();
    current.panel = panel;

    const Instant base = image_of_start(panel);
    const auto nodes = panel.rule->left();
    for (std::size_t first = 0, end = 0; first < n; first = end) {
      const Kept* const source = holder(panel, base, nodes[first]);
      for (end = first + 1; end < n && holder(panel, base, nodes[end]) == source;) ++end;
      if (source == nullptr) continue;
      left_.clear();
      right_.clear();
      for (std::size_t i = first; i < end; ++i) {
        const double offset = (base + panel.length * nodes[i]) - source->panel.start;
        left_.push_back(std::clamp(offset / source->panel.length, 0.0, 1.0));
        right_.push_back(1 - left_.back());
      }
      source->panel.rule->basis(left_, right_, basis_);
      for (double& value : basis_.all()) value *= factor_;
      if (source != &current) {
        simd::multiply(end - first, basis_.columns(), past.columns(), basis_.data(), end - first, source->values.data(),
                       basis_.columns(), &past(first, 0), n, true);
        continue;
      }
      for (std::size_t j = 0; j < n; ++j) {
        for (std::size_t i = first; i < end; ++i) weights(i, j) += basis_(i - first, j);
      }
    }
  }

  void append(const Panel& panel, const Matrix& integrands) override {
    kept_.back().values = integrands;
    size_ += integrands.size();
    const double needed = delay_ + 2 * rounding(panel.start.high, delay_);
    while (kept_.size() > 1 && panel.start - kept_[1].panel.start > needed) {
      size_ -= kept_.front().values.size();
      kept_.pop_front();
    }
    kept_.emplace_back();
  }

  [[nodiscard]] std::size_t size() const override { return size_; }
  [[nodiscard]] double mass(double lag) const override { return lag > delay_ ? std::abs(factor_) : 0; }
  [[nodiscard]] double transform(double s) const override { return factor_ * std::exp(-s * delay_); }
  [[nodiscard]] double singular_exponent() const override { return INFINITY; }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Echo>(*this); }

 private:
  struct Kept {
    Panel panel;
    Matrix values;
  };

  /// The start of the panel, less the delay. A breakpoint that is the image of another maps back to it exactly.
  [[nodiscard]] Instant image_of_start(const Panel& panel) const {
    const double image = panel.origin - delay_;
    const double slack = rounding(panel.origin, delay_);
    const auto near = std::partition_point(kept_.begin(), kept_.end(),
                                           [&](const Kept& kept) { return kept.panel.origin < image - slack; });
    if (near == kept_.end() || near->panel.origin > image + slack || near->panel.origin == panel.origin) {
      return panel.start + -delay_;
    }
    const Instant offset = panel.start + -panel.origin;
    return Instant{near->panel.origin} + offset.high + offset.low;
  }

  /// The panel that holds the image of a node, if any. A node that rounding alone carries past a breakpoint stays
  /// before.
  [[nodiscard]] const Kept* holder(const Panel& panel, Instant base, double node) const {
    const Instant target = base + panel.length * node;
    const double slack = rounding(panel.start.high + panel.length, delay_);
    const auto after = std::partition_point(kept_.begin(), kept_.end(), [&](const Kept& kept) {
      const Instant origin{kept.panel.origin};
      return target - kept.panel.start >= 0 && (target - origin > slack || base - origin >= 0);
    });
    return after == kept_.begin() ? nullptr : &*std::prev(after);
  }

  double factor_;
  double delay_;
  std::deque<Kept> kept_;  ///< the last is the panel being tried, which has no values yet
  std::size_t size_ = 0;

  Matrix basis_;
  std::vector<double> left_;
  std::vector<double> right_;
};

/// inner * G(t − delay), which starts when the delay has passed. Delaying inner * G instead would read it from panels
/// that were never made to resolve it.
class Delayed final : public Convolution {
 public:
  Delayed(std::unique_ptr<Convolution> inner, double delay)
      : echo_(1, delay), inner_(std::move(inner)), delay_(delay) {}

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

std::unique_ptr<Convolution> impulse(double factor, double delay) {
  if (delay == 0) return std::make_unique<Scaling>(factor);
  return std::make_unique<Echo>(factor, delay);
}

std::unique_ptr<Convolution> delayed(std::unique_ptr<Convolution> convolution, double delay) {
  if (delay == 0) return convolution;
  return std::make_unique<Delayed>(std::move(convolution), delay);
}

}  // namespace sincconv::internal
