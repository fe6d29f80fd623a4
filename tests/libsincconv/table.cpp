#include "sincconv/table.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <stdexcept>

using sincconv::Interpolation;
using sincconv::Table;

TEST_CASE("a table interpolates linearly or holds its values") {
  const Table linear({0, 1, 3}, {2, 4, 0});
  CHECK(linear(0.25) == 2.5);
  CHECK(linear(2.5) == 1);
  CHECK(linear(3) == 0);
  const Table held({0, 1, 3}, {2, 4, 0}, Interpolation::hold);
  CHECK(held(0.999) == 2);
  CHECK(held(1) == 4);
  CHECK(held(3) == 0);
}

TEST_CASE("a cubic table reproduces every polynomial that its rows determine, up to cubics") {
  const std::vector<double> all{-1, -0.9, 0.2, 0.5, 1.7, 1.75, 3};
  for (std::ptrdiff_t rows = 2; rows <= 7; ++rows) {
    const auto exact = [&](double t) { return 1 + t * (2 + t * ((rows > 2 ? -3 : 0) + t * (rows > 3 ? 0.5 : 0))); };
    const std::vector<double> times(all.begin(), all.begin() + rows);
    std::vector<double> values;
    values.reserve(times.size());
    for (const double t : times) values.push_back(exact(t));
    const Table table(times, values, Interpolation::cubic);
    for (int k = 0; k < 40; ++k) {
      const double t = times.front() + (times.back() - times.front()) * k / 40;
      CHECK(std::abs(table(t) - exact(t)) < 1e-13);
    }
  }
}

TEST_CASE("a cubic table keeps its accuracy where the spacing of its rows changes by many decades") {
  const auto exact = [](double t) { return 0.1 * t * t * (t + 3.7); };
  const std::vector<std::vector<double>> spacings = {{-1.3, 0, 1e-12, 0.7, 2.1},
                                                     {-1.3, -0.6, 0, 1e-12, 2.1},
                                                     {-1.3, 0, 1e-12, 2.1},
                                                     {-1.3, -0.6, 0.1, 0.7, 1.1, 1.1e7}};
  for (const auto& times : spacings) {
    std::vector<double> values;
    values.reserve(times.size());
    for (const double t : times) values.push_back(exact(t));
    const Table table(times, values, Interpolation::cubic);
    for (const double t : {-1.0, -0.3, 0.4, 0.9, 2.0}) CHECK(std::abs(table(t) - exact(t)) < 1e-13);
  }
}

TEST_CASE("a repeated time is a jump") {
  const Table linear({0, 0, 1, 1, 1, 3, 3}, {7, 2, 4, 9, -1, 3, 5});
  CHECK(linear.has_jumps());
  CHECK(linear.times().size() == 3);
  CHECK(std::array{linear.before(0), linear(0), linear(0.5), linear.before(1)} == std::array<double, 4>{7, 2, 3, 4});
  CHECK(std::array{linear(1), linear.before(2), linear.before(3), linear(3)} == std::array<double, 4>{-1, 1, 3, 5});
  CHECK_FALSE(Table({0, 1, 1, 2}, {0, 3, 3, 1}).has_jumps());

  const Table parabolas({0, 1, 2, 2, 3, 4}, {0, 1, 4, -4, -9, -16}, Interpolation::cubic);
  CHECK(std::abs(parabolas(1.5) - 2.25) < 1e-14);
  CHECK(std::abs(parabolas(2.5) + 6.25) < 1e-14);
}

TEST_CASE("a table refuses broken rows and never extrapolates") {
  CHECK_THROWS_AS(Table({0}, {1}), std::invalid_argument);
  CHECK_THROWS_AS(Table({0, 1}, {1}), std::invalid_argument);
  CHECK_THROWS_AS(Table({1, 1, 1}, {1, 2, 3}), std::invalid_argument);
  CHECK_THROWS_AS(Table({0, 1}, {1, NAN}), std::invalid_argument);
  const Table table({0, 1}, {1, 2});
  CHECK_THROWS_AS(table(1.001), std::out_of_range);
  CHECK_THROWS_AS(table(NAN), std::out_of_range);
  CHECK_THROWS_AS((void)table.piece(1), std::out_of_range);
}
