#include "kernel/laplace/hidden_delay.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "kernel/profile/sampling.hpp"

namespace sincconv::internal {
namespace {

Complex value_at(const Transform& transform, Complex s) {
  Complex value;
  transform.evaluate({&s, 1}, {&value, 1});
  return value;
}

/// The rate of decay along the real axis, if that is steady where F underflows.
double steady_decay(const Transform& transform, double length) {
  constexpr double ratio = 2;
  constexpr double steady = 0.03;
  constexpr int doublings = 50;
  std::array<double, 2> rates{};
  double s = 1.0731 / length;
  double size = std::abs(value_at(transform, s));
  for (int k = 0; k < doublings; ++k, s *= ratio) {
    const double next = std::abs(value_at(transform, ratio * s));
    if (!(next > least_trusted_value)) return std::abs(rates[1] - rates[0]) < steady * rates[1] ? rates[1] : 0;
    rates = {rates[1], std::log(std::exchange(size, next) / next) / ((ratio - 1) * s)};
  }
  return 0;
}

}  // namespace

// Up a vertical line the phase falls by τ for each unit of frequency. Each octave fixes the count of turns in the next.
double hidden_delay(const Transform& transform, double length) {
  constexpr double first_phase = 20;
  constexpr double last_phase = 1e13;  // its rounding is still a small angle
  constexpr double settled = 0.1;
  double delay = steady_decay(transform, length);
  if (delay == 0) return 0;
  const double abscissa = 10 / delay;
  double turn = 0;
  for (double frequency = std::ldexp(1.0, std::ilogb(first_phase / delay)); frequency * delay < last_phase;) {
    const Complex low = value_at(transform, {abscissa, frequency});
    const Complex high = value_at(transform, {abscissa, 2 * frequency});
    if (!(std::abs(high) > least_trusted_value)) return 0;
    turn = std::arg(high / low * std::polar(1.0, delay * frequency));
    delay -= turn / frequency;
    frequency *= 2;
    if (!(delay > 0)) return 0;
  }
  return std::abs(turn) < settled ? delay : 0;
}

Transform without_delay(std::shared_ptr<const Transform> transform, double delay) {
  const bool real = transform->real;
  return {[delay, transform = std::move(transform)](std::span<const Complex> s, std::span<Complex> values) {
            transform->evaluate(s, values);
            for (std::size_t i = 0; i < s.size(); ++i) {
              const bool lost = std::abs(values[i].real()) + std::abs(values[i].imag()) < least_trusted_value;
              values[i] *= lost ? std::numeric_limits<double>::quiet_NaN() : std::exp(delay * s[i]);
            }
          },
          real};
}

}  // namespace sincconv::internal
