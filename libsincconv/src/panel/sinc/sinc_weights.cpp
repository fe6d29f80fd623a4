#include "sincconv/internal/sinc_weights.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "panel/stenger/stenger_weights.hpp"
#include "sincconv/internal/kernel_profile.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {
namespace {

using std::numbers::pi;

/// Adds the product weights of undelayed `terms`, shifted by `delay`: each row is then that of an earlier point.
void add_product_weights(const SincNodes& nodes, double length, std::span<const KernelTerm> terms, double delay,
                         std::span<double> out) {
  const double shift = delay / length;
  const auto first = static_cast<std::size_t>(std::ranges::lower_bound(nodes.left(), shift) - nodes.left().begin());
  const std::size_t rows = nodes.size() - first;
  if (rows == 0 || shift >= 1) return;
  std::vector<double> left(rows);
  std::vector<double> right(rows);
  for (std::size_t i = 0; i < rows; ++i) {
    left[i] = nodes.left()[first + i] - shift;
    right[i] = nodes.right()[first + i] + shift;
  }
  std::vector<double> part(rows * nodes.size());
  const auto add = [&](double factor) {
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      for (std::size_t i = 0; i < rows; ++i) out[first + i + j * nodes.size()] += factor * part[i + j * rows];
    }
  };
  std::vector<KernelTerm> general;
  for (const KernelTerm& term : terms) {
    const auto* power = std::get_if<PowerShape>(&term.shape);
    if (std::holds_alternative<ImpulseShape>(term.shape)) {
      nodes.basis(left, right, part);
      add(term.factor.real());
    } else if (power != nullptr && power->rate == 0.0) {
      nodes.power_weights_at(power->order, left, right, part);
      add(term.factor.real() * std::pow(length, power->order));
    } else {
      general.push_back(term);
    }
  }
  if (general.empty()) return;
  // The longest lag as the rows compute it, which rounding can put beyond length − delay.
  const double longest = std::min(std::max(length - delay, length * left.back()), length);
  nodes.product_weights_at(KernelProfile(general, longest, 0), length, left, right, part);
  add(1);
}

}  // namespace

SincNodes paper_nodes(Map map, int n, double d, double left_exponent, double right_exponent) {
  const bool de = map == Map::de;
  if (d == 0) d = de ? 1.57 : 3.14;
  require(n >= 1, "n", n, "at least 1");
  require(d > 0 && d <= (de ? pi / 2 : pi), "d", d, de ? "above 0 and at most pi/2" : "above 0 and at most pi");
  require(left_exponent > 0, "the exponent at the start", left_exponent, "positive");
  require(right_exponent > 0, "the exponent at the end", right_exponent, "positive");
  const double least = std::min({left_exponent, right_exponent, 1.0});
  require(!de || 2 * d * n > least, "n", n, "large enough that 2dn exceeds the smaller exponent");
  const double step = de ? std::log(2 * d * n / least) / n : std::sqrt(pi * d / (least * n));
  const auto count = [&](double exponent) {
    const double ratio = std::min(exponent, 1.0) / least;
    return std::max(1, static_cast<int>(de ? n - std::floor(std::log(ratio) / step) : std::ceil(n / ratio)));
  };
  return {map, step, count(left_exponent), count(right_exponent)};
}

void sinc_weights(const SincNodes& nodes, double length, const Kernel& kernel, Weights weights, std::span<double> out) {
  std::map<double, std::vector<KernelTerm>> by_delay;
  for (const KernelTerm& term : KernelAccess::terms(kernel)) by_delay[term.delay].push_back({term.shape, term.factor});
  std::ranges::fill(out, 0.0);
  for (const auto& [delay, terms] : by_delay) {
    (weights == Weights::product ? add_product_weights : add_stenger_weights)(nodes, length, terms, delay, out);
  }
  if (!std::ranges::all_of(out, [](double weight) { return std::isfinite(weight); })) {
    throw KernelError("the kernel's weights overflow on an interval of length " + to_text(length));
  }
}

}  // namespace sincconv::internal
