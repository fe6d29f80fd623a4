// A distributed order: ∫ w(a) D(y, a) da is one convolution, whose kernel is a quadrature of powers over a.
//
// Both tracks share this quadrature, so it is made exact to rounding. What it must integrate is w(a)·lag^−a.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "algebra/crossings.hpp"
#include "algebra/derivative.hpp"
#include "algebra/program.hpp"
#include "lower/integrals.hpp"
#include "lower/linear_unknowns.hpp"
#include "lower/separate.hpp"
#include "sincconv/internal/legendre.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

struct Point {
  double order;
  Complex weight;
};
using Points = std::vector<Point>;

class OrderQuadrature {
 public:
  OrderQuadrature(const Graph& graph, Id weight, double sign, double length)
      : program_(graph, {{{weight}}}), complex_(graph.is_complex()), sign_(sign), log_length_(std::log(length)) {}

  // Empty if the weight cannot be integrated.
  Points over(double from, double to) {
    const Points first = gauss(from, to, sizes.back());
    for (std::size_t k = 0; k < log_lags.size(); ++k) {
      scales_[k] = 0;
      for (const Point& point : first) scales_[k] += std::abs(moment({point}, k));
    }
    Points points;
    return refine(from, to, points) ? points : Points{};
  }

 private:
  // Of lags over the interval's length. Shorter ones leave less than a rounding in any solution.
  static constexpr std::array log_lags{0.0, -8.0, -20.0, -40.0};
  static constexpr std::array<std::size_t, 7> sizes{2, 4, 8, 12, 18, 26, 36};
  static constexpr std::size_t most_points = 600;

  Points gauss(double from, double to, std::size_t count) {
    const internal::GaussRule& rule = internal::gauss_rule(count);
    std::vector<double> orders(count);
    std::vector<double> values(2 * count);
    for (std::size_t q = 0; q < count; ++q) orders[q] = from + (to - from) * rule.positions[q];
    if (complex_) {
      Machine<Complex>(program_).run(0, {0, orders, not_a_number}, nullptr, values.data());
    } else {
      Machine<double>(program_).run(0, {0, orders, not_a_number}, nullptr, values.data());
    }
    Points points(count);
    for (std::size_t q = 0; q < count; ++q) {
      points[q] = {orders[q], (to - from) * rule.weights[q] * Complex(values[q], values[count + q])};
    }
    return points;
  }

  [[nodiscard]] Complex moment(const Points& points, std::size_t k) const {
    Complex sum = 0;
    for (const auto& [order, weight] : points) sum += weight * std::exp(sign_ * order * (log_lags[k] + log_length_));
    return sum;
  }

  bool refine(double from, double to, Points& points) {
    const Points best = gauss(from, to, internal::max_gauss_points);
    for (const std::size_t count : sizes) {
      const Points tried = gauss(from, to, count);
      bool agrees = true;
      for (std::size_t k = 0; k < log_lags.size(); ++k) {
        // An error at a short lag counts for less, by about the fourth root of that lag.
        const double allowed = 20 * time_resolution * std::exp(-log_lags[k] / 4) * scales_[k];
        agrees = agrees && std::abs(moment(tried, k) - moment(best, k)) <= allowed;
      }
      if (!agrees) continue;
      points.insert(points.end(), tried.begin(), tried.end());
      return points.size() <= most_points;
    }
    const double middle = from + (to - from) / 2;
    return --splits_ > 0 && refine(from, middle, points) && refine(middle, to, points);
  }

  Program program_;
  bool complex_;
  double sign_;  // of the order in the power of the lag
  double log_length_;
  std::array<double, log_lags.size()> scales_{};
  int splits_ = 100;
};

}  // namespace

