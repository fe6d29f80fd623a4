#include "kernel_modes.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "not_applicable.hpp"
#include "sincconv/internal/kernel_profile.hpp"

namespace sincconv::baselines {
namespace {

using internal::ExponentialSum;
using internal::KernelTerm;

/// For a kernel like t^(order−1). The lags below δ hold (δ/length)^order of its integral; since a merged mode keeps
/// that integral, it errs only by the part δ/time_scale of it.
double shortest_lag(const KernelAccuracy& accuracy, double order) {
  const double error = accuracy.merging_error;
  const double derived =
      std::max(std::pow(error * accuracy.time_scale / accuracy.length, 1 / (1 + order)), std::pow(error, 1 / order));
  constexpr double least = 1e-100;  // of the length; it keeps the rates and their squares finite
  constexpr double most = 0.1;
  return accuracy.length *
         std::clamp(accuracy.shortest_lag > 0 ? accuracy.shortest_lag / accuracy.length : derived, least, most);
}

/// The modes of t^(order−1)/Γ(order), 0 < order < 1. The fast ones become a single mode with the same integral and the
/// same mean lag, which takes far fewer modes and steps than leaving them out would.
ExponentialSum<double> power_modes(double order, const KernelAccuracy& accuracy) {
  const double lag = shortest_lag(accuracy, order);
  internal::PowerModes modes(order, accuracy.length, accuracy.tolerance);
  modes.reach(std::min(lag, accuracy.length * accuracy.tolerance));  // far enough for the series to be geometric
  const auto& [rates, weights] = modes.sum();
  const auto kept = std::ranges::lower_bound(rates, 1 / lag) - rates.begin();
  const auto tail = [&](auto term) {
    const std::size_t last = rates.size() - 1;
    double sum = term(last) * term(last) / (term(last - 1) - term(last));
    for (auto k = static_cast<std::size_t>(kept); k <= last; ++k) sum += term(k);
    return sum;
  };
  const auto mass = [&sum = modes.sum()](std::size_t k) { return sum.weights[k] / sum.rates[k]; };
  const double integral = tail(mass);
  const double rate = integral / tail([&](std::size_t k) { return mass(k) / modes.sum().rates[k]; });
  ExponentialSum<double> result{{rates.begin(), rates.begin() + kept}, {weights.begin(), weights.begin() + kept}};
  result.rates.push_back(rate);
  result.weights.push_back(integral * rate);
  return result;
}

/// factor·(s + rate)^(−order) as whole powers followed by the fractional one, which so has the smoothest input.
Chain power_chain(double order, double rate, double factor, const KernelAccuracy& accuracy) {
  constexpr double whole_within = 1e-14;  // orders such as 2.3 − 1.3
  const double fraction = std::abs(order - std::round(order)) < whole_within * order ? 0 : order - std::floor(order);
  std::vector<ExponentialSum<double>> sums(static_cast<std::size_t>(std::round(order - fraction)), {{0}, {1}});
  if (fraction > 0) sums.push_back(power_modes(fraction, accuracy));
  for (double& weight : sums.back().weights) weight *= factor;
  Chain chain;
  for (auto& sum : sums) {
    for (double& shifted : sum.rates) shifted += rate;
    chain.emplace_back(std::move(sum));
  }
  return chain;
}

ExponentialSum<Complex> fitted_modes(std::span<const KernelTerm> terms, const KernelAccuracy& accuracy) {
  try {
    const internal::KernelProfile profile(terms, accuracy.length, 0);
    const double lag = shortest_lag(accuracy, std::min(profile.exponent(), 1.0));
    auto sum = internal::fit_exponentials(profile, lag, accuracy.length, accuracy.tolerance);
    if (profile.smooth_at_zero()) return sum;
    // One more mode makes up the integral over the lags that the fit leaves out.
    double missing = profile.integral(lag);
    for (std::size_t k = 0; k < sum.rates.size(); ++k) {
      const Complex x = sum.rates[k] * lag;
      const Complex mean = std::abs(x) < 1e-5 ? 1.0 - x / 2.0 : (1.0 - std::exp(-x)) / x;  // of exp(−rate·t)
      missing -= lag * (sum.weights[k] * mean).real();
    }
    sum.rates.emplace_back(1 / lag);
    sum.weights.emplace_back(missing / lag);
    return sum;
  } catch (const KernelError& error) {
    throw NotApplicable(std::string("a kernel must be a sum of exponentials, but ") + error.what());
  }
}

}  // namespace

std::vector<Chain> kernel_modes(const Kernel& kernel, const KernelAccuracy& accuracy) {
  std::vector<Chain> chains;
  std::vector<KernelTerm> general;
  ExponentialSum<double> real;
  ExponentialSum<Complex> oscillating;
  const auto add_mode = [&](Complex rate, Complex weight) {
    if (rate.imag() == 0) {
      real.rates.push_back(rate.real());
      real.weights.push_back(weight.real());
    } else {
      oscillating.rates.push_back(rate);
      oscillating.weights.push_back(weight);
    }
  };
  for (const KernelTerm& term : internal::KernelAccess::terms(kernel)) {
    const auto* power = std::get_if<internal::PowerShape>(&term.shape);
    if (term.delay > 0 || std::holds_alternative<internal::ImpulseShape>(term.shape)) {
      throw NotApplicable("a delay or an impulse in a kernel is no sum of exponentials, and SUNDIALS has neither");
    }
    if (power != nullptr && power->order == 1) {
      add_mode(power->rate, term.factor);
    } else if (power == nullptr || power->rate.imag() != 0) {
      general.push_back(term);
    } else if (term.factor.real() != 0) {
      chains.push_back(power_chain(power->order, power->rate.real(), term.factor.real(), accuracy));
    }
  }
  if (!general.empty()) {
    const auto fitted = fitted_modes(general, accuracy);
    for (std::size_t k = 0; k < fitted.rates.size(); ++k) add_mode(fitted.rates[k], fitted.weights[k]);
  }
  if (!real.rates.empty()) chains.emplace_back().emplace_back(std::move(real));
  if (!oscillating.rates.empty()) chains.emplace_back().emplace_back(std::move(oscillating));
  return chains;
}

}  // namespace sincconv::baselines
