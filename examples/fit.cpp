// Fits the order and the rate of D^order y = −rate·y to data, by Gauss–Newton steps over repeated solves. The solves
// share a cache, so those that change only the rate build no weights.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <sincconv/solve.hpp>
#include <span>
#include <vector>

namespace {

struct Sample {
  double t;
  double y;
};

/// The model less the data, at each sample. Reading a solve that failed throws.
std::vector<double> misfit(double order, double rate, const std::vector<Sample>& data, const sincconv::Cache& cache) {
  const auto decay = [rate](double, std::span<const double> y, std::span<double> out) { out[0] = -rate * y[0]; };
  const auto solution = sincconv::solve(
      sincconv::FractionalOde{.interval = {0, data.back().t}, .orders = {order}, .initial = {1}, .rhs = decay},
      {.tolerance = 1e-11, .cache = &cache});
  std::vector<double> result;
  result.reserve(data.size());
  for (const auto& [t, y] : data) result.push_back(solution(t)[0] - y);
  return result;
}

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace

int main() {
  // The closed form for order 1/2 and rate 2 stands in for measurements.
  std::vector<Sample> data;
  for (const double t : {0.01, 0.03, 0.1, 0.3, 1.0, 2.0, 4.0}) {
    data.push_back({t, std::exp(4 * t) * std::erfc(2 * std::sqrt(t))});
  }

  const sincconv::Cache cache;
  constexpr double nudge = 1e-5;  // about the square root of the tolerance
  double order = 0.7;
  double rate = 1.5;
  for (int step = 1; step <= 8; ++step) {
    const auto r = misfit(order, rate, data, cache);
    auto a = misfit(order + nudge, rate, data, cache);
    auto b = misfit(order, rate + nudge, data, cache);
    for (std::size_t i = 0; i < r.size(); ++i) {
      a[i] = (a[i] - r[i]) / nudge;
      b[i] = (b[i] - r[i]) / nudge;
    }
    const double determinant = dot(a, a) * dot(b, b) - dot(a, b) * dot(a, b);
    order -= (dot(b, b) * dot(a, r) - dot(a, b) * dot(b, r)) / determinant;
    rate -= (dot(a, a) * dot(b, r) - dot(a, b) * dot(a, r)) / determinant;
    std::printf("step %d: order %.9f, rate %.9f\n", step, order, rate);
  }
  return std::abs(order - 0.5) < 1e-8 && std::abs(rate - 2) < 1e-8 ? 0 : 1;
}
