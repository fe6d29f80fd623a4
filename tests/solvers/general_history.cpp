#include "operator/history/general_history.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <cmath>
#include <functional>
#include <random>
#include <set>
#include <thread>

#include "sincconv/internal/radau_rule.hpp"
#include "sincconv/internal/sinc_rule.hpp"
#include "sincconv/solve.hpp"

namespace {

using namespace sincconv;
using namespace sincconv::internal;
using Function = std::function<double(double)>;

constexpr double tight = 1e-14;

/// Rough enough that no polynomial follows it over a merged block: a singular start, and a jump at every panel.
double integrand(std::size_t panel, double since_start, double length) {
  const double x = since_start / length;
  return panel == 0 ? 1 + std::sqrt(x) : std::cos(static_cast<double>(panel * panel)) + x * x * (1 - x / 3);
}

/// ∫ k(lag + length − u) g(u) du over one panel, cut at the kernel's kinks and into stretches of at most 1.
double direct(const Function& k, std::span<const double> kinks, std::size_t panel, double length, double lag) {
  static thread_local boost::math::quadrature::tanh_sinh<double> tanh_sinh;
  std::vector<double> cuts = {0, length};
  for (int i = 1; i < length; ++i) cuts.push_back(i);
  for (auto kink = std::upper_bound(kinks.begin(), kinks.end(), lag); kink != kinks.end() && *kink < lag + length;
       ++kink) {
    cuts.push_back(*kink - lag);
  }
  std::sort(cuts.begin(), cuts.end());
  double sum = 0;
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
    const double width = cuts[i + 1] - cuts[i];
    const auto f = [&](double x) {
      const double y = cuts[i] + width * x;
      return k(lag + y) * integrand(panel, std::max(length - y, 0.0), length);
    };
    const bool singular = panel == 0 || lag + cuts[i] < width;
    sum += width * (singular ? tanh_sinh.integrate(f, 0.0, 1.0, 1e-14)
                             : boost::math::quadrature::gauss<double, 20>::integrate(f, 0.0, 1.0));
  }
  return sum;
}

/// Lengths that wander by factors of two around `typical`, and now and then start again from almost nothing.
std::vector<double> wandering_panels(double length, double typical) {
  std::mt19937 random(7);
  std::vector<double> panels;
  double next = typical / 4;
  for (double rest = length; rest > next; rest -= panels.back()) {
    panels.push_back(next);
    const auto draw = random() % 64;
    next = draw == 0                     ? next * 1e-9
           : next < typical / 8          ? next * 7
           : draw < 12                   ? next / 2
           : draw < 24 && next < typical ? next * 2
                                         : next;
  }
  return panels;
}

struct Outcome {
  double error = 0;  ///< relative to the largest ∫ |k·g| so far
  std::size_t size = 0;
};

Outcome march(const GeneralKernel& kernel, const Function& k, const std::vector<double>& panels,
              std::span<const double> kinks = {}) {
  const auto history = kernel.history(2);
  const auto sinc = sinc_rule(SincNodes::for_tolerance(1e-15, 0.5, 1));
  const std::size_t stride = panels.size() / 12 + 1;
  Outcome outcome;
  double scale = 0;
  Instant now;
  for (std::size_t p = 0; p < panels.size(); now = now + panels[p++]) {
    const Panel panel{p == 0 ? sinc.get() : &radau_rule(12), now, panels[p]};
    const auto nodes = panel.rule->left();
    Matrix past(nodes.size(), 2);
    if (p % 5 == 1 && p + 9 < panels.size()) history->add_past({panel.rule, now, panels[p] + panels[p + 1]}, past);
    past.zero(nodes.size(), 2);
    history->add_past(panel, past);
    for (std::size_t i = 0; (p % stride == 1 || p + 1 == panels.size()) && i < nodes.size(); i += 11) {
      double exact = 0;
      double magnitude = 0;
      Instant lag{nodes[i] * panels[p]};
      for (std::size_t j = p; j-- > 0; lag = lag + panels[j]) {
        const double part = direct(k, kinks, j, panels[j], lag.high);
        exact += part;
        magnitude += std::abs(part);
      }
      scale = std::max(scale, magnitude);
      const double error = (std::abs(past(i, 0) - exact) + std::abs(past(i, 1) + 2 * past(i, 0))) / scale;
      if (!(error <= outcome.error)) outcome.error = error;
    }
    Matrix values(nodes.size(), 2);
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      values(i, 0) = integrand(p, nodes[i], 1);
      values(i, 1) = -2 * values(i, 0);
    }
    history->append(panel, values);
  }
  outcome.size = history->size();
  return outcome;
}

