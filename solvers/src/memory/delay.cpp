#include "memory/delay.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>
#include <vector>

#include "simd.hpp"

namespace sincconv::internal {
namespace {

class Impulse final : public Convolution {
 public:
  explicit Impulse(double factor) : factor_(factor) {}
  void prepare(const Panel& /*panel*/, Matrix& weights, Matrix& /*past*/) override {
    for (std::size_t i = 0; i < weights.rows(); ++i) weights(i, i) += factor_;
  }
  void append(const Panel& /*panel*/, const Matrix& /*integrands*/) override {}
  [[nodiscard]] std::size_t size() const override { return 0; }
  [[nodiscard]] double gain(double /*lag*/) const override { return std::abs(factor_); }
  [[nodiscard]] double singular_exponent() const override { return INFINITY; }

 private:
  double factor_;
};

class Delayed final : public Convolution {
 public:
  Delayed(std::unique_ptr<Convolution> inner, double delay) : inner_(std::move(inner)), delay_(delay), kept_(1) {}

  void prepare(const Panel& panel, Matrix& weights, Matrix& past) override {
    const std::size_t n = weights.rows();
    Kept& current = kept_.back();
    current.panel = panel;
    current.values.zero(n, past.columns());
    inner_weights_.zero(n, n);
    inner_->prepare(panel, inner_weights_, current.values);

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
      const auto add_rows = [&](const Matrix& from, Matrix& to) {
        simd::multiply(end - first, from.rows(), from.columns(), basis_.data(), end - first, from.data(), from.rows(),
                       &to(first, 0), n, true);
      };
      add_rows(source->values, past);
      if (source == &current) add_rows(inner_weights_, weights);
    }
  }

  void append(const Panel& panel, const Matrix& integrands) override {
    simd::multiply_add(inner_weights_, integrands, kept_.back().values);
    inner_->append(panel, integrands);
    size_ += integrands.size();
    const double needed = delay_ + 2 * rounding(panel.start.high, delay_);
    while (kept_.size() > 1 && panel.start - kept_[1].panel.start > needed) {
      size_ -= kept_.front().values.size();
      kept_.pop_front();
    }
    kept_.emplace_back();
  }

  [[nodiscard]] std::size_t size() const override { return size_ + inner_->size(); }
  [[nodiscard]] double gain(double lag) const override { return lag > delay_ ? inner_->gain(lag - delay_) : 0; }
  [[nodiscard]] double singular_exponent() const override { return inner_->singular_exponent(); }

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

  std::unique_ptr<Convolution> inner_;
  double delay_;
  std::deque<Kept> kept_;  ///< the last is the panel being tried, with its past alone
  std::size_t size_ = 0;
  Matrix inner_weights_;
  Matrix basis_;
  std::vector<double> left_;
  std::vector<double> right_;
};

}  // namespace

std::unique_ptr<Convolution> impulse(double factor) { return std::make_unique<Impulse>(factor); }

std::unique_ptr<Convolution> delayed(std::unique_ptr<Convolution> convolution, double delay) {
  if (delay == 0) return convolution;
  return std::make_unique<Delayed>(std::move(convolution), delay);
}

}  // namespace sincconv::internal
