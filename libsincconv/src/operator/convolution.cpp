#include "operator/convolution.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "base/owned.hpp"
#include "operator/delay.hpp"
#include "operator/history/general_history.hpp"
#include "operator/history/mode_history.hpp"
#include "operator/history/panel_memo.hpp"
#include "operator/history/power_history.hpp"
#include "operator/history/running_integral.hpp"
#include "operator/lagging.hpp"
#include "sincconv/internal/graded_rule.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/store.hpp"

namespace sincconv::internal {
namespace {

void add_scaled(double factor, const Matrix& from, Matrix& to) {
  simd::multiply(from.size(), 1, 1, from.data(), from.size(), &factor, 1, to.data(), to.size(), true);
}

/// A kernel with a History for the past and its own weights for the panel.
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
            derivative ? log_power_weights(*panel.rule, order_, *made) : panel.rule->power_weights(order_, *made);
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

/// outer * (inner * G). Orders above 1 are chains, because collocation with their own weights is unstable when stiff.
/// The inner kernel is the plain integral, which leaves a polynomial smooth enough to be interpolated.
class Chain final : public Convolution {
 public:
  Chain(std::unique_ptr<Convolution> inner, std::unique_ptr<Convolution> outer)
      : inner_(std::move(inner)), outer_(std::move(outer)) {}

  void prepare(const Panel& panel, Matrix& weights, Matrix& past) override {
    inner_weights_.zero(weights.rows(), weights.rows());
    outer_weights_.zero(weights.rows(), weights.rows());
    between_.zero(past.rows(), past.columns());
    inner_->prepare(panel, inner_weights_, between_);
    outer_->prepare(panel, outer_weights_, past);
    simd::multiply_add(outer_weights_, inner_weights_, weights);
    simd::multiply_add(outer_weights_, between_, past);
  }
  void append(const Panel& panel, const Matrix& integrands) override {
    simd::multiply_add(inner_weights_, integrands, between_);
    inner_->append(panel, integrands);
    outer_->append(panel, between_);
  }
  [[nodiscard]] std::size_t size() const override { return inner_->size() + outer_->size(); }
  [[nodiscard]] double mass(double lag) const override { return inner_->mass(lag) * outer_->mass(lag); }
  [[nodiscard]] double transform(double s) const override { return inner_->transform(s) * outer_->transform(s); }
  [[nodiscard]] double singular_exponent() const override { return outer_->singular_exponent() + 1; }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Chain>(*this); }

 private:
  Owned<Convolution> inner_;
  Owned<Convolution> outer_;
  Matrix inner_weights_;
  Matrix outer_weights_;
  Matrix between_;
};

class Sum final : public Convolution {
 public:
  void add(std::unique_ptr<Convolution> part) { parts_.emplace_back(std::move(part)); }

  void prepare(const Panel& panel, Matrix& weights, Matrix& past) override {
    for (const auto& part : parts_) part->prepare(panel, weights, past);
  }
  void append(const Panel& panel, const Matrix& integrands) override {
    for (const auto& part : parts_) part->append(panel, integrands);
  }
  void add_inner_errors(const Panel& panel, const Matrix& integrands, std::span<double> errors) override {
    for (const auto& part : parts_) part->add_inner_errors(panel, integrands, errors);
  }
  void add_narrow_lags(double delay, std::vector<double>& lags) const override {
    for (const auto& part : parts_) part->add_narrow_lags(delay, lags);
  }
  [[nodiscard]] std::size_t size() const override {
    std::size_t sum = 0;
    for (const auto& part : parts_) sum += part->size();
    return sum;
  }
  [[nodiscard]] bool prefers_even_panels() const override {
    return std::ranges::any_of(parts_, &Convolution::prefers_even_panels);
  }
  [[nodiscard]] double mass(double lag) const override {
    double sum = 0;
    for (const auto& part : parts_) sum += part->mass(lag);
    return sum;
  }
  [[nodiscard]] double transform(double s) const override {
    double sum = 0;
    for (const auto& part : parts_) sum += part->transform(s);
    return sum;
  }
  [[nodiscard]] double singular_exponent() const override {
    double least = INFINITY;
    for (const auto& part : parts_) least = std::min(least, part->singular_exponent());
    return least;
  }
  [[nodiscard]] std::unique_ptr<Convolution> clone() const override { return std::make_unique<Sum>(*this); }

