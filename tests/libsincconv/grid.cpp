#include "sincconv/grid.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "libsincconv/grid_error.hpp"

using sincconv::Complex;
using sincconv::Grid;
using std::numbers::pi;

namespace {

double root(double t) { return std::sqrt(t); }
double root_integral(double t) { return 2.0 / 3 * t * std::sqrt(t); }

double integration_error(const Grid& grid) {
  return error_between_nodes(grid, grid.integration_matrix() * grid.sample(root), root_integral);
}

/// Gelfand's formula, ‖Aᵏ‖^(1/k) for k = 2¹¹.
double spectral_radius(Eigen::MatrixXd power) {
  double radius = 1;
  for (int k = 0; k < 12; ++k) {
    radius *= std::pow(power.norm(), std::ldexp(1.0, -k));
    power.normalize();
    power = power * power;
  }
  return radius;
}

}  // namespace

TEST_CASE("the nodes are those of the SE and DE maps") {
  const Grid se = Grid::se({1, 3}, 10, 3.0);
  const Grid de = Grid::de({1, 3}, 10, 1.5);
  REQUIRE(se.size() == 21);
  REQUIRE(de.size() == 21);
  for (std::size_t k = 0; k < 21; ++k) {
    const double j = static_cast<double>(k) - 10;
    CHECK(std::abs(se.nodes()[k] - 2 - std::tanh(j * std::sqrt(0.3 * pi) / 2)) < 1e-15);
    CHECK(std::abs(de.nodes()[k] - 2 - std::tanh(pi / 2 * std::sinh(j * std::log(30.0) / 10))) < 1e-15);
  }
}

TEST_CASE("unequal exponents save nodes at the smoother end and lose no accuracy") {
  const auto f = [](double t) { return std::pow(t, 0.25); };
  const auto error = [&](const Grid& grid) { return error_between_nodes(grid, grid.sample(f), f); };
  const Grid se = Grid::se({0, 1}, 80, 3.14, {0.25, 1});
  CHECK(se.size() == 80 + 1 + 20);
  CHECK(error(se) < 2 * error(Grid::se({0, 1}, 80, 3.14, {0.25, 0.25})));
  const Grid de = Grid::de({0, 1}, 30, 1.57, {0.25, 1});
  CHECK(de.size() == 30 + 1 + 30 - 7);  // ⌊log 4/h⌋ = 7
  CHECK(error(de) < 2 * error(Grid::de({0, 1}, 30, 1.57, {0.25, 0.25})));
}

TEST_CASE("the basis is cardinal") {
  for (Eigen::Index i = 0; i < 13; ++i) {
    // The nearer end is 0, so that the node's time is exact.
    const Grid grid = Grid::se(i < 6 ? sincconv::Interval{0, 2} : sincconv::Interval{-2, 0}, 6);
    CHECK((grid.basis(grid.nodes().data()[i]) - Eigen::RowVectorXd::Unit(13, i)).norm() < 1e-14);
  }
}

TEST_CASE("a grid for a tolerance meets it, up to and including the ends") {
  for (const double tolerance : {1e-3, 1e-6, 1e-10, 1e-13}) {
    const Grid grid = Grid::for_tolerance({0, 2}, tolerance);
    const auto f = [](double t) { return 1 + std::cbrt(t) * std::exp(-t) - std::sqrt(2 - t); };
    const auto values = grid.sample([](double t, double rest) { return 1 + std::cbrt(t) * std::exp(-t) - root(rest); });
    CAPTURE(tolerance);
    CHECK(error_between_nodes(grid, values, f) < tolerance);
  }
}

TEST_CASE("distances to the ends stay exact far from the origin") {
  const Grid grid = Grid::for_tolerance({1000, 1016}, 1e-13);
  const auto arcsine = grid.sample([](double left, double right) { return 1 / std::sqrt(left * right); });
  CHECK(std::abs(grid.integrate(arcsine, 1016) - pi) < 1e-13);
  CHECK(std::abs(grid.integrate(arcsine, 1004) - pi / 3) < 1e-13);
  CHECK(grid.integrate(arcsine, 1000) == 0);
}

