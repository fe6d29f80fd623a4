#include "sincconv/internal/kernel_profile.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "kernel/laplace/inversion.hpp"
#include "kernel/profile/piecewise.hpp"
#include "kernel/profile/term_source.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::internal {

namespace {

struct Balance {
  double point_mass = 0;            ///< next to 0, which is far from negligible for 1/log s
  std::optional<double> lost_at{};  ///< the middle of a mass that the pieces lack
};

/// The first lag settles the mass next to 0, and the others verify the whole.
Balance compare_integrals(const Piecewise& pieces, const Sampler& integral, double length) {
  constexpr double verified = 1e-9;
  constexpr double margin = 200;  // over the noise
  const auto moments_to = [&](double lag) {
    KernelMoments moments{};
    pieces.add_moments(0, lag, moments);
    return moments;
  };
  Balance balance;
  std::optional<Sample> first;
  // The foot of a late peak is resolved only as far as it matters beside the peak.
  const double whole = std::max(largest_magnitude(moments_to(length)), std::abs(sample_at(integral, length).value));
  double largest = margin * epsilon / verified * whole;
  const auto lacks_half = [&](double lag, double missing) {
    return !((sample_at(integral, lag).value - moments_to(lag)[0] - balance.point_mass) / missing < 0.5);
  };
  double sound = 1e-15 * length;  // a mass before this lag is as good as at 0
  for (double lag : {1e-3 * length, 0.03 * length, 0.41 * length, length}) {
    const Sample exact = sample_at(integral, lag);
    if (!std::isfinite(exact.value)) continue;
    const KernelMoments moments = moments_to(lag);
    largest = std::max({largest, std::abs(exact.value), largest_magnitude(moments)});
    const double missing = exact.value - moments[0] - balance.point_mass;
    const double allowed =
        first ? verified * largest + margin * (exact.noise + first->noise) : margin * (exact.noise + epsilon * largest);
    if (std::abs(missing) > allowed) {
      if (first || (std::abs(missing) > verified * largest && !lacks_half(sound, missing))) {
        constexpr int halvings = 36;
        for (int k = 0; k < halvings; ++k) {
          const double middle = std::sqrt(sound) * std::sqrt(lag);
          (lacks_half(middle, missing) ? lag : sound) = middle;
        }
        return {0, lag};
      }
      balance.point_mass = missing;
    }
    if (!first) first = exact;
    sound = lag;
  }
  return balance;
}

}  // namespace

struct KernelProfile::Data {
  std::vector<Piecewise> parts;  ///< the transforms, and everything else
  double point_mass = 0;         ///< what a transform holds at lags too short to resolve
  double exponent = std::numeric_limits<double>::infinity();
  bool smooth_at_zero = true;

  void add(ResolvedKernel resolved) {
    const auto vanishes = [](const ProfilePiece& piece) { return piece.coefficients.empty(); };
    if (std::all_of(resolved.pieces.begin(), resolved.pieces.end(), vanishes)) resolved.exponent = exponent;
    exponent = std::min(exponent, resolved.exponent);
    smooth_at_zero = smooth_at_zero && resolved.smooth_at_zero;
    parts.emplace_back(std::move(resolved.pieces));
  }

  // The inverse of F(s)/s is the kernel's integral, by a route that shares no sample with the pieces. Where the two
  // disagree, a peak has slipped between the samples, and the next attempt takes one there.
  void add(const Transform& transform, double length, int variant) {
    constexpr std::size_t most_peaks = 24;
    const Inversion inversion(transform, length, variant);
    const Sampler integral = inversion.integral().sampler();
    for (KernelSource source{.sample = inversion.sampler(), .inverted = true};;) {
      ResolvedKernel resolved = resolve(source, length, variant);
      const Balance balance = compare_integrals(Piecewise(resolved.pieces), integral, length);
      if (!balance.lost_at) {
        point_mass = balance.point_mass;
        return add(std::move(resolved));
      }
      if (source.waypoints.size() == most_peaks) {
        throw KernelError("the kernel's transform could not be inverted reliably near lag " +
                          to_text(*balance.lost_at));
      }
      source.waypoints.push_back(*balance.lost_at);
    }
  }
};

KernelProfile::KernelProfile(std::span<const KernelTerm> terms, double length, int variant) {
  auto data = std::make_shared<Data>();
  if (const auto source = direct_source(terms, length)) data->add(resolve(*source, length, variant));
  if (const auto transform = real_transform(terms)) data->add(*transform, length, variant);
  if (std::isinf(data->exponent)) data->exponent = 1;
  data_ = std::move(data);
}

void KernelProfile::values(std::span<const double> lags, std::span<double> out) const {
  std::fill_n(out.begin(), lags.size(), 0.0);
  for (const Piecewise& part : data_->parts) part.add_values(lags, out);
}

double KernelProfile::integral(double lag) const {
  KernelMoments moments{data_->point_mass};
  for (const Piecewise& part : data_->parts) part.add_moments(0, lag, moments);
  return moments[0];
}

void KernelProfile::quadrature(double first, double width, KernelQuadrature& rule) const {
  KernelMoments moments{};
  for (std::size_t n = 0; first == 0 && n < moments.size(); ++n) moments[n] = data_->point_mass * (n % 2 == 0 ? 1 : -1);
  for (const Piecewise& part : data_->parts) part.add_moments(first, width, moments);
  const GaussRule& gauss = gauss_rule(moments.size());
  rule.positions = gauss.positions;
  rule.weights.resize(gauss.size());
  gauss.weights_for(moments, rule.weights);
}

double KernelProfile::smooth_span(double lag) const {
  double span = std::numeric_limits<double>::infinity();
  for (const Piecewise& part : data_->parts) span = std::min(span, part.smooth_span(lag));
  return span;
}

bool KernelProfile::is_smooth(double from, double to, double width) const {
  const auto smooth = [&](const Piecewise& part) { return part.is_smooth(from, to, width); };
  return std::all_of(data_->parts.begin(), data_->parts.end(), smooth);
}

std::vector<double> KernelProfile::joints() const {
  std::vector<double> lags;
  for (const Piecewise& part : data_->parts) lags.insert(lags.end(), part.starts().begin() + 1, part.starts().end());
  std::sort(lags.begin(), lags.end());
  return lags;
}

double KernelProfile::exponent() const { return data_->exponent; }

bool KernelProfile::smooth_at_zero() const { return data_->smooth_at_zero; }

}  // namespace sincconv::internal
