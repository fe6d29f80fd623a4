// Samples of a function that is known only up to rounding noise, and the polynomials through them.
#pragma once

#include <array>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "sincconv/internal/legendre.hpp"

namespace sincconv::internal {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// Values below this may have passed through an underflow.
constexpr double least_trusted_value = 1e-280;

/// Relative noise at which a function stops being usable. Cancellation grows gradually, and must be caught before it
/// turns the function into a staircase whose steps look clean.
constexpr double unusable_noise = 3e-9;

/// Gives values at many points, and the size of the rounding errors that it knows them to have.
using Sampler = std::function<void(std::span<const double> x, std::span<double> values, std::span<double> noise)>;

struct Sample {
  double x = 0;
  double value = 0;
  double noise = 0;
};

Sample sample_at(const Sampler& f, double x);

/// The noise near x that the sampler does not know of, such as the cancellation in (1 − exp(−x))/x. It is read off
/// high differences over a cluster of points, which is tiny beside the `scale` on which the function may vary.
double measured_noise(const Sampler& f, double x, double scale);

/// Samples at the nodes of a Gauss rule, and their Legendre series.
class Interpolant {
 public:
  using Values = std::array<double, max_gauss_points>;

  explicit Interpolant(const GaussRule& rule) : rule_(rule) {}

  Values x{};  ///< where the samples were taken

  /// Samples f at x. Returns the first point at which it is not finite, or nullptr.
  const double* sample(const Sampler& f);

  /// Takes the samples relative to the given factors from now on.
  void divide(const Values& factors);

  /// Whether the series has converged, to rounding, to the noise of f, or to the absolute `floor`. Measuring the
  /// noise costs four times the samples, so a series that levels off below the share `plausible` is taken to show it.
  bool converges(const Sampler& f, double floor, double plausible = 0);

  [[nodiscard]] std::span<const double> values() const { return {values_.data(), rule_.size()}; }
  [[nodiscard]] std::span<const double> noise() const { return {noise_.data(), rule_.size()}; }
  [[nodiscard]] double scale() const { return scale_; }          ///< the largest magnitude
  [[nodiscard]] double tail() const { return tail_; }            ///< the size of the last coefficients
  [[nodiscard]] double allowance() const { return allowance_; }  ///< how large converges() let them be

  /// The series without the trailing terms that are only noise.
  [[nodiscard]] std::vector<double> series() const;

 private:
  [[nodiscard]] double noise_in_tail() const;
  void measure_noise(const Sampler& f);

  const GaussRule& rule_;
  Values values_{};
  Values noise_{};
  Values factors_{};
  Values coefficients_{};
  double scale_ = 0;
  double tail_ = 0;
  double allowance_ = 0;
};

double largest_magnitude(std::span<const double> values);

}  // namespace sincconv::internal