 private:
  std::vector<Owned<Convolution>> parts_;
};

std::unique_ptr<Convolution> power_chain(double order, double factor, bool by_order, std::size_t columns,
                                         const Approximation& approximation, Store& store) {
  const auto link = [&](double of_order, double scale) {
    auto history = of_order == 1 ? running_integral(scale, std::vector<double>(columns), approximation.perturbation)
                                 : power_history({scale, of_order, 0}, approximation.length, approximation.tolerance,
                                                 columns, approximation.ladder);
    return std::make_unique<Power>(of_order, scale, std::move(history), store);
  };
  const double whole = std::ceil(order) - 1;
  // Just above the order 0, the derivative is nearly 1/t, and its parts cancel. A plain integral can take it over.
  constexpr double nearly_none = 0.1;
  if (by_order && whole > 0 && order - whole < nearly_none) {
    return std::make_unique<Chain>(power_chain(1, 1, true, columns, approximation, store),
                                   power_chain(order - 1, factor, false, columns, approximation, store));
  }
  std::unique_ptr<Convolution> chain;
  if (by_order) {
    auto history = power_history({factor, order - whole, 0, true}, approximation.length, approximation.tolerance,
                                 columns, approximation.ladder);
    chain = std::make_unique<LogPower>(order - whole, factor, approximation.length, std::move(history), store);
  } else {
    chain = link(order - whole, factor);
  }
  for (int k = 0; k < whole; ++k) chain = std::make_unique<Chain>(link(1, 1), std::move(chain));
  return chain;
}

KernelProfile profile_of(const std::vector<KernelTerm>& terms, const Approximation& approximation, Store& store) {
  const auto make = [&] { return std::make_shared<KernelProfile>(terms, approximation.length, approximation.variant); };
  const std::array<double, 3> numbers{approximation.length, static_cast<double>(approximation.variant)};
  return *store.get<KernelProfile>({Store::Piece::kernel_profile, numbers, {}, KernelAccess::make(terms)}, make);
}

void add_general(const std::vector<KernelTerm>& terms, std::size_t columns, const Approximation& approximation,
                 Store& store, Sum& sum) {
  struct Prepared {
    GeneralKernel kernel;
    std::vector<KernelFeature> features;
  };
  const double length = approximation.length;
  const auto variant = static_cast<double>(2 * approximation.variant + (approximation.watch_echoes ? 1 : 0));
  const Store::Key key{
      Store::Piece::general_kernel, {length, variant, approximation.tolerance}, {}, KernelAccess::make(terms)};
  const KernelProfile profile = profile_of(terms, approximation, store);
  const auto prepared = store.get<Prepared>(key, [&] {
    return std::make_shared<Prepared>(
        Prepared{{terms, profile, length, approximation.variant, approximation.tolerance},
                 approximation.watch_echoes ? narrow_features(profile, length) : std::vector<KernelFeature>()});
  });
  sum.add(std::make_unique<Profiled>(profile, length, prepared->kernel.history(columns)));
  for (const KernelFeature& feature : prepared->features) sum.add(watch_on(feature, approximation));
}

/// Sorts terms that are neither delayed nor impulses by the cheapest way to carry their past.
std::unique_ptr<Convolution> undelayed(const std::vector<KernelTerm>& terms, std::size_t columns,
                                       const Approximation& approximation, Store& store) {
  // Of plain integrals. A higher power is smooth enough to be a general kernel. A chain interpolates between its links,
  // which needs panels that were made to resolve them.
  const double longest_chain = approximation.any_steps ? 1 : 16;
  auto sum = std::make_unique<Sum>();
  std::vector<KernelTerm> exponentials;
  ExponentialSum<Complex> modes;
  std::vector<KernelTerm> rest;
  for (const KernelTerm& term : terms) {
    const auto* shape = std::get_if<PowerShape>(&term.shape);
    const double factor = term.factor.real();
    if (shape != nullptr && shape->rate.imag() == 0 && factor == 0) continue;
    if (shape != nullptr && shape->rate == 0.0 && shape->order <= longest_chain) {
      sum->add(power_chain(shape->order, factor, false, columns, approximation, store));
    } else if (const auto order = log_power_order(term.shape); order && *order <= longest_chain) {
      sum->add(power_chain(*order, factor, true, columns, approximation, store));
    } else if (shape != nullptr && shape->order == 1) {
      exponentials.push_back(term);
      modes.rates.push_back(shape->rate);
      modes.weights.push_back(term.factor);
    } else if (shape != nullptr && shape->order < 1 && shape->rate.imag() == 0 && shape->rate.real() > 0) {
      auto history = power_history({factor, shape->order, shape->rate.real()}, approximation.length,
                                   approximation.tolerance, columns);
      sum->add(std::make_unique<Profiled>(profile_of({term}, approximation, store), approximation.length,
                                          std::move(history)));
    } else {
      rest.push_back(term);
    }
  }
  if (!exponentials.empty()) {
    auto history = mode_history(std::move(modes), columns, approximation.perturbation);
    sum->add(std::make_unique<Profiled>(profile_of(exponentials, approximation, store), approximation.length,
                                        std::move(history)));
  }
  if (!rest.empty()) add_general(rest, columns, approximation, store, *sum);
  return sum;
}

}  // namespace

std::unique_ptr<Convolution> make_convolution(std::span<const KernelTerm> terms, std::vector<double>& initial,
                                              const Approximation& approximation, Store& store) {
  const std::size_t columns = initial.size();
  const auto* power = terms.size() == 1 && terms[0].delay == 0 ? std::get_if<PowerShape>(&terms[0].shape) : nullptr;
  if (power != nullptr && power->order == 1 && power->rate == 0.0) {
    const double factor = approximation.perturbation.kernel_factor() * terms[0].factor.real();
    auto history =
        running_integral(factor, std::exchange(initial, std::vector<double>(columns)), approximation.perturbation);
    return std::make_unique<Power>(1, factor, std::move(history), store);
  }
  auto sum = std::make_unique<Sum>();
  std::map<double, std::vector<KernelTerm>> by_delay;
  for (const KernelTerm& term : terms) {
    if (term.delay >= approximation.length) continue;
    if (std::holds_alternative<ImpulseShape>(term.shape)) {
      sum->add(impulse(term.factor.real(), term.delay, approximation));
    } else {
      by_delay[term.delay].push_back({term.shape, approximation.perturbation.kernel_factor() * term.factor, 0});
    }
  }
  for (const auto& [delay, parts] : by_delay) {
    Approximation shortened = approximation;
    shortened.length -= delay;
    auto inner = undelayed(parts, columns, shortened, store);
    sum->add(approximation.any_steps ? lagging(std::move(inner), delay)
                                     : delayed(std::move(inner), delay, approximation));
  }
  return sum;
}

}  // namespace sincconv::internal
