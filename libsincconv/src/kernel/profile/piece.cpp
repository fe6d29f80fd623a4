#include "kernel/profile/piece.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace sincconv::internal {

bool ProfilePiece::is_polynomial() const { return !logarithmic && power >= 0 && power == std::floor(power); }

double ProfilePiece::envelope(double distance) const {
  if (power == 0) return 1;
  const double ratio = std::max(distance / far, std::numeric_limits<double>::min());
  if (power == 1) return ratio;
  return power == -0.5 ? 1 / std::sqrt(ratio) : std::pow(ratio, power);
}

double ProfilePiece::distance_at(double position) const {
  return logarithmic ? far * std::exp((position - 1) * std::log(far / near)) : near + (far - near) * position;
}

void ProfilePiece::values(std::span<const double> distances, std::span<double> out) const {
  if (!logarithmic && power == 0) {
    const double stretch = 2 / (far - near);
    for (std::size_t i = 0; i < distances.size(); ++i) out[i] = (distances[i] - near) * stretch - 1;
    legendre_series(coefficients, out.first(distances.size()), out);
    return;
  }
  const double stretch = 2 / (logarithmic ? std::log(far / near) : far);
  std::array<double, max_gauss_points> x;
  for (std::size_t first = 0; first < distances.size(); first += x.size()) {
    const std::size_t count = std::min(x.size(), distances.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      const double distance = distances[first + i];
      const double log = logarithmic ? std::log(distance / far) : 0;
      x[i] = logarithmic ? 1 + log * stretch : distance * stretch - 1;
      out[first + i] = logarithmic ? std::exp(power * log) : envelope(distance);
    }
    legendre_series(coefficients, {x.data(), count}, x);
    for (std::size_t i = 0; i < count; ++i) out[first + i] *= x[i];
  }
}

double ProfilePiece::smooth_span(double lag) const {
  constexpr double margin = 0.85;  // for a range that straddles two pieces
  if (coefficients.empty()) return std::numeric_limits<double>::infinity();
  const double steepness = 1 + std::max(std::abs(power) - 1, 0.0) / 4;
  if (is_polynomial()) return margin * (far - near) / steepness;
  const double nearest = approach.side > 0 ? approach.distance(lag) : near / 2;
  return margin * std::min(far - near, nearest) / steepness;
}

}  // namespace sincconv::internal
