#include "lower/delay_factors.hpp"

#include <optional>

#include "lower/closed_forms.hpp"

namespace sincconv::reader {
namespace {

// Nothing, if the expression has no factors to take out.
using Split = std::optional<Parts>;

class Splitter {
 public:
  Splitter(Graph& graph, double length) : graph_(graph), length_(length) {}

  Split split(Id f) {
    const Node node = graph_[f];
    if (--budget_ < 0) return {};
    switch (node.op) {
      case Op::exp:
      case Op::expm1:
      case Op::sinh:
      case Op::cosh:
      case Op::tanh:
        return exponential(node);
      case Op::raise:
        return power(split(node.a), node.value.real());
      case Op::add:
      case Op::subtract:
      case Op::multiply:
      case Op::divide:
        return arithmetic(node);
      default:
        return {};
    }
  }

 private:
  Split exponential(const Node& node) {
    const auto line = as_line(graph_, node.a);
    const Node inner = graph_[node.a];
    if (!line && node.op == Op::exp && (inner.op == Op::add || inner.op == Op::subtract)) {
      const Id second = inner.op == Op::add ? inner.b : graph_.scale(-1, inner.b);
      return split(graph_.multiply(graph_.call(Op::exp, inner.a), graph_.call(Op::exp, second)));
    }
    if (!line || line->second.imag() != 0 || line->second == 0.0) return {};
    if (node.op == Op::tanh) return split(graph_.divide(graph_.call(Op::sinh, node.a), graph_.call(Op::cosh, node.a)));
    const auto part = [&](double factor, double sign) {
      return Part{-sign * line->second.real(), graph_.constant(factor * std::exp(sign * line->first))};
    };
    if (node.op == Op::exp) return Parts{part(1, 1)};
    if (node.op == Op::expm1) return Parts{part(1, 1), part(-1, 0)};
    return Parts{part(0.5, 1), part(node.op == Op::cosh ? 0.5 : -0.5, -1)};
  }

  Split arithmetic(const Node& node) {
    Split left = split(node.a);
    Split right = split(node.b);
    if (node.op == Op::divide && right) right = reciprocal(*right);
    if (!left && !right) return {};
    if (!left) left = Parts{{0, node.a}};
    if (!right) right = Parts{{0, node.op == Op::divide ? graph_.divide(graph_.constant(1), node.b) : node.b}};
    if (node.op == Op::multiply || node.op == Op::divide) return product(*left, *right);
    for (const Part& part : *right)
      add_part(graph_, *left, part.delay, graph_.scale(node.op == Op::add ? 1 : -1, part.f));
    return left;
  }

  Split power(Split base, double p) {
    constexpr double highest_power = 8;
    if (!base || p != std::floor(p) || std::abs(p) > highest_power) return {};
    if (p < 0) base = reciprocal(*base);
    Split result = base;
    for (int k = 1; k < std::abs(p) && result; ++k) result = product(*result, *base);
    return result;
  }

  Split product(const Parts& a, const Parts& b) {
    products_ += a.size() * b.size();
    if (products_ > most_products) return {};
    Parts parts;
    for (const Part& x : a) {
      for (const Part& y : b) add_part(graph_, parts, x.delay + y.delay, graph_.multiply(x.f, y.f));
    }
    return parts;
  }

  // 1/(first + rest) = (1/first) Σ (−rest/first)ⁿ. Each term comes later than the last, so the series ends.
  Split reciprocal(const Parts& parts) {
    const Part first =
        *std::min_element(parts.begin(), parts.end(), [](const Part& a, const Part& b) { return a.delay < b.delay; });
    Parts ratio;
    double gain = 0;  // above 1, the terms may grow and cancel each other
    for (const Part& part : parts) {
      if (part.delay == first.delay) continue;
      const Id f = graph_.scale(-1, graph_.divide(part.f, first.f));
      const auto closed = closed_transform(graph_, f, length_);
      const bool constant = closed && closed->size() == 1 && closed->front().order == 0;
      ratio.push_back({part.delay - first.delay, constant ? graph_.constant(closed->front().factor) : f});
      gain += constant ? std::abs(closed->front().factor) : 2;
    }
    Parts sum;
    Split term = Parts{{-first.delay, graph_.divide(graph_.constant(1), first.f)}};
    for (int n = 0; !term->empty(); ++n) {
      if (n == (gain > 1 ? most_growing_echoes : most_echoes)) return {};
      for (const Part& part : *term) add_part(graph_, sum, part.delay, part.f);
      term = product(*term, ratio);
      if (!term) return {};
      std::erase_if(*term, [&](const Part& part) { return part.delay + first.delay >= length_; });
    }
    return sum;
  }

  static constexpr int most_echoes = 200;
  static constexpr int most_growing_echoes = 12;
  static constexpr std::size_t most_products = 5000;

  Graph& graph_;
  double length_;
  int budget_ = 1000;  // a shared sub-expression is split each time that it is met
  std::size_t products_ = 0;
};

}  // namespace

void add_part(Graph& graph, Parts& parts, double delay, Id f) {
  for (Part& part : parts) {
    if (std::abs(part.delay - delay) > time_resolution * std::abs(delay)) continue;
    part.f = graph.add(part.f, f);
    return;
  }
  parts.push_back({delay + 0.0, f});  // not −0
}

Parts split_delays(Graph& graph, Id transform, double length) {
  return Splitter(graph, length).split(transform).value_or(Parts{{0, transform}});
}

}  // namespace sincconv::reader
