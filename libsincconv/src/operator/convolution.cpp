#include "operator/convolution.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "base/owned.hpp"
#include "operator/delay.hpp"
#include "operator/direct.hpp"
#include "operator/history/general_history.hpp"
#include "operator/history/mode_history.hpp"
#include "operator/history/power_history.hpp"
#include "operator/history/running_integral.hpp"
#include "operator/lagging.hpp"
#include "sincconv/internal/log_power.hpp"
#include "sincconv/internal/simd.hpp"
#include "sincconv/internal/store.hpp"

namespace sincconv::internal {
namespace {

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
    return power_convolution(of_order, scale, std::move(history), store);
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
    chain = log_power_convolution(order - whole, factor, approximation.length, std::move(history), store);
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
  const auto variant = static_cast<double>(2 * approximation.variant + (approximation.any_steps ? 0 : 1));
  const Store::Key key{
      Store::Piece::general_kernel, {length, variant, approximation.tolerance}, {}, KernelAccess::make(terms)};
  const KernelProfile profile = profile_of(terms, approximation, store);
  const auto prepared = store.get<Prepared>(key, [&] {
    return std::make_shared<Prepared>(
        Prepared{{terms, profile, length, approximation.variant, approximation.tolerance},
                 approximation.any_steps ? std::vector<KernelFeature>() : narrow_features(profile, length)});
  });
  sum.add(profiled_convolution(profile, length, prepared->kernel.history(columns)));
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
      sum->add(
          profiled_convolution(profile_of({term}, approximation, store), approximation.length, std::move(history)));
    } else {
      rest.push_back(term);
    }
  }
  if (!exponentials.empty()) {
    auto history = mode_history(std::move(modes), columns, approximation.perturbation);
    sum->add(
        profiled_convolution(profile_of(exponentials, approximation, store), approximation.length, std::move(history)));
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
    return power_convolution(1, factor, std::move(history), store);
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
