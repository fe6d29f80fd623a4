// Systems too large for one dense matrix a panel.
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

TEST_CASE("a system with far neighbours solves") { CHECK(worst_error(network(90, {1, 70}, {0.6}, 100)) < 1e-8); }

TEST_CASE("a large system with several orders solves") {
  CHECK(worst_error(network(30, {1}, {0.4, 0.9, 1}, 50)) < 1e-8);
}
