// The past of the integrands, read a delay later.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>
#include <vector>

#include "operator/convolution.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {

/// factor·G(t − delay), from the interpolants of the panels that the delay still reaches.
class Echo final : public Convolution {
 public:
  Echo(double factor, double delay, const Approximation& approximation)
      : factor_(factor),
        delay_(delay),
        tolerance_(approximation.tolerance),
        watchful_(!approximation.any_steps),
        kept_(1) {}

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
    kept_.back() = {panel, integrands};
    areas_.resize(watchful_ ? integrands.columns() : 0);
    for (std::size_t c = 0; c < areas_.size(); ++c)
      areas_[c] += panel.length * std::abs(integrands(integrands.rows() / 2, c));
    elapsed_ += panel.length;
    size_ += integrands.size();
    const double needed = delay_ + 2 * rounding(panel.start.high, delay_);
    while (kept_.size() > 1 && panel.start - kept_[1].panel.start > needed) {
      size_ -= kept_.front().values.size();
      kept_.pop_front();
    }
    kept_.emplace_back();
  }

  void add_inner_errors(const Panel& panel, const Matrix& integrands, std::span<double> errors) override {
    add_hidden_errors(panel, integrands, errors, [](double) { return 1.0; });
  }

  /// The past knows its own mesh. Where that was much finer than this panel, the values there are held against the
  /// panel's interpolant of the echo. `gain` takes the length of a stretch to what an error on it leads to.
  template <class Gain>
  void add_hidden_errors(const Panel& panel, const Matrix& integrands, std::span<double> errors, const Gain& gain) {
    if (!watchful_) return;
    kept_.back().panel = panel;
    const Instant base = image_of_start(panel);
    bool interpolated = false;
    auto source = std::partition_point(kept_.begin(), kept_.end() - 1,
                                       [&](const Kept& kept) { return base - kept.panel.start >= kept.panel.length; });
    for (; source != kept_.end() - 1 && source->panel.start - base < panel.length; ++source) {
      constexpr double much_finer = 4;  // whatever a longer panel resolved is wide enough to show at some node
      if (source->panel.rule->is_polynomial() && much_finer * source->panel.length > panel.length) continue;
      if (!pick_samples(panel, base, source->panel)) continue;
      if (!std::exchange(interpolated, true)) interpolate(panel, integrands);
      left_.clear();
      right_.clear();
      for (const auto& sample : picked_) {
        left_.push_back(sample.second);
        right_.push_back(1 - sample.second);
      }
      panel.rule->basis(left_, right_, basis_);
      simd::multiply(basis_, echoed_, sampled_);
      simd::multiply(source->panel.rule->functionals(), source->values, source_details_);
      for (std::size_t c = 0; c < errors.size(); ++c) {
        const double hidden = largest_miss(*source, c) - explained(c);
        if (hidden > 0) errors[c] = std::max(errors[c], hidden * gain(source->panel.length));
      }
    }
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

  /// Every other node of the source whose image lies clearly inside the panel. False if there is none.
  bool pick_samples(const Panel& panel, Instant base, const Panel& source) {
    const double clear = 100 * rounding(panel.start.high + panel.length, delay_);
    picked_.clear();
    for (std::size_t j = 0; j < source.rule->size(); j += 2) {
      const double offset = (source.start + source.length * source.rule->left()[j]) - base;
      if (offset > clear && offset < panel.length - clear) picked_.emplace_back(j, offset / panel.length);
    }
    return !picked_.empty();
  }

  void interpolate(const Panel& panel, const Matrix& integrands) {
    Matrix weights(integrands.rows(), integrands.rows());
    echoed_.zero(integrands.rows(), integrands.columns());
    prepare(panel, weights, echoed_);
    simd::multiply_add(weights, integrands, echoed_);
    simd::multiply(panel.rule->functionals(), echoed_, details_);
  }

  [[nodiscard]] double largest_miss(const Kept& source, std::size_t column) const {
    double miss = 0;
    for (std::size_t p = 0; p < picked_.size(); ++p) {
      const double value = factor_ * source.values(picked_[p].first, column);
      constexpr double roundings = 100 * epsilon;
      miss = std::max(miss, std::abs(sampled_(p, column) - value) - roundings * std::abs(value));
    }
    return miss;
  }

  /// What is not hidden: the errors that the two interpolants show themselves, and what is too small to matter.
  [[nodiscard]] double explained(std::size_t column) const {
    constexpr double at_a_kink = 20;  // the error of an interpolant there, over its finest detail
    const auto detail = [&](const Matrix& functionals) {
      return std::abs(functionals(Rule::first_detail, column)) + std::abs(functionals(Rule::second_detail, column));
    };
    return at_a_kink * detail(details_) +
           std::abs(factor_) * (at_a_kink * detail(source_details_) + tolerance_ * areas_[column] / elapsed_);
  }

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
  double tolerance_;
  bool watchful_;
  std::deque<Kept> kept_;  ///< the last is the panel being tried, which has no values yet
  std::size_t size_ = 0;

  Matrix basis_;
  std::vector<double> left_;
  std::vector<double> right_;

  std::vector<double> areas_;  ///< under the absolute value of each integrand
  double elapsed_ = 0;
  std::vector<std::pair<std::size_t, double>> picked_;  ///< nodes of a source, and their places on the panel
  Matrix echoed_;
  Matrix sampled_;
  Matrix details_;
  Matrix source_details_;
};

}  // namespace sincconv::internal