TEST_CASE("complex values are sampled, interpolated and integrated") {
  const Grid grid = Grid::for_tolerance({0, 1}, 1e-13);
  const Eigen::VectorXcd wave = grid.sample([](double t) { return std::polar(1.0, t); });
  CHECK(std::abs(grid.interpolate(wave, 0.3) - std::polar(1.0, 0.3)) < 1e-13);
  CHECK(std::abs(grid.integrate(wave, 0.3) - (std::polar(1.0, 0.3) - 1.0) / Complex(0, 1)) < 1e-13);
}

TEST_CASE("the integration matrix holds the sine integral") {
  const Grid grid = Grid::se({0, 1}, 5);
  const Eigen::VectorXd column = grid.integration_matrix().col(0) / grid.weights()[0];
  CHECK(column[0] == 0.5);
  CHECK(std::abs(column[1] - 0.5 - 1.8519370519824662 / pi) < 3e-16);  // Si(π), the Wilbraham–Gibbs constant
  CHECK(std::abs(column[2] - 0.5 - 1.4181515761326284 / pi) < 3e-16);  // Si(2π)
}

TEST_CASE("both forms of indefinite integration converge at the rates of the theory") {
  // The theorems leave a constant open. It must hold steady while the error falls by nine decades.
  for (const bool de : {false, true}) {
    std::vector<double> constants;
    for (const int n : de ? std::vector{5, 10, 20, 30} : std::vector{5, 20, 40, 80}) {
      const Grid grid = de ? Grid::de({0, 2}, n) : Grid::se({0, 2}, n);
      const double rate = std::exp(de ? -pi * 1.57 * n / std::log(2 * 1.57 * n) : -std::sqrt(pi * 3.14 * n));
      double original = 0;
      for (const double t : {0.01, 0.77, 1.5, 2.0}) {
        original += std::abs(grid.integrate(grid.sample(root), t) - root_integral(t));
      }
      constants.insert(constants.end(), {integration_error(grid) / rate, original / rate});
    }
    CAPTURE(de);
    CHECK(std::ranges::max(constants) < 1000);
    CHECK(std::ranges::max(constants) < 30 * std::ranges::min(constants));
  }
}

TEST_CASE("the spectrum of the integration matrix shrinks as n grows") {
  for (const bool de : {false, true}) {
    double previous = 2;
    for (const int n : {4, 8, 16, 32}) {
      const double radius = spectral_radius((de ? Grid::de({0, 2}, n) : Grid::se({0, 2}, n)).integration_matrix());
      CHECK(radius < 0.85 * previous);
      previous = radius;
    }
  }
}

TEST_CASE("a grid refuses misuse with the value and the constraint") {
  CHECK_THROWS_WITH_AS(Grid::de({0, 1}, 0), "n is 0, but must be at least 1", std::invalid_argument);
  CHECK_THROWS_AS(Grid::de({0, 1}, 10, 2.0), std::invalid_argument);
  CHECK_THROWS_AS(Grid::se({1, 1}, 10), std::invalid_argument);
  CHECK_THROWS_AS(Grid::se({0, 1}, 10, 3.0, {0, 1}), std::invalid_argument);
  CHECK_THROWS_AS(Grid::for_tolerance({0, INFINITY}, 1e-6), std::invalid_argument);
  CHECK_THROWS_AS(Grid::for_tolerance({0, 1}, 2), std::invalid_argument);
  CHECK_THROWS_AS(Grid::for_tolerance({0, 1}, 1e-10, {0.02, 1}), std::invalid_argument);
  const Grid grid = Grid::de({0, 1}, 10);
  CHECK_THROWS_AS((void)grid.interpolate(grid.sample(root), 1.0000001), std::out_of_range);
  CHECK_THROWS_AS((void)grid.interpolate(grid.sample(root), NAN), std::out_of_range);
  CHECK_THROWS_AS((void)grid.interpolate(Eigen::VectorXd(3), 0.5), std::invalid_argument);
}
