#include "lower/given_derivative.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/derivative.hpp"
#include "algebra/linear_form.hpp"
#include "algebra/piecewise.hpp"

namespace sincconv::reader {
namespace {

// Whether it is made of entire functions, which have no jump and no pole whatever their complex constants.
bool is_entire(const Graph& graph, Id f) {
  return std::ranges::all_of(graph.reachable({&f, 1}), [&](Id id) {
    const Node node = graph[id];
    if (node.op == Op::raise) return node.value.real() > 0 && node.value == std::floor(node.value.real());
    return std::ranges::count(std::initializer_list<Op>{Op::constant, Op::time, Op::add, Op::subtract, Op::multiply,
                                                        Op::exp, Op::expm1, Op::sin, Op::cos, Op::sinh, Op::cosh},
                              node.op) > 0;
  });
}

// A record without jumps needs no search through its rows.
bool is_plain_record(const Graph& graph, Id f) {
  return graph[f].op == Op::table_value && graph.affine(graph[f].b) && is_continuous(graph, f);
}

// The value of a table that jumps right at the start, on one side of that jump.
Id table_at_start(Graph& graph, const Node& value, double start, bool after) {
  const auto line = graph.affine(graph[value.a].a);
  if (!line || graph[line->time].a != no_node || line->slope.real() <= 0) return no_node;
  const Table& table = *value.table;
  const double time = line->slope.real() * time_since(graph[line->time], start, 0);
  const double slack = time_resolution * std::max(std::abs(time), std::abs(line->slope * start));
  const auto row = std::ranges::lower_bound(table.times(), time - slack);
  if (row == table.times().end() || *row > time + slack || table.before(*row) == table(*row)) return no_node;
  return graph.constant(after ? table(*row) : table.before(*row));
}

Id with_steps_at_start(Graph& graph, Id f, double start, bool taken) {
  return graph.rebuild(f, [&](const Node& node) {
    if (node.op == Op::table_value && node.index == 0 && node.on_time) return table_at_start(graph, node, start, taken);
    const auto line = node.op == Op::step ? graph.affine(node.a) : std::nullopt;
    if (!line || graph[line->time].a != no_node || time_since(graph[line->time], start, 0) != 0) return no_node;
    return graph.constant((line->slope.real() > 0) == taken ? 1 : 0);
  });
}

}  // namespace

Complex value_before_start(Graph& graph, Id f, Interval interval) {
  // Any other switch counts as it stands just after the start, where sign(t) is 1.
  const Id soon = graph.constant(interval.start + 4 * time_resolution * (std::abs(interval.start) + interval.length()));
  const Id settled = graph.rebuild(with_steps_at_start(graph, f, interval.start, false), [&](const Node& node) {
    const bool timed = is_switch(node.op) && node.op != Op::table_row && node.on_time;
    return timed ? graph.substitute_time(graph.call(node, node.a, node.b), soon) : no_node;
  });
  return graph[graph.substitute_time(settled, graph.constant(interval.start))].value;
}

std::optional<GivenDerivative> given_derivative(Graph& graph, Id f, Interval interval, const Syntax& cause) {
  GivenDerivative result{graph.constant(0), {{}, &cause}};
  Id real = result.slope;
  Id imaginary = result.slope;
  for (const auto& [id, factor] : linear_form(graph, f).terms) {
    if (is_plain_record(graph, id) || is_entire(graph, id)) {
      result.slope = graph.add(result.slope, graph.scale(factor, time_derivative(graph, id)));
    } else if (graph[id].imaginary) {
      return {};
    } else {
      real = graph.add(real, graph.scale(factor.real(), id));
      imaginary = graph.add(imaginary, graph.scale(factor.imag(), id));
    }
  }
  for (const auto& [part, unit] : {std::pair{real, Complex(1)}, std::pair{imaginary, Complex(0, 1)}}) {
    if (graph.is_constant(part)) continue;
    const auto derivative = piecewise_derivative(graph, part, 0, interval);
    if (!derivative) return {};
    result.slope = graph.add(result.slope, graph.scale(unit, derivative->slope));
    for (const auto& [time, height] : derivative->jumps) {
      if (time > interval.start) result.jumps.heights[{0, time}] += unit * height;
    }
    const Id after = with_steps_at_start(graph, part, interval.start, true);
    if (after == part) continue;
    const Complex height = value_before_start(graph, after, interval) - value_before_start(graph, part, interval);
    if (!std::isfinite(std::abs(height))) return {};
    if (height != 0.0) result.jumps.heights[{0, interval.start}] += unit * height;
  }
  return result;
}

bool may_jump_within(Graph& graph, Id f, int order, Interval range) {
  for (int k = 0; k < order; ++k, f = time_derivative(graph, f)) {
    if (is_continuous(graph, f)) continue;
    const auto derivative = graph[f].predictable() ? piecewise_derivative(graph, f, 0, range) : std::nullopt;
    const auto is_inside = [&](const Jump& jump) { return jump.time > range.start; };
    if (!derivative || std::ranges::any_of(derivative->jumps, is_inside)) return true;
  }
  return false;
}

Id slope_without_jumps(Graph& graph, Id f, int order, Place place) {
  for (int k = 0; k < order; ++k) {
    if (!is_continuous(graph, f)) {
      fail(place, "this function may jump, and its derivative is then an impulse, which has no value here",
           "write its derivative out, or take it in an equation, at t or at t minus a constant");
    }
    f = time_derivative(graph, f);
  }
  return f;
}

}  // namespace sincconv::reader
