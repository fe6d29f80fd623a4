// The histories of the kernels in closed form. Those of other kernels are in general_history.cpp.
#include <boost/math/quadrature/tanh_sinh.hpp>

#include "support.hpp"

namespace {

using namespace sincconv;
using namespace support;

double wave(double t) { return std::cos(t) + std::sin(std::sqrt(2.0) * t); }

Solution convolve(const Kernel& kernel, double end) {
  return solve(GeneralEquation{.interval = {0, end},
                               .memory = {{kernel}},
                               .residual = [](double, In z, In v, Out r) { r[0] = z[0] - v[0]; },
                               .integrands = [](double t, In, In, Out g) { g[0] = wave(t); }});
}

double by_quadrature(const std::function<double(double)>& k, int end) {
  boost::math::quadrature::tanh_sinh<double> rule;
  double sum = 0;
  for (int lag = 0; lag < end; ++lag) {
    sum += rule.integrate([&](double x) { return k(lag + x) * wave(end - lag - x); }, 0.0, 1.0, 1e-14);
  }
  return sum;
}

}  // namespace

TEST_CASE("each history in closed form matches direct quadrature, and grows only logarithmically") {
  const std::vector<std::pair<Kernel, std::function<double(double)>>> kernels = {
      {fractional_kernel(0.2), [](double t) { return std::pow(t, -0.8) / std::tgamma(0.2); }},
      {fractional_kernel(0.9), [](double t) { return std::pow(t, -0.1) / std::tgamma(0.9); }},
      {tempered_kernel(0.5, 0.01), [](double t) { return std::exp(-0.01 * t) / std::sqrt(t) / std::tgamma(0.5); }},
      {exponential_kernel(0.002), [](double t) { return std::exp(-0.002 * t); }},
      {exponential_kernel({0.01, 3}) + exponential_kernel({0.01, -3}),
       [](double t) { return 2 * std::exp(-0.01 * t) * std::cos(3 * t); }}};
  for (std::size_t k = 0; k < kernels.size(); ++k) {
    CAPTURE(k);
    const auto& [kernel, function] = kernels[k];
    const Solution brief = convolve(kernel, 200);
    const Solution lengthy = convolve(kernel, 2000);
    CHECK(std::abs(brief(200)[0] - by_quadrature(function, 200)) < 1e-10);
    CHECK(std::abs(lengthy(2000)[0] - by_quadrature(function, 2000)) < 1e-10);
    CHECK(lengthy.stats().panels > 5 * brief.stats().panels);
    CHECK(2 * lengthy.stats().history_size <= 3 * brief.stats().history_size);
  }
}
