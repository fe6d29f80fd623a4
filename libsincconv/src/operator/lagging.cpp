// The inner convolution runs one delay behind, on the panels as they were given. Its value at a time inside one of them
// is that at the end of a shorter panel with the same start.
#include "operator/lagging.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>
#include <vector>

#include "base/owned.hpp"
#include "sincconv/internal/simd.hpp"

namespace sincconv::internal {
namespace {

class Lagging final : public Convolution {
 public:
  Lagging(std::unique_ptr<Convolution> inner, double delay) : inner_(std::move(inner)), delay_(delay) {}

  void prepare(const Panel& panel, Matrix& weights, Matrix& past) override {
    const std::size_t n = weights.rows();
    Owned<Convolution> ahead;  // a panel that is only tried must not move inner_ on
    auto source = waiting_.begin();
    for (std::size_t i = 0; i < n; ++i) {
      const Instant target = panel.start + -delay_ + panel.length * panel.rule->left()[i];
      for (; source != waiting_.end() && source->ends_before(target); ++source) {
        if (!ahead) ahead = inner_;
        feed(*ahead, *source);
      }
      const bool current = source == waiting_.end();
      const Panel& holder = current ? panel : source->panel;
      if (target - holder.start <= 0) continue;
      evaluate(ahead ? *ahead : *inner_, holder, target - holder.start, past.columns());
      for (std::size_t c = 0; c < past.columns(); ++c) past(i, c) += past_(past_.rows() - 1, c);
      if (current) {
        for (std::size_t j = 0; j < n; ++j) weights(i, j) += row_(0, j);
      } else {
        simd::multiply(1, row_.columns(), past.columns(), row_.data(), 1, source->values.data(), row_.columns(),
                       &past(i, 0), n, true);
      }
    }
  }

  void append(const Panel& panel, const Matrix& integrands) override {
    waiting_.push_back({panel, integrands});
    size_ += integrands.size();
    for (; waiting_.front().ends_before(panel.start + panel.length + -delay_) && waiting_.size() > 1;
         waiting_.pop_front()) {
      feed(*inner_, waiting_.front());
      size_ -= waiting_.front().values.size();
    }
  }

  [[nodiscard]] std::size_t size() const override { return size_ + inner_->size(); }
  [[nodiscard]] double mass(double lag) const override { return lag > delay_ ? inner_->mass(lag - delay_) : 0; }
  [[nodiscard]] double transform(double s) const override { return std::exp(-s * delay_) * inner_->transform(s); }
  [[nodiscard]] double singular_exponent() const override { return inner_->singular_exponent(); }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Lagging>(*this); }

 private:
  struct Waiting {
    Panel panel;
    Matrix values;

    [[nodiscard]] bool ends_before(Instant time) const { return time - panel.start > panel.length; }
  };

  void prepare_inner(Convolution& inner, const Panel& panel, std::size_t columns) {
    weights_.zero(panel.rule->size(), panel.rule->size());
    past_.zero(panel.rule->size(), columns);
    inner.prepare(panel, weights_, past_);
  }

  void feed(Convolution& inner, const Waiting& waiting) {
    prepare_inner(inner, waiting.panel, waiting.values.columns());
    inner.append(waiting.panel, waiting.values);
  }

  /// At `offset` into the holder, the inner convolution is the last row of past_, plus row_ times the holder's values.
  void evaluate(Convolution& inner, const Panel& holder, double offset, std::size_t columns) {
    const Rule& rule = *holder.rule;
    const std::size_t n = rule.size();
    const double share = std::min(offset / holder.length, 1.0);
    prepare_inner(inner, {&rule, holder.start, offset, holder.origin}, columns);
    left_.resize(n);
    right_.resize(n);
    for (std::size_t j = 0; j < n; ++j) {
      left_[j] = share * rule.left()[j];
      right_[j] = (1 - share) + share * rule.right()[j];
    }
    rule.basis(left_, right_, basis_);
    row_.reshape(1, n);
    simd::multiply(1, n, n, &weights_(n - 1, 0), n, basis_.data(), n, row_.data(), 1, false);
  }

  Owned<Convolution> inner_;
  double delay_;
  std::deque<Waiting> waiting_;  ///< the panels that inner_ has not taken in
  std::size_t size_ = 0;

  Matrix weights_;
  Matrix past_;
  Matrix basis_;
  Matrix row_;
  std::vector<double> left_;
  std::vector<double> right_;
};

}  // namespace

std::unique_ptr<Convolution> lagging(std::unique_ptr<Convolution> convolution, double delay) {
  if (delay == 0) return convolution;
  return std::make_unique<Lagging>(std::move(convolution), delay);
}

}  // namespace sincconv::internal
