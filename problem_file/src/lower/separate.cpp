#include "lower/separate.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "algebra/linear_form.hpp"
#include "algebra/probe.hpp"

namespace sincconv::reader {
namespace {

using Products = std::vector<Product>;
using Expansion = std::optional<Products>;

constexpr std::size_t most_products = 64;  // each is a memory term, and their sum may cancel
constexpr double highest_power = 4;        // of a sum that is multiplied out, for the same reason
constexpr double highest_exponent = 200;   // exp(t² − s²) is a product whose factors soon overflow

class Separator {
 public:
  Separator(TwoTimes& times, Interval interval)
      : times_(times), graph_(times.graph), interval_(interval), one_(graph_.constant(1)) {}

  Expansion expand(Id f) {
    if (times_.only(f, TwoTimes::of_t)) return Products{{f, one_, one_}};
    if (times_.only(f, TwoTimes::of_s)) return Products{{one_, one_, f}};
    if (times_.only(f, TwoTimes::of_lag)) return Products{{one_, f, one_}};
    if (--budget_ < 0) return {};
    const Node node = graph_[f];
    switch (node.op) {
      case Op::add:
        return sum(expand(node.a), expand(node.b), 1);
      case Op::subtract:
        return sum(expand(node.a), expand(node.b), -1);
      case Op::multiply:
      case Op::gate:
      case Op::divide:
        return quotient_or_product(node);
      case Op::raise:
        return power(expand(node.a), node.value.real());
      case Op::exp:
        return exponential(node.a);
      case Op::expm1:
        return sum(exponential(node.a), Products{{one_, one_, one_}}, -1);
      case Op::sin:
      case Op::cos:
        return wave(node);
      default:
        return {};
    }
  }

 private:
  Expansion sum(Expansion a, const Expansion& b, double sign) {
    if (!a || !b || a->size() + b->size() > most_products) return {};
    for (const Product& term : *b) a->push_back({graph_.scale(sign, term.outer), term.kernel, term.inner});
    return a;
  }

  Expansion product(const Expansion& a, const Expansion& b) {
    if (!a || !b || a->size() * b->size() > most_products) return {};
    Products all;
    for (const Product& x : *a) {
      for (const Product& y : *b) {
        all.push_back({graph_.multiply(x.outer, y.outer), graph_.multiply(x.kernel, y.kernel),
                       graph_.multiply(x.inner, y.inner)});
      }
    }
    return all;
  }

  Expansion quotient_or_product(const Node& node) {
    const bool divides = node.op == Op::divide;
    if (graph_[node.a].op == Op::exp && graph_[node.b].op == Op::exp) {
      return exponential(
          times_.with_lags(graph_.add(graph_[node.a].a, graph_.scale(divides ? -1 : 1, graph_[node.b].a))));
    }
    const Expansion above = expand(node.a);
    const Expansion below = expand(node.b);
    if (!divides) return product(above, below);
    if (!above || !below || below->size() != 1) return {};
    Products all;
    for (const Product& x : *above) {
      const Product& y = below->front();
      all.push_back(
          {graph_.divide(x.outer, y.outer), graph_.divide(x.kernel, y.kernel), graph_.divide(x.inner, y.inner)});
    }
    return all;
  }

  Range range_of(Id part) {
    if (times_.only(part, TwoTimes::lag)) {
      return Bounds(graph_, {0, interval_.length()}).of(times_.replace(part, TwoTimes::lag, graph_.time()));
    }
    if (!times_.only(part, TwoTimes::time | TwoTimes::variable) || graph_[part].imaginary) return {-HUGE_VAL, HUGE_VAL};
    const Id of_time = times_.at_t(part);
    return Bounds(graph_, interval_).of(of_time);
  }

  Expansion power(const Expansion& base, double p) {
    if (!base) return {};
    const bool whole = p == std::floor(p);
    if (base->size() > 1) {
      if (!whole || p < 0 || p > highest_power) return {};
      Expansion result = base;
      for (int k = 1; k < p; ++k) result = product(result, base);
      return result;
    }
    // A fractional power splits only over factors that are not negative. Where the base is not, one follows from the
    // rest.
    const auto [outer, kernel, inner] = base->front();
    int doubtful = 0;
    for (const Id part : {outer, kernel, inner}) {
      const Range range = range_of(part);
      if (!whole && !(range.low >= 0)) doubtful += range.high <= 0 ? 2 : 1;
    }
    if (doubtful > 1) return {};
    return Products{{graph_.raise(outer, p), graph_.raise(kernel, p), graph_.raise(inner, p)}};
  }

