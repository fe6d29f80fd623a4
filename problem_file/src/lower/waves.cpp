#include "lower/waves.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/linear_form.hpp"
#include "lower/separate.hpp"

namespace sincconv::reader {
namespace {

// The ω of sin, cos or an imaginary exponential of ωs + φ; otherwise 0.
double frequency(TwoTimes& times, Id f) {
  const Node node = times.graph[f];
  if (node.op != Op::sin && node.op != Op::cos && node.op != Op::exp) return 0;
  const LinearForm form = linear_form(times.graph, node.a);
  if (form.terms.size() != 1 || form.terms.front().node != times.s()) return 0;
  const Complex rate = form.terms.front().factor * (node.op == Op::exp ? Complex(0, 1) : 1);
  return rate.imag() == 0 ? std::abs(rate.real()) : 0;
}

// Whether it is a product of powers of c + lag with c ≥ 0, which tends to 0. It is then smooth on the scale of the lag.
bool is_falling_power(TwoTimes& times, Id kernel) {
  Graph& graph = times.graph;
  const Id lag = times.leaf(TwoTimes::lag);
  const bool powers = std::ranges::all_of(graph.reachable({&kernel, 1}), [&](Id id) {
    const Node node = graph[id];
    if (node.op != Op::add) {
      return id == lag || node.op == Op::constant || node.op == Op::multiply || node.op == Op::divide ||
             node.op == Op::raise;
    }
    const LinearForm form = linear_form(graph, id);
    return !node.imaginary && form.terms.size() == 1 && form.terms.front().node == lag &&
           form.constant.real() / form.terms.front().factor.real() > 0;
  });
  if (!powers) return false;
  const auto size = [&](double at) {
    return std::abs(graph[times.replace(kernel, TwoTimes::lag, graph.constant(at))].value);
  };
  return size(1e40) < 0.9 * size(1e20);
}

}  // namespace

Id with_waves_faded(TwoTimes& times, Id integrand, Interval interval) {
  // A step that is smoothed over this many radians changes the integral by exp(−13²/4), which is 4e-19.
  constexpr double radians = 13;
  constexpr double middle = 6.5;  // widths before the start, where the step is then 1 to rounding
  Graph& graph = times.graph;
  const auto [products, rest] = separate(times, integrand, interval);
  Id sum = rest;
  bool changed = false;
  for (const auto& [outer, kernel, inner] : products) {
    const LinearForm form = linear_form(graph, inner);
    Id faded = graph.constant(form.constant);
    for (const auto& [id, factor] : form.terms) {
      Id term = graph.scale(factor, id);
      if (const double omega = frequency(times, id); omega > 0 && is_falling_power(times, kernel)) {
        const Id widths = graph.scale(omega / radians, graph.subtract(graph.constant(interval.start), times.s()));
        term = graph.multiply(term,
                              graph.scale(0.5, graph.call(Op::erfc, graph.subtract(widths, graph.constant(middle)))));
        changed = true;
      }
      faded = graph.add(faded, term);
    }
    sum = graph.add(sum, graph.multiply(outer, graph.multiply(kernel, faded)));
  }
  return changed ? sum : integrand;
}

}  // namespace sincconv::reader
