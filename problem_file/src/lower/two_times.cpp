#include "lower/two_times.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/features.hpp"
#include "algebra/linear_form.hpp"

namespace sincconv::reader {
namespace {

// A stand-in's index holds this mark, then its kind, and its own index in the lowest bits.
constexpr std::size_t mark = std::size_t{1} << 28U;
constexpr unsigned index_bits = 20;
constexpr std::size_t index_mask = (std::size_t{1} << index_bits) - 1;
constexpr std::size_t first_singular_part = index_mask / 2;

}  // namespace

Id TwoTimes::leaf(Leaf kind, std::size_t index) {
  return graph.state(kind == present ? index : mark | std::size_t{kind} << index_bits | index);
}

TwoTimes::Leaf TwoTimes::kind_of(const Node& state) {
  return state.index < mark ? present : static_cast<Leaf>((state.index - mark) >> index_bits);
}

unsigned TwoTimes::uses(Id f) {
  while (uses_.size() <= f) {
    const Node node = graph[static_cast<Id>(uses_.size())];
    unsigned kinds = node.op == Op::time ? time : node.op == Op::state ? kind_of(node) : 0U;
    if (node.op == Op::kernel) kinds = present;
    for (const Id operand : {node.a, node.b}) kinds |= operand == no_node ? 0 : uses_[operand];
    uses_.push_back(kinds);
  }
  return uses_[f];
}

std::vector<std::size_t> TwoTimes::indices(Id f, Leaf kind) {
  std::vector<std::size_t> found;
  for (const Id id : graph.reachable({&f, 1})) {
    const Node node = graph[id];
    if (node.op == Op::state && kind_of(node) == kind) found.push_back(node.index & index_mask);
  }
  return found;
}

Id TwoTimes::replace(Id f, Leaf kind, const std::function<Id(std::size_t)>& image) {
  return graph.rebuild(f, [&](const Node& node) {
    return node.op == Op::state && kind_of(node) == kind ? image(node.index & index_mask) : no_node;
  });
}

Id TwoTimes::replace(Id f, Leaf kind, Id image) {
  return replace(f, kind, [image](std::size_t /*index*/) { return image; });
}

Id TwoTimes::moved(Id f, Leaf states, Id when) {
  const Id with_leaves = graph.rebuild(f, [&](const Node& node) {
    if (node.op == Op::kernel) {
      singular_parts_.push_back(graph.kernel(node.index, node.a));
      return leaf(states, first_singular_part + singular_parts_.size() - 1);
    }
    return node.op == Op::state && kind_of(node) == present ? leaf(states, node.index) : no_node;
  });
  return graph.substitute_time(with_leaves, when);
}

Id TwoTimes::original(std::size_t index) {
  return index < first_singular_part ? graph.state(index) : singular_parts_[index - first_singular_part];
}

Id TwoTimes::at_s(Id f) { return moved(f, past, s()); }

Id TwoTimes::at_lag(Id f, double start) { return moved(f, lagged, graph.add(graph.constant(start), leaf(lag))); }

Id TwoTimes::at_t(Id f) {
  return replace(replace(f, variable, graph.time()), past, [&](std::size_t index) { return original(index); });
}

Id TwoTimes::with_lags(Id f) {
  const Id since = leaf(lag);
  return graph.rebuild(f, [&](const Node& node) {
    if (node.op != Op::add && node.op != Op::subtract) return no_node;
    const Id sum = graph.call(node, node.a, node.b);
    if (only(sum, of_t) || only(sum, of_s) || only(sum, of_lag)) return sum;
    const LinearForm form = linear_form(graph, sum);
    Complex by_t = 0;
    Complex by_s = 0;
    Complex constant = form.constant;
    Id rest = graph.constant(0);
    bool holds_s = false;
    for (const auto& [id, factor] : form.terms) {
      const Node term = graph[id];
      holds_s = holds_s || id == s() || id == since;
      if (term.op == Op::time && term.a == no_node) {
        by_t += factor;
        constant -= factor * (term.value.real() + term.value.imag());
      } else if (id == since) {
        by_t += factor;
        by_s -= factor;
      } else if (id == s()) {
        by_s += factor;
      } else {
        rest = graph.add(rest, graph.scale(factor, id));
      }
    }
    const bool opposite = std::abs(by_t + by_s) <= time_resolution * std::abs(by_t);
    if (!holds_s || (!opposite && by_t != 0.0 && by_s != 0.0)) return sum;
    const Id line = by_t == 0.0 ? graph.scale(by_s, s()) : graph.scale(by_t, opposite ? since : graph.time());
    return graph.add(graph.add(graph.constant(constant), line), rest);
  });
}

std::vector<Id> TwoTimes::parts(Id f, unsigned kinds) {
  const auto is_part = [&](Id id) { return id != no_node && uses(id) != 0 && only(id, kinds); };
  if (is_part(f)) return {f};
  std::vector<Id> found;
  for (const Id id : graph.reachable({&f, 1})) {
    if (is_part(id)) continue;
    for (const Id operand : {graph[id].a, graph[id].b}) {
      if (is_part(operand)) found.push_back(operand);
    }
  }
  return found;
}

std::optional<double> TwoTimes::slope(Id f) {
  Complex a = 0;
  for (const auto& [id, factor] : linear_form(graph, f).terms) {
    if (id == s()) {
      a += factor;
    } else if (!only(id, time)) {
      return {};
    }
  }
  if (a.imag() != 0 || a == 0.0) return {};
  return a.real();
}

Complex value_at(Graph& graph, Id f, double t) { return graph[graph.substitute_time(f, graph.constant(t))].value; }

Interval range_over(Graph& graph, Id f, Interval interval) {
  constexpr int samples = 64;
  Interval range{HUGE_VAL, -HUGE_VAL};
  for (int k = 0; k <= samples; ++k) {
    const double value = value_at(graph, f, interval.start + interval.length() * k / samples).real();
    range = {std::min(range.start, value), std::max(range.end, value)};
  }
  return range;
}

// The function keeps its side of the level between two jumps of this switch.
std::optional<double> time_above(Graph& graph, Id f, double level, Interval interval) {
  const Id excess = graph.subtract(f, graph.constant(level));
  const Id side = graph.call(Op::sign, excess);
  std::vector<double> ends = find_features(graph, {&side, 1}, interval, Variable::time).breakpoints;
  constexpr std::size_t most_stretches = 2000;  // each look adds nodes to the graph
  ends.resize(std::min(ends.size(), most_stretches));
  ends.push_back(interval.end);
  double begin = interval.start;
  for (const double end : ends) {
    const double middle = begin + (end - begin) / 2;
    if (value_at(graph, excess, middle).real() > 0) return middle;
    begin = end;
  }
  return {};
}

std::optional<double> constant_delay(const Graph& graph, Id f) {
  const Node node = graph[f];
  if (node.op != Op::time || node.a != no_node) return {};
  return node.value.real();
}

}  // namespace sincconv::reader
