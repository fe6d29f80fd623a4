#include "cases.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace bench {
namespace {

using sincconv::fractional_kernel;
using sincconv::FractionalOde;
using sincconv::Problem;
using In = std::span<const double>;
using Out = std::span<double>;

double cube(double x) { return x * x * x; }

Case from_ode(const std::string& name, const FractionalOde& ode) {
  return {name, [ode] { return Problem(ode); }, ode};
}

/// u = I^½ g(t, u), which is D^½ u = g with u(0) = 0.
template <class Integrand, class Slope>
Case from_abel(const std::string& name, double end, Integrand g, Slope slope) {
  const sincconv::VolterraEquation equation{
      .interval = {0, end}, .kernel = fractional_kernel(0.5), .integrand = g, .jacobian = slope};
  return {name,
          [equation] { return Problem(equation); },
          {.interval = {0, end}, .orders = {0.5}, .initial = {0}, .rhs = [g](double t, In u, Out f) {
             f[0] = g(t, u[0]);
           }}};
}

FractionalOde diethelm_ford_freed() {
  const double high = 40320 / std::tgamma(8.5);
  const double middle = 3 * std::tgamma(5.25) / std::tgamma(4.75);
  const double low = 2.25 * std::tgamma(1.5);
  return {.interval = {0, 1},
          .orders = {0.5},
          .initial = {0},
          .rhs =
              [=](double t, In y, Out f) {
                f[0] = high * std::pow(t, 7.5) - middle * std::pow(t, 3.75) + low +
                       cube(1.5 * std::pow(t, 0.25) - t * cube(t)) - y[0] * std::sqrt(y[0]);
              },
          .jacobian = [](double, In y, Out slope) { slope[0] = -1.5 * std::sqrt(y[0]); }};
}

FractionalOde brusselator_two_orders() {
  FractionalOde ode = brusselator(220);
  ode.orders = {1.3, 0.8};
  ode.initial_derivatives = {{1}, {}};
  return ode;
}

/// y″ + D^(3/2) y + y = 8 until t = 1, and 0 after it.
Case bagley_torvik_pulse() {
  static constexpr auto force = [](double t) { return t < 1 ? 8.0 : 0.0; };
  const sincconv::GeneralEquation equation{
      .interval = {0, 30},
      .memory = {{fractional_kernel(2)}, {fractional_kernel(0.5)}},
      .residual = [](double t, In z, In v, Out r) { r[0] = z[0] + v[1] + v[0] - force(t); },
      .integrands = [](double, In z, In, Out g) { g[0] = g[1] = z[0]; },
      .output_count = 1,
      .outputs = [](double, In, In v, Out y) { y[0] = v[0]; },
      .jacobian = [](double, In, In, Out slopes) { std::ranges::fill(slopes, 1.0); },
      .sparsity = {{0, 0}, {0, 1}, {0, 2}, {1, 0}, {2, 0}},
      .breakpoints = {1}};
  // In y and D^(3/2) y. At the jump, which is one of its steps, the trapezoid rule does best with the mean.
  const auto rhs = [](double t, In y, Out f) {
    f[0] = y[1];
    f[1] = (std::abs(t - 1) < 1e-12 ? 4 : force(t)) - y[1] - y[0];
  };
  return {"bagley-torvik-pulse",
          [equation] { return Problem(equation); },
          {.interval = {0, 30}, .orders = {1.5, 0.5}, .initial = {0, 0}, .rhs = rhs}};
}

}  // namespace

FractionalOde relaxation(double order, double rate, double end) {
  return {.interval = {0, end},
          .orders = {order},
          .initial = {1},
          .rhs = [rate](double, In y, Out f) { f[0] = -rate * y[0]; },
          .jacobian = [rate](double, In, Out slope) { slope[0] = -rate; }};
}

FractionalOde brusselator(double end) {
  const auto rhs = [](double, In y, Out f) {
    f[0] = 1 - 4 * y[0] + y[0] * y[0] * y[1];
    f[1] = 3 * y[0] - y[0] * y[0] * y[1];
  };
  const auto jacobian = [](double, In y, Out slopes) {
    slopes[0] = 2 * y[0] * y[1] - 4;
    slopes[1] = y[0] * y[0];
    slopes[2] = 3 - 2 * y[0] * y[1];
    slopes[3] = -y[0] * y[0];
  };
  return {.interval = {0, end}, .orders = {0.7}, .initial = {1.2, 2.8}, .rhs = rhs, .jacobian = jacobian};
}

std::vector<Case> cases() {
  return {from_ode("relaxation", relaxation(0.5, 1, 1)),
          from_ode("diethelm-ford-freed", diethelm_ford_freed()),
          from_ode("brusselator", brusselator(5)),
          from_abel(
              "mann-wolf", 1, [](double, double u) { return 1 - u * cube(u); },
              [](double, double u) { return -4 * cube(u); }),
          from_ode("relaxation-stiff", relaxation(0.5, 1e6, 1)),
          from_ode("relaxation-long", relaxation(0.8, 1, 1e6)),
          from_ode("brusselator-long", brusselator(200)),
          from_ode("brusselator-two-orders", brusselator_two_orders()),
          from_abel(
              "levinson", 40, [](double t, double u) { return -cube(u - std::sin(t)); },
              [](double t, double u) { return -3 * std::pow(u - std::sin(t), 2); }),
          bagley_torvik_pulse()};
}

std::filesystem::path gallery_file(const std::string& name) {
  return std::filesystem::path(SINCCONV_SOURCE_DIR) / "problems" / (name + ".yaml");
}

std::vector<Row> read_rows(const std::filesystem::path& path) {
  std::vector<Row> rows;
  std::ifstream table(path);
  for (std::string line; std::getline(table, line);) {
    std::ranges::replace(line, ',', ' ');
    std::istringstream fields(line);
    Row row;
    fields >> row.first;
    for (double value = 0; fields >> value;) row.numbers.push_back(value);
    if (!line.starts_with('#') && !row.numbers.empty()) rows.push_back(std::move(row));
  }
  if (rows.empty()) throw std::runtime_error("no numbers in " + path.string());
  return rows;
}

Reference gallery_reference(const std::string& name) {
  Reference reference;
  for (const Row& row : read_rows(std::filesystem::path(SINCCONV_SOURCE_DIR) / "tests/gallery" / (name + ".csv"))) {
    reference.times.push_back(std::stod(row.first));
    reference.values.push_back(row.numbers);
  }
  return reference;
}

}  // namespace bench
