#include "lower/first_kind.hpp"

#include <algorithm>
#include <optional>

#include "algebra/linear_form.hpp"
#include "algebra/piecewise.hpp"
#include "lower/differentiated.hpp"

namespace sincconv::reader {
namespace {

// Each jump or ramp adds a power to every evaluation of the equation.
constexpr std::size_t most_ramps = 50;

// I(integrand, order) = right.
struct Abel {
  Id integrand;
  double order;
  Id right;
  Origin origin;
};

// A sum of integrals of one order, as one. Its right side is the rest of the sum, with the opposite sign.
std::optional<Abel> as_abel(Graph& graph, const Memory& memory, Id residual) {
  const LinearForm form = linear_form(graph, residual);
  Abel abel{graph.constant(0), 0, graph.constant(-form.constant), {}};
  for (const auto& [id, factor] : form.terms) {
    const Node node = graph[id];
    if (!node.on_state) {
      abel.right = graph.add(abel.right, graph.scale(-factor, id));
      continue;
    }
    if (node.op != Op::state || node.index < memory.orders.size()) return {};
    const std::size_t k = node.index - memory.orders.size();
    const auto parts = internal::KernelAccess::terms(memory.terms[k].kernel);
    if (!memory.origins[k].syntax || parts.size() != 1 || parts[0].delay != 0) return {};
    const auto* power = std::get_if<internal::PowerShape>(&parts[0].shape);
    if (!power || power->rate != 0.0) return {};
    if (abel.order != 0 && std::abs(power->order - abel.order) > order_resolution) return {};
    abel.integrand = graph.add(abel.integrand, graph.scale(factor * parts[0].factor, memory.integrands[k]));
    abel.order = power->order;
    abel.origin = memory.origins[k];
  }
  if (abel.order == 0) return {};
  return abel;
}

// height · (t − time)^power/Γ(power + 1) after that time, and 0 before. A derivative just lowers the power.
struct Ramp {
  double time;
  double power;
  double height;
};

// Recognises (t − start)^p, max(t − c, 0)^p and step(t − c)*(t − c)^p.
std::optional<Ramp> as_ramp(const Graph& graph, Id f, Interval interval) {
  constexpr double highest_power = 20;
  const bool gated = graph[f].op == Op::gate;
  const Node node = gated ? graph[graph[f].b] : graph[f];
  const double power = node.value.real();
  if (node.op != Op::raise || !(power > 0 && power <= highest_power)) return {};
  const Node base = graph[node.a];
  const bool clipped = base.op == Op::max && (graph.equals(base.a, 0) || graph.equals(base.b, 0));
  const Id inner = !clipped ? node.a : graph.equals(base.a, 0) ? base.b : base.a;
  const auto line = graph.affine(inner);
  if (!line || line->slope.real() <= 0) return {};
  const Node time = graph[line->time];
  const double root = time.value.real();
  if (time.a != no_node || time.value.imag() != 0 || root < interval.start || root >= interval.end) return {};
  if (gated && (graph[graph[f].a].op != Op::step || graph[graph[f].a].a != inner)) return {};
  if (!gated && !clipped && root != interval.start) return {};
  return Ramp{root, power, std::pow(line->slope.real(), power) * std::tgamma(power + 1)};
}

// Moves the ramps out of a sum.
std::vector<Ramp> take_ramps(Graph& graph, Id& sum, Interval interval) {
  const LinearForm form = linear_form(graph, sum);
  std::vector<Ramp> ramps;
  sum = graph.constant(form.constant);
  for (const auto& [id, factor] : form.terms) {
    if (const auto ramp = as_ramp(graph, id, interval)) {
      ramps.push_back({ramp->time, ramp->power, factor.real() * ramp->height});
    } else {
      sum = graph.add(sum, graph.scale(factor, id));
    }
  }
  return ramps;
}

Id derivative_of(Graph& graph, const Ramp& ramp, double order, double start) {
  const double power = std::abs(ramp.power - order) < order_resolution ? 0 : ramp.power - order;
  const Id since = graph.subtract(graph.time(), graph.constant(ramp.time));
  const Id value = graph.scale(ramp.height / std::tgamma(power + 1), graph.raise(since, power));
  return ramp.time == start ? value : graph.multiply(graph.call(Op::step, since), value);
}

// The Riemann–Liouville derivative of the right side, of the equation's order.
std::optional<Id> differentiate(Graph& graph, Memory& memory, const Abel& abel) {
  const Interval interval = memory.interval;
  const auto whole = static_cast<int>(abel.order + order_resolution);
  const double fraction = abel.order - whole < order_resolution ? 0 : abel.order - whole;
  Id rest = abel.right;
  std::vector<Ramp> ramps = take_ramps(graph, rest, interval);
  bool breaks = std::ranges::any_of(ramps, [&](const Ramp& ramp) { return ramp.time > interval.start; });
  for (int k = 0; k < whole + (fraction > 0 ? 1 : 0); ++k) {
    const auto derivative = piecewise_derivative(graph, rest, k == whole ? fraction : 0, interval);
    if (!derivative) return {};
    for (const auto& [time, height] : derivative->jumps) ramps.push_back({time, static_cast<double>(k), height});
    breaks = breaks || derivative->breaks;
    rest = derivative->slope;
  }
  const auto integrable = [&](const Ramp& ramp) { return ramp.power - abel.order > order_resolution - 1; };
  if (!breaks || ramps.size() > most_ramps || !std::ranges::all_of(ramps, integrable)) return {};

  Id sum = rest;
  if (fraction > 0)
    sum = memory.term(fractional_kernel(1 - fraction), rest, 0, {.syntax = abel.origin.syntax, .inverse = true});
  for (const Ramp& ramp : ramps) sum = graph.add(sum, derivative_of(graph, ramp, abel.order, interval.start));
  return sum;
}

bool invert(Graph& graph, Memory& memory, Id& residual) {
  std::optional<Abel> abel = as_abel(graph, memory, residual);
  if (!abel || !graph[abel->right].predictable()) return false;
  // Nested integrals add their orders.
  for (auto inner = as_abel(graph, memory, abel->integrand); inner && graph.equals(inner->right, 0);
       inner = as_abel(graph, memory, abel->integrand)) {
    abel->integrand = inner->integrand;
    abel->order += inner->order;
  }
  if (!memory.holds_unknown(abel->integrand)) return false;
  const auto value = differentiate(graph, memory, *abel);
  if (value) residual = graph.subtract(abel->integrand, *value);
  return value.has_value();
}

}  // namespace

bool invert_first_kind(Graph& graph, Memory& memory, std::vector<Id>& residuals) {
  bool any = false;
  for (Id& residual : residuals) {
    // Most equations hold an unknown outside the integrals, and so are of the second kind.
    const auto is_unknown = [&](const LinearForm::Term& term) {
      return graph[term.node].op == Op::state && graph[term.node].index < memory.orders.size();
    };
    if (std::ranges::any_of(linear_form(graph, residual).terms, is_unknown)) continue;
    if (invert(graph, memory, residual) || differentiate_first_kind(graph, memory, residual)) any = true;
  }
  return any;
}

}  // namespace sincconv::reader