  // The argument as a sum of three parts. What the rates of t and s have in common goes to the lag.
  std::optional<Product> summands(Id argument) {
    const LinearForm form = linear_form(graph_, argument);
    const Id zero = graph_.constant(0);
    Product parts{graph_.constant(form.constant), zero, zero};
    double by_t = 0;
    double by_s = 0;
    for (const auto& [id, factor] : form.terms) {
      Id* const part = times_.only(id, TwoTimes::of_t)     ? &parts.outer
                       : times_.only(id, TwoTimes::of_s)   ? &parts.inner
                       : times_.only(id, TwoTimes::of_lag) ? &parts.kernel
                                                           : nullptr;
      if (part == nullptr) return {};
      if (id == times_.s() && factor.imag() == 0) {
        by_s += factor.real();
        continue;
      }
      if (constant_delay(graph_, id)) by_t += factor.real();
      *part = graph_.add(*part, graph_.scale(factor, id));
    }
    const double shared = by_t * by_s < 0 ? std::copysign(std::min(std::abs(by_t), std::abs(by_s)), by_t) : 0;
    return Product{graph_.add(parts.outer, graph_.scale(-shared, graph_.time())),
                   graph_.add(parts.kernel, graph_.scale(shared, times_.leaf(TwoTimes::lag))),
                   graph_.add(parts.inner, graph_.scale(by_s + shared, times_.s()))};
  }

  Expansion exponential(Id argument) {
    const auto parts = summands(argument);
    if (!parts) return {};
    const bool both = !graph_.is_constant(parts->outer) && !graph_.is_constant(parts->inner);
    if (both && !(std::max(range_of(parts->outer).high, range_of(parts->inner).high) <= highest_exponent)) return {};
    const auto exp = [&](Id part) { return graph_.call(Op::exp, part); };
    return Products{{exp(parts->outer), exp(parts->kernel), exp(parts->inner)}};
  }

  // The addition theorems.
  Expansion wave(const Node& node) {
    const auto parts = summands(node.a);
    if (!parts) return {};
    Expansion cosine = Products{{one_, one_, one_}};
    Expansion sine = Products{};
    for (const Id part : {parts->outer, parts->kernel, parts->inner}) {
      if (graph_.equals(part, 0)) continue;
      const Expansion c = expand(graph_.call(Op::cos, part));
      const Expansion s = expand(graph_.call(Op::sin, part));
      const Expansion next = sum(product(cosine, c), product(sine, s), -1);
      sine = sum(product(sine, c), product(cosine, s), 1);
      cosine = next;
    }
    return node.op == Op::sin ? sine : cosine;
  }

  TwoTimes& times_;
  Graph& graph_;
  Interval interval_;
  Id one_;
  int budget_ = 2000;  // a shared sub-expression is expanded each time that it is met
};

// Adds up the products that differ in one factor only.
void gather(Graph& graph, Products& products, Id Product::*varying) {
  Products gathered;
  for (const Product& term : products) {
    const auto like = std::ranges::find_if(gathered, [&](Product other) {
      other.*varying = term.*varying;
      return other.outer == term.outer && other.kernel == term.kernel && other.inner == term.inner;
    });
    if (like == gathered.end()) {
      gathered.push_back(term);
    } else {
      (*like).*varying = graph.add((*like).*varying, term.*varying);
    }
  }
  products = std::move(gathered);
}

// Moves a constant factor from one part of a product to another.
void move_factor(Graph& graph, Id& from, Id& to) {
  const LinearForm form = linear_form(graph, from);
  if (form.terms.size() + (form.constant == 0.0 ? 0 : 1) != 1) return;
  to = graph.scale(form.terms.empty() ? form.constant : form.terms.front().factor, to);
  from = form.terms.empty() ? graph.constant(1) : form.terms.front().node;
}

}  // namespace

Separated separate(TwoTimes& times, Id integrand, Interval interval) {
  Graph& graph = times.graph;
  const LinearForm form = linear_form(graph, integrand);
  const Id one = graph.constant(1);
  Separated result{{}, graph.constant(0)};
  if (form.constant != 0.0) result.products.push_back({one, one, graph.constant(form.constant)});
  for (const auto& [id, factor] : form.terms) {
    const Expansion products = Separator(times, interval).expand(id);
    if (!products) result.rest = graph.add(result.rest, graph.scale(factor, id));
    for (Product product : products.value_or(Products{})) {
      product.inner = graph.scale(factor, product.inner);
      move_factor(graph, product.outer, product.inner);
      move_factor(graph, product.kernel, product.inner);
      result.products.push_back(product);
    }
  }
  gather(graph, result.products, &Product::inner);
  for (Product& product : result.products) move_factor(graph, product.inner, product.outer);
  gather(graph, result.products, &Product::outer);
  return result;
}

}  // namespace sincconv::reader
