#include "panel/stenger/contour.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <numbers>

namespace sincconv::internal {
namespace {

using std::numbers::pi;
using Function = std::function<Complex(Complex)>;

/// Halfway between the spectrum, which reaches the imaginary axis, and the cut that F usually has on the negative one.
constexpr double ray_angle = 3 * pi / 4;
constexpr double ray_clearance = pi / 4;

/// −log of the error that the quadrature aims at, relative to the largest F.
constexpr double full_depth = 36;

constexpr unsigned gauss_points = 20;

/// The longest Gauss panel that errs by exp(−depth) when the nearest singularity is `clearance` from its middle.
double panel_length(double clearance, double depth) {
  return 2 * clearance / std::sinh(std::max(depth, full_depth / 4) / (2 * gauss_points));
}

/// Appends the path that is straight in log z between the two given logarithms: an arc or a ray.
void add_path(const Function& f, Complex from, Complex to, double longest_panel, Contour& contour) {
  using Rule = boost::math::quadrature::gauss<double, gauss_points>;
  const int panels = static_cast<int>(std::ceil(std::abs(to - from) / longest_panel));
  const Complex half = (to - from) / (2.0 * panels);
  for (int panel = 0; panel < panels; ++panel) {
    for (std::size_t q = 0; q < gauss_points; ++q) {
      const double offset = q % 2 == 0 ? Rule::abscissa()[q / 2] : -Rule::abscissa()[q / 2];
      const Complex z = std::exp(from + half * (2 * panel + 1 + offset));
      contour.push_back({z, f(z) * half * Rule::weights()[q / 2] / Complex(0, pi)});
    }
  }
}

Contour circle(const Function& f, double radius, double clearance) {
  // The resolvent varies like exp(1/z), whose Laurent series needs about e/radius terms before it starts to fall.
  const int count = static_cast<int>(std::ceil((full_depth / clearance + std::numbers::e / radius) / 2));
  Contour contour;
  for (int k = 0; k < count; ++k) {
    const Complex z = std::polar(radius, pi * (k + 0.5) / count);
    contour.push_back({z, f(z) / static_cast<double>(count)});
  }
  return contour;
}

Contour keyhole(const Function& f, double radius, double clearance, double innermost) {
  Contour contour;
  Complex corner(std::log(radius), ray_angle);
  add_path(f, corner.real(), corner, panel_length(clearance, full_depth), contour);
  double largest = 0;
  for (const ContourPoint& point : contour) largest = std::max(largest, std::abs(f(point.z)));
  // Panels lengthen as F falls, and the ray ends where F no longer counts or has passed the whole spectrum.
  while (corner.real() > std::log(innermost)) {
    const double size = std::max(std::abs(f(std::exp(corner))), std::abs(f(std::exp(corner - 1.0))));
    const double depth = full_depth + std::log(size / largest);
    if (!(depth > 0)) return contour;
    const double length = panel_length(ray_clearance, std::min(depth, full_depth));
    add_path(f, corner, corner - length, 2 * length, contour);
    corner -= length;
  }
  add_path(f, corner, corner.real(), panel_length(1, full_depth), contour);
  return contour;
}

bool reproduces(const Function& f, const Contour& contour, const SpectralBounds& spectrum) {
  constexpr double allowed = 2e-14;  // relative to the sum of the terms' moduli: a hundred roundings
  for (const double fraction : {1.0, 0.2, 1e-2, 1e-4}) {
    for (const double angle : {0.0, 0.2 * pi, 0.45 * pi}) {
      const Complex inside = std::polar(std::max(fraction * spectrum.largest, spectrum.smallest), angle);
      Complex sum = 0;
      double magnitude = 0;
      for (const auto& [z, coefficient] : contour) {
        const Complex upper = coefficient * inside / (z - inside);
        sum += (upper + std::conj(coefficient) * inside / (std::conj(z) - inside)) / 2.0;
        magnitude += std::max(std::abs(upper), std::abs(coefficient));
      }
      if (!(std::abs(sum - f(inside)) <= allowed * magnitude) || !std::isfinite(magnitude)) return false;
    }
  }
  return true;
}

std::optional<Contour> contour_of_radius(const Function& f, const SpectralBounds& spectrum, double radius) {
  constexpr double finest = 0.015;  // clearance; the cost grows with its inverse
  constexpr double spare = 0.8;     // a contour that only just passes would cost a digit
  const double gap = std::min(std::log(radius / spectrum.largest), ray_clearance);
  for (const bool closed : {true, false}) {
    const auto make = [&](double clearance) {
      return closed ? circle(f, radius, clearance) : keyhole(f, radius, clearance, spectrum.smallest / 4);
    };
    // The singularities of F may be nearer than the spectrum is: refining tells that from their being inside.
    for (double clearance = gap; clearance > std::max(gap / 5, finest); clearance /= 2) {
      if (reproduces(f, make(clearance), spectrum)) return make(spare * clearance);
    }
  }
  return std::nullopt;
}

/// Σ |coefficient|·‖A(z − A)⁻¹‖, to which the rounding error is proportional. The resolvent grows like exp(Re 1/z).
double amplification(const Contour& contour) {
  double sum = 0;
  for (const auto& [z, coefficient] : contour) sum += std::abs(coefficient) * std::exp(std::max(0.0, (1.0 / z).real()));
  return sum;
}

}  // namespace

std::optional<Contour> find_contour(const Function& f, const SpectralBounds& spectrum) {
  constexpr double shrink = 0.85;
  constexpr double least_gap = 1.04;      // between the spectrum and the contour, as a ratio of radii
  constexpr double worthwhile_gain = 10;  // in rounding error, for which a smaller contour is preferred
  std::optional<Contour> best;
  // A large radius keeps the resolvent small, but F may be huge there, as for a power of high order.
  for (double radius = std::max(0.5, 2 * spectrum.largest); radius > least_gap * spectrum.largest; radius *= shrink) {
    std::optional<Contour> found = contour_of_radius(f, spectrum, radius);
    if (!found) continue;
    if (best && amplification(*found) > amplification(*best)) break;
    if (!best || amplification(*found) * worthwhile_gain < amplification(*best)) best = std::move(found);
  }
  return best;
}

}  // namespace sincconv::internal