Id IntegralReader::distributed() {
  translator_.bound.push_back(graph_.time());  // an operand may hold variables that are bound inside it
  for (const Limit& end : {from_, to_}) {
    if (end.infinite == 0 && graph_.is_constant(end.time)) {
      const double order = graph_[end.time].value.real();
      if (order >= 0 && order <= limits::order) continue;
    }
    fail(syntax_.place, "distributed orders must lie between two constants, from 0 to " + std::to_string(limits::order),
         "write integral(w*D(y, a), a, 0, 1)");
  }
  const auto not_linear = [&] {
    fail(syntax_.place, "an integral over orders must be a sum of terms weight*D(y, a) or weight*I(f, a)",
         "the weight may be a function of the order times one of time and the unknowns");
  };
  const Id marked = times_.replace(integrand_, TwoTimes::reading, [&](std::size_t index) {
    const Reading& reading = readings_[index];
    if (reading.kind == Reading::Kind::kernel) return with_kernel_values(resolve(reading));
    if (reading.kind == Reading::Kind::value || reading.argument != times_.s()) not_linear();
    return times_.leaf(TwoTimes::past, index);
  });
  const Interval range{graph_[from_.time].value.real(), graph_[to_.time].value.real()};
  const auto [products, rest] =
      separate(times_, marked, {std::min(range.start, interval_.start), std::max(range.end, interval_.end)});
  if (!graph_.equals(rest, 0)) not_linear();

  Id sum = graph_.constant(0);
  for (const Product& product : products) {
    const Id inner = times_.at_t(product.inner);  // the order is now t, and each reading a state
    const Id constant = times_.replace(inner, TwoTimes::present, graph_.constant(0));
    if (!graph_.equals(product.kernel, 1) || !graph_.equals(constant, 0)) not_linear();
    for (const auto& [index, slope] : gradient(graph_, inner)) {
      if (graph_[slope.direct].on_state || !graph_.equals(slope.conjugate, 0)) not_linear();
      const Reading& reading = readings_[index];
      const bool derivative = reading.kind == Reading::Kind::derivative;
      const Syntax& operand = reading.syntax->operands[0];
      const bool of_unknown = derivative && !differentiates_expression(*reading.syntax, memory_.document());
      const double highest = of_unknown ? memory_.orders[operand.index] - operand.primes : range.end;
      Features features = find_features(graph_, {&slope.direct, 1}, range, Variable::lag);
      check_features(features, memory_.document(), syntax_.place, Variable::lag);
      std::vector<double> ends = std::move(features.breakpoints);
      ends.insert(ends.end(), features.waypoints.begin(), features.waypoints.end());
      for (int whole = 1; whole < range.end; ++whole) {
        if (whole > range.start) ends.push_back(whole);
      }
      ends.insert(ends.end(), {range.start, range.end});
      sort_times(ends);

      // The derivatives between two whole orders are integrals of the upper one.
      OrderQuadrature quadrature(graph_, slope.direct, derivative ? -1 : 1, interval_.length());
      KernelBuilder::Terms terms;
      for (std::size_t k = 1; k < ends.size(); ++k) {
        const Points points = quadrature.over(ends[k - 1], ends[k]);
        if (points.empty()) {
          fail(syntax_.place, "the weight of the orders cannot be integrated to full precision",
               "it must be finite between the limits, and smooth apart from a few jumps and kinks");
        }
        const double above = derivative ? std::min(std::ceil(ends[k]), highest) : 0;
        for (const auto& [order, weight] : points) {
          if (weight != 0.0) terms.push_back({internal::PowerShape{derivative ? above - order : order}, weight});
        }
        if (k + 1 < ends.size() && ends[k] != std::floor(ends[k])) continue;
        if (derivative && above < ends[k] - order_resolution) {
          fail(syntax_.place, "the equations do not determine derivatives of these orders",
               "use this integral in an equation");
        }
        const Id integrand = of_unknown ? memory_.derivative(operand.index, operand.primes + above)
                                        : memory_.derivatives->caputo(translator_.translate(operand, Scope::equation),
                                                                      above, *reading.syntax);
        const Id term = memory_.term(internal::KernelAccess::make(std::exchange(terms, {})), integrand, 0,
                                     {.syntax = &syntax_, .note = "a distributed order"});
        sum = graph_.add(sum, graph_.multiply(product.outer, term));
      }
    }
  }
  translator_.bound.pop_back();
  return sum;
}

}  // namespace sincconv::reader
