// Systems too large for one dense matrix a panel.
#include <new>
#include <numbers>

#include "support.hpp"

namespace {

using namespace sincconv;
using namespace support;

double exact(std::size_t i, double t) { return (1 + std::sin(static_cast<double>(i))) * (1 + t * std::sqrt(t)) + 1; }

/// D^α yᵢ = source + coupling·Σ (eⱼ − eᵢ) − (yᵢ³ − exactᵢ³) over the neighbours j, where e = y − exact.
FractionalOde network(std::size_t size, const std::vector<std::size_t>& strides, const std::vector<double>& orders,
                      double coupling) {
  FractionalOde ode{.interval = {0, 2}};
  for (std::size_t i = 0; i < size; ++i) {
    ode.orders.push_back(orders[i % orders.size()]);
    ode.initial.push_back(exact(i, 0));
    ode.sparsity.push_back({i, i});
  }
  for (const std::size_t stride : strides) {
    for (std::size_t i = stride; i < size; ++i)
      ode.sparsity.insert(ode.sparsity.end(), {{i, i - stride}, {i - stride, i}});
  }
  ode.rhs = [=, orders = ode.orders, links = ode.sparsity](double t, In y, Out f) {
    std::vector<double> errors(size);
    for (std::size_t i = 0; i < size; ++i) {
      const double u = exact(i, t);
      const double source = std::tgamma(2.5) / std::tgamma(2.5 - orders[i]) * std::pow(t, 1.5 - orders[i]);
      errors[i] = y[i] - u;
      f[i] = (exact(i, 0) - 1) * source + u * u * u - y[i] * y[i] * y[i];
    }
    for (const auto [i, j] : links) f[i] += coupling * (errors[j] - errors[i]);
  };
  return ode;
}

double worst_error(const FractionalOde& ode) {
  const Solution solution = solve(ode, {.tolerance = 1e-8});
  double worst = 0;
  for (std::size_t i = 0; i < ode.initial.size(); i += 7) {
    worst = std::max(worst, converged_error(
                                solution, [i](double t) { return exact(i, t); }, i));
  }
  return worst;
}

}  // namespace

TEST_CASE("a stiff banded system solves by differences and with its sparse Jacobian") {
  constexpr std::size_t size = 200;
  constexpr double coupling = 1e5;
  FractionalOde ode = network(size, {1}, {0.6}, coupling);
  CHECK(worst_error(ode) < 1e-8);
  ode.jacobian = [&](double, In y, Out slopes) {
    std::fill(slopes.begin(), slopes.end(), coupling);
    for (std::size_t i = 0; i < size; ++i) slopes[i] = -(i == 0 || i + 1 == size ? 1 : 2) * coupling - 3 * y[i] * y[i];
  };
  CHECK(worst_error(ode) < 1e-8);
}

TEST_CASE("a ring solves as a band with a border") { CHECK(worst_error(network(120, {1, 119}, {0.6}, 1e3)) < 1e-8); }

TEST_CASE("the number of threads changes no digit, and a callback's exception passes through them") {
  constexpr std::size_t size = 3500;
  FractionalOde ode{.interval = {0, 1}, .orders = {1}, .initial = std::vector(size, 1.0)};
  for (std::size_t i = 0; i < size; ++i) ode.sparsity.insert(ode.sparsity.end(), {{i, i}, {i, i / 2 * 2}});
  ode.rhs = [](double, In y, Out f) {
    for (std::size_t i = 0; i < size; ++i) f[i] = -y[i] * y[i / 2 * 2];
  };
  const std::vector<double> alone = solve(ode, {.tolerance = 1e-7})(1);
  CHECK(std::abs(alone.back() - 0.5) < 1e-7);
  CHECK(solve(ode, {.tolerance = 1e-7, .threads = 3})(1) == alone);

  ode.rhs = [](double t, In, Out f) {
    if (t > 0.99) throw std::bad_alloc();
    std::ranges::fill(f, 0);
  };
  CHECK_THROWS_WITH_AS(solve(ode, {.threads = 3}), doctest::Contains("out of memory while solving: the 3500 unknowns"),
                       std::bad_alloc);
}

TEST_CASE("a field leaves an unstable state that it starts close to") {
  constexpr std::size_t size = 20;
  FractionalOde ode{{0, 3000}, {1}, std::vector(size, 1 + 0x1p-23), [](double, In y, Out f) {
                      for (std::size_t i = 0; i < size; ++i) {
                        f[i] = y[i] * (y[i] - 1) * (2 - y[i]);
                        for (const std::size_t j : {i - 1, i + 1}) f[i] += j < size ? 0.1 * (y[j] - y[i]) : 0;
                      }
                    }};
  const auto rising = [](double t) { return 1 + 1 / std::sqrt(1 + (0x1p46 - 1) * std::exp(-2 * t)); };
  CHECK(converged_error(solve(ode, {.tolerance = 1e-3}), rising, 7) < 1e-3);
}

TEST_CASE("rough data excite the stiff modes of a field") {
  constexpr std::size_t size = 150;
  FractionalOde ode = network(size, {1}, {0.5}, 0);
  ode.rhs = [](double, In y, Out f) {
    for (std::size_t i = 0; i < size; ++i)
      f[i] = 1e4 * ((i > 0 ? y[i - 1] : 0) - 2 * y[i] + (i + 1 < size ? y[i + 1] : 0));
  };
  const double angle = std::numbers::pi / (size + 1);
  const auto shape = [&](double mode, std::size_t i) { return std::sin(mode * angle * static_cast<double>(i + 1)); };
  for (std::size_t i = 0; i < size; ++i) ode.initial[i] = shape(1, i) + 1e-3 * shape(140, i);
  const Solution solution = solve(ode, {.tolerance = 1e-8});
  const auto decay = [&](double mode, double t) {
    const double x = 4e4 * std::pow(std::sin(mode * angle / 2), 2) * std::sqrt(t);
    return x < 25 ? relaxed(x * x) : (1 - (1 - 1.5 / (x * x)) / (2 * x * x)) / (x * std::sqrt(std::numbers::pi));
  };
  const auto middle = [&](double t) { return shape(1, 75) * decay(1, t) + 1e-3 * shape(140, 75) * decay(140, t); };
  CHECK(converged_error(solution, middle, 75) < 1e-8);
}

TEST_CASE("a system with far neighbours solves") { CHECK(worst_error(network(90, {1, 70}, {0.6}, 100)) < 1e-8); }

TEST_CASE("a large system with several orders solves") {
  CHECK(worst_error(network(30, {1}, {0.4, 0.9, 1}, 50)) < 1e-8);
}