GeneralKernel prepare(const Kernel& kernel, double length, double tolerance = tight) {
  const auto terms = KernelAccess::terms(kernel);
  return {terms, KernelProfile(terms, length, 0), length, 0, tolerance};
}

double error_for(const Function& k, double length, double typical, const std::vector<double>& kinks = {}) {
  return march(prepare(function_kernel(k, kinks), length), k, wandering_panels(length, typical), kinks).error;
}

Table noisy_table(Interpolation interpolation, double length, std::size_t rows, double grading = 2) {
  std::mt19937 random(3);
  std::vector<double> lags;
  std::vector<double> values;
  for (std::size_t i = 0; i < rows; ++i) {
    lags.push_back(length * std::pow(static_cast<double>(i) / static_cast<double>(rows - 1), grading));
    values.push_back(std::exp(-lags.back()) + 1e-4 * static_cast<double>(random() % 100));
  }
  return {lags, values, interpolation};
}

}  // namespace

TEST_CASE("the history of a general kernel matches direct quadrature") {
  CHECK(error_for([](double t) { return std::exp(-std::sqrt(t)) / std::pow(t, 0.7); }, 100, 0.5) < 2e-14);
  CHECK(error_for([](double t) { return std::log(t); }, 3, 0.02) < 2e-14);
  CHECK(error_for([](double t) { return t * std::exp(-t * t); }, 60, 0.3) < 2e-14);
  CHECK(error_for([](double t) { return std::exp(-1 / t) / std::sqrt(t * t * t + 1e-90); }, 50, 0.3) < 2e-14);
  CHECK(error_for([](double t) { return 1 + t; }, 10, 0.05) < 2e-14);
  CHECK(error_for([](double t) { return std::exp(t) + std::cos(t); }, 400, 1) < 2e-13);
  CHECK(error_for([](double t) { return t < 1.5 ? 1 + t : 1 / t; }, 30, 0.2, {1.5}) < 2e-14);
  CHECK(error_for([](double t) { return t < 25 ? 1 / std::sqrt(t) : 0; }, 60, 0.2, {25}) < 2e-14);
  CHECK(error_for([](double t) { return 1 + std::exp(-100 * (t - 20) * (t - 20)); }, 50, 0.1) < 2e-14);
}

TEST_CASE("the history of an oscillating kernel that no exponentials fit matches direct quadrature") {
  // The phases reach 2,000 radians, so the kernels' own values are rounded by 2e-13.
  const Function chirp = [](double t) { return std::cos(t * t / 1000) / std::sqrt(1 + t); };
  CHECK(error_for(chirp, 1400, 1) < 1e-12);
  CHECK(error_for(chirp, 1400, 60) < 1e-12);
  CHECK(error_for(chirp, 500, 0.2) < 1e-12);
  CHECK(error_for([](double t) { return std::sin(40 * std::sqrt(t + 100)) / std::sqrt(t); }, 2500, 2) < 1e-12);
  CHECK(error_for([&](double t) { return t < 90 ? chirp(t) : -2 * chirp(t); }, 900, 1, {90}) < 1e-12);
}

TEST_CASE("the history of a tabulated kernel matches direct quadrature") {
  for (const auto interpolation : {Interpolation::hold, Interpolation::linear, Interpolation::cubic}) {
    const Table table = noisy_table(interpolation, 5, 150);
    const Function k = [&](double t) { return 3 * table(t) + std::exp(-t); };
    const Kernel kernel = 3.0 * table_kernel(table) + exponential_kernel(1);
    for (const double typical : {0.05, 1.0}) {
      CHECK(march(prepare(kernel, 5), k, wandering_panels(5, typical), table.times()).error < 1e-13);
      CHECK(march(prepare(kernel, 5, 1e-9), k, wandering_panels(5, typical), table.times()).error < 1e-9);
    }
  }
}

