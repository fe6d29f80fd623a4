#include "kernel/profile/witnesses.hpp"

#include <algorithm>
#include <cmath>

namespace sincconv::internal {

void Witnesses::add(std::span<const Sample> samples) {
  const auto earlier = [](const Sample& a, const Sample& b) { return a.x < b.x; };
  const auto known = static_cast<std::ptrdiff_t>(samples_.size());
  std::copy_if(samples.begin(), samples.end(), std::back_inserter(samples_),
               [](const Sample& sample) { return std::isfinite(sample.value); });
  std::sort(samples_.begin() + known, samples_.end(), earlier);
  std::inplace_merge(samples_.begin(), samples_.begin() + known, samples_.end(), earlier);
  weigh();
}

void Witnesses::dismiss(double from, double to) {
  std::erase_if(samples_, [&](const Sample& sample) { return sample.x > from && sample.x < to; });
  weigh();
}

double Witnesses::discount(double gap) const {
  constexpr double largest_growth = 700;  // exp overflows beyond it
  return std::exp(-largest_growth * gap / length_);
}

void Witnesses::weigh() {
  masses_.assign(samples_.size(), 0);
  later_masses_.assign(samples_.size(), 0);
  for (std::size_t i = 1; i < samples_.size(); ++i) {
    const double least = std::min(std::abs(samples_[i - 1].value), std::abs(samples_[i].value));
    later_masses_[i - 1] = least * (samples_[i].x - samples_[i - 1].x);
    masses_[i] = masses_[i - 1] + later_masses_[i - 1];
  }
  for (std::size_t i = samples_.size(); i-- > 1;) {
    later_masses_[i - 1] = (later_masses_[i - 1] + later_masses_[i]) * discount(samples_[i].x - samples_[i - 1].x);
  }
}

std::span<const Sample> Witnesses::between(double from, double to) const {
  const auto first = std::partition_point(samples_.begin(), samples_.end(), [&](auto& s) { return s.x <= from; });
  return {first, std::partition_point(first, samples_.end(), [&](auto& s) { return s.x < to; })};
}

double Witnesses::mass(double lag) const {
  const std::size_t before = between(-1, lag).size();
  return before == 0 ? 0 : masses_[before - 1];
}

double Witnesses::later_mass(double lag) const {
  const std::size_t next = between(-1, lag).size();
  return next == samples_.size() ? 0 : later_masses_[next] * discount(samples_[next].x - lag);
}

namespace {

/// Whether f is that noisy at x. A very narrow peak looks so too, but leaves no trace further into the piece. Noise
/// goes on there, or falls off as a power of the distance if it comes from a 0/0 at x.
bool is_noise(double error, const ProfilePiece& piece, double x, const Sampler& f) {
  constexpr double margin = 10;      // over the scatter of two measurements
  constexpr double steepest = 1e48;  // the fourth power, from the rounding of x to the first step
  const double distance = piece.approach.distance(x);
  const double scale = std::min(distance, piece.far - piece.near);
  if (!(error <= measured_noise(f, x, scale))) return false;
  const double inwards = distance < (piece.near + piece.far) / 2 ? scale : -scale;
  const auto noise_at = [&](double step) {
    return measured_noise(f, piece.approach.at(distance + step * inwards), scale);
  };
  const double beside = noise_at(1e-4);
  if (error <= margin * beside) return true;
  const double rounding = epsilon * largest_magnitude(piece.coefficients) * piece.envelope(distance);
  return error <= steepest * beside && beside > margin * std::max(noise_at(0.1), rounding);
}

}  // namespace

bool agrees(const ProfilePiece& piece, double allowance, std::span<const Sample> samples, const Sampler& f) {
  constexpr double lebesgue = 10;  // how much interpolation at Gauss nodes can magnify errors
  std::vector<double> fitted(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) fitted[i] = piece.approach.distance(samples[i].x);
  piece.values(fitted, fitted);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const auto& [x, value, noise] = samples[i];
    const double distance = piece.approach.distance(x);
    double excess = std::abs(fitted[i] - value) / lebesgue - noise - least_trusted_value;
    if (excess <= epsilon * std::abs(value)) continue;
    excess -= allowance * piece.envelope(distance);
    // The power itself is rounded, which shows far down.
    if (excess > 0 && piece.power != 0) excess -= epsilon * std::abs(value * std::log(distance / piece.far));
    if (!(excess <= 0 || is_noise(excess, piece, x, f))) return false;
  }
  return true;
}

}  // namespace sincconv::internal
