#include "operator/direct.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/owned.hpp"
#include "operator/history/panel_memo.hpp"
#include "sincconv/internal/graded_rule.hpp"
#include "sincconv/internal/log_power.hpp"

namespace sincconv::internal {
namespace {

void add_scaled(double factor, const Matrix& from, Matrix& to) {
  std::transform(from.data(), from.data() + from.size(), to.data(), to.data(),
                 [factor](double weight, double sum) { return sum + factor * weight; });
}

class Direct : public Convolution {
 public:
  explicit Direct(std::unique_ptr<History> history) : history_(std::move(history)) {}
  void prepare(const Panel& panel, Matrix& weights, Matrix& past) final {
    add_weights(panel, weights);
    history_->add_past(panel, past);
  }
  void append(const Panel& panel, const Matrix& integrands) final { history_->append(panel, integrands); }
  bool shift(std::size_t column, double amount) final { return history_->shift(column, amount); }
  [[nodiscard]] std::size_t size() const final { return history_->size(); }
  [[nodiscard]] bool prefers_even_panels() const final { return history_->prefers_even_panels(); }

 private:
  virtual void add_weights(const Panel& panel, Matrix& weights) = 0;
  Owned<History> history_;
};

/// t^(order−1)/Γ(order), order ≤ 1, whose weights scale with the panel's length.
class Power final : public Direct {
 public:
  Power(double order, double factor, std::unique_ptr<History> history, Store& store)
      : Direct(std::move(history)), order_(order), factor_(factor), store_(store) {}

  [[nodiscard]] double mass(double lag) const override {
    return std::abs(factor_) * std::pow(lag, order_) / std::tgamma(1 + order_);
  }
  [[nodiscard]] double transform(double s) const override { return factor_ * std::pow(s, -order_); }
  [[nodiscard]] double singular_exponent() const override { return order_ < 1 ? order_ : INFINITY; }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Power>(*this); }

 private:
  void add_weights(const Panel& panel, Matrix& weights) override {
    if (panel.rule != rule_) {
      unit_weights_ = store_.get<Matrix>({Store::Piece::power_weights, {order_}, panel.rule->shared_from_this()}, [&] {
        auto made = std::make_shared<Matrix>();
        panel.rule->power_weights(order_, *made);
        return made;
      });
      rule_ = panel.rule;
    }
    add_scaled(factor_ * (order_ < 1 ? std::pow(panel.length, order_) : panel.length), *unit_weights_, weights);
    // Those of a Sinc rule are large. The store keeps them unless the orders are hundreds.
    if (panel.rule->size() > max_graded_nodes) {
      unit_weights_ = nullptr;
      rule_ = nullptr;
    }
  }

  double order_;
  double factor_;
  Store& store_;
  const Rule* rule_ = nullptr;
  std::shared_ptr<const Matrix> unit_weights_;
};

/// The derivative of that by its order. On a panel of length h its weights are h^order·(W′ + log(h)·W).
class LogPower final : public Direct {
 public:
  LogPower(double order, double factor, double length, std::unique_ptr<History> history, Store& store)
      : Direct(std::move(history)),
        order_(order),
        factor_(factor),
        length_(length),
        whole_mass_(std::abs(log_power(order + 1, length)) +
                    2 / order * std::pow(length, order) / std::tgamma(order + 1)),
        store_(store) {}

  // The kernel changes sign at a lag that depends only on the unit of time, and is no scale of the problem. So this is
  // a plain power that bounds its integral, by x^a·|log x| ≤ (2/a)·x^(0.8a) for x ≤ 1.
  [[nodiscard]] double mass(double lag) const override {
    return std::abs(factor_) * whole_mass_ * std::pow(lag / length_, 0.8 * order_);
  }
  [[nodiscard]] double transform(double s) const override {
    return std::isinf(s) ? 0 : -factor_ * std::log(s) * std::pow(s, -order_);
  }
  [[nodiscard]] double singular_exponent() const override { return std::min(order_, nearly_whole); }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<LogPower>(*this); }

 private:
  static constexpr double nearly_whole = 0.95;  // t·log(t) is rougher than t, and smoother than any lower power

  void add_weights(const Panel& panel, Matrix& weights) override {
    const auto unit = [&](bool derivative) {
      return store_.get<Matrix>(
          {Store::Piece::power_weights, {order_, derivative ? 1.0 : 0.0}, panel.rule->shared_from_this()}, [&] {
            auto made = std::make_shared<Matrix>();
            derivative ? panel.rule->log_power_weights(order_, *made) : panel.rule->power_weights(order_, *made);
            return made;
          });
    };
    if (std::exchange(rule_, panel.rule) != panel.rule) unit_weights_ = {unit(false), unit(true)};
    const double scale = factor_ * std::pow(panel.length, order_);
    add_scaled(scale * std::log(panel.length), *unit_weights_[0], weights);
    add_scaled(scale, *unit_weights_[1], weights);
  }

  double order_;
  double factor_;
  double length_;
  double whole_mass_;
  Store& store_;
  const Rule* rule_ = nullptr;
  std::array<std::shared_ptr<const Matrix>, 2> unit_weights_;
};

/// Any other kernel, whose weights come from quadrature.
class Profiled final : public Direct {
 public:
  Profiled(KernelProfile profile, double length, std::unique_ptr<History> history)
      : Direct(std::move(history)), profile_(std::move(profile)), length_(length) {}

  [[nodiscard]] double mass(double lag) const override {
    return std::max(std::abs(profile_.integral(lag)), std::abs(profile_.integral(lag / 3)));
  }
  [[nodiscard]] double transform(double s) const override {
    constexpr double decays = 25;  // as many as one polynomial follows to eight digits
    const double width = std::min(decays / s, length_);
    if (width == 0) return 0;
    profile_.quadrature(0, width, rule_);
    double sum = 0;
    for (std::size_t q = 0; q < rule_.weights.size(); ++q)
      sum += rule_.weights[q] * std::exp(-s * width * rule_.positions[q]);
    return sum;
  }
  [[nodiscard]] double singular_exponent() const override {
    return profile_.smooth_at_zero() ? INFINITY : profile_.exponent();
  }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Profiled>(*this); }

 private:
  void add_weights(const Panel& panel, Matrix& weights) override {
    Matrix& own = memo_[panel];
    if (own.size() == 0) panel.rule->product_weights(profile_, panel.length, own);
    add_scaled(1, own, weights);
  }

  KernelProfile profile_;
  double length_;
  PanelMemo<Matrix> memo_;
  mutable KernelQuadrature rule_;
};

}  // namespace

std::unique_ptr<Convolution> power_convolution(double order, double factor, std::unique_ptr<History> history,
                                               Store& store) {
  return std::make_unique<Power>(order, factor, std::move(history), store);
}

std::unique_ptr<Convolution> log_power_convolution(double order, double factor, double length,
                                                   std::unique_ptr<History> history, Store& store) {
  return std::make_unique<LogPower>(order, factor, length, std::move(history), store);
}

std::unique_ptr<Convolution> profiled_convolution(KernelProfile profile, double length,
                                                  std::unique_ptr<History> history) {
  return std::make_unique<Profiled>(std::move(profile), length, std::move(history));
}

}  // namespace sincconv::internal