TEST_CASE("the history of a table with even rows matches direct quadrature, on panels that end at rows or not") {
  constexpr std::size_t cells = 700;
  constexpr double step = 0.01;
  std::vector<double> panels;
  for (int round = 0; round < 17; ++round) {
    for (const double width : {1.0, 1.0, 3.0, 0.5, 0.5, 2.25, 1.75, 1.0, 9.0, 20.0, 1.0})
      panels.push_back(width * step);
  }
  for (const auto interpolation : {Interpolation::hold, Interpolation::linear, Interpolation::cubic}) {
    const Table table = noisy_table(interpolation, cells * step, cells + 1, 1);
    for (const double tolerance : {1e-13, 1e-7}) {
      const GeneralKernel kernel = prepare(table_kernel(table), cells * step, tolerance / 10);
      CHECK(march(kernel, table, panels, table.times()).error < tolerance);
    }
    // A panel that stayed a block would take 24 numbers for each of the two integrands.
    const Outcome aligned =
        march(prepare(table_kernel(table), cells * step), table, std::vector(cells, step), table.times());
    CHECK(aligned.error < 1e-13);
    CHECK(aligned.size < cells * 2 * 24);
  }
}

TEST_CASE("the history of a general kernel grows only logarithmically, with no cut-off") {
  const auto check = [](const Function& k, double allowed) {
    const Outcome brief = march(prepare(function_kernel(k), 1000, 1e-12), k, std::vector<double>(1000, 1.0));
    const Outcome lengthy = march(prepare(function_kernel(k), 10000, 1e-12), k, std::vector<double>(10000, 1.0));
    CHECK(brief.error < allowed);
    CHECK(lengthy.error < allowed);
    CHECK(lengthy.size < 2 * brief.size);
    CHECK(lengthy.size < 3000);
  };
  check([](double t) { return 1 / std::sqrt(t + t * t); }, 1e-13);
  check([](double t) { return std::sin(t) / std::sqrt(1 + t); }, 2e-11);
}

TEST_CASE("the history of a table that ends in zeros forgets the detail that its last row has passed") {
  const Table table({0, 0.3, 1, 2.5, 7, 1e6}, {1, 0.8, 0.5, 0.1, 0, 0});
  const auto marched = [&](std::size_t panels) {
    const GeneralKernel kernel = prepare(table_kernel(table), static_cast<double>(panels), 1e-12);
    return march(kernel, table, std::vector<double>(panels, 1.0), table.times());
  };
  const Outcome brief = marched(300);
  const Outcome lengthy = marched(3000);
  CHECK(brief.error < 1e-12);
  CHECK(lengthy.error < 1e-12);
  CHECK(lengthy.size < 2 * brief.size);
  CHECK(lengthy.size < 2000);
}

TEST_CASE("threads share a general kernel") {
  const Function k = [](double t) { return 1 / (1 + t); };
  const GeneralKernel kernel = prepare(function_kernel(k), 20);
  double other = 1;
  std::thread thread([&] { other = march(kernel, k, wandering_panels(20, 0.5)).error; });
  CHECK(march(kernel, k, wandering_panels(20, 0.3)).error < 2e-14);
  thread.join();
  CHECK(other < 2e-14);
}

TEST_CASE("under a general kernel, a steady oscillation gets panels of one length") {
  const VolterraEquation equation{.interval = {0, 2000},
                                  .kernel = function_kernel([](double t) { return -1 / std::sqrt(t + t * t); }),
                                  .forcing = [](double t) { return std::cos(t); }};
  std::set<double> lengths;
  double last = 0;
  const auto note = [&](const Progress& progress) {
    if (progress.time > 200 && progress.time < 1900) lengths.insert(std::round(100 * (progress.time - last)));
    last = progress.time;
    return true;
  };
  CHECK(solve(equation, {.tolerance = 1e-8, .progress = note}).ok());
  CHECK(lengths.size() == 1);
}
