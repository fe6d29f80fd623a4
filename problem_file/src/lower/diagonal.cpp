#include "lower/diagonal.hpp"

#include <cmath>
#include <unordered_map>

namespace sincconv::reader {
namespace {

// Divided differences: each operation has an identity for its change in terms of the changes of its operands.
class Differences {
 public:
  explicit Differences(TwoTimes& times) : times_(times), g_(times.graph) {}

  // f at s = t.
  Id diagonal(Id f) {
    const Id s = times_.s();
    const Id lag = times_.leaf(TwoTimes::lag);
    return g_.rebuild(f, [&](const Node& node) {
      if (node.op == Op::state) {
        const Id leaf = g_.state(node.index);
        return leaf == s ? g_.time() : leaf == lag ? g_.constant(0) : no_node;
      }
      const bool one = (node.op == Op::divide && node.a == node.b) || (node.op == Op::power && g_.equals(node.a, 1));
      return one ? g_.constant(1) : no_node;
    });
  }

  // f less its value at s = t.
  Id change(Id f) {
    if ((times_.uses(f) & (TwoTimes::variable | TwoTimes::lag)) == 0) return g_.constant(0);
    if (const auto known = changes_.find(f); known != changes_.end()) return known->second;
    const Id result = by_rule(f);
    return changes_[f] = result;
  }

 private:
  Id by_rule(Id f) {
    const Node node = g_[f];
    if (node.op == Op::state) return f == times_.s() ? g_.scale(-1, times_.leaf(TwoTimes::lag)) : f;
    const Id a = node.a;
    const Id b = node.b;
    const auto around = [&](Op outer, Op inner,
                            double factor) {  // as in sin x − sin y = 2 cos((x + y)/2) sin((x − y)/2)
      const Id middle = g_.scale(0.5, g_.add(a, diagonal(a)));
      return g_.scale(factor, g_.multiply(g_.call(outer, middle), g_.call(inner, g_.scale(0.5, change(a)))));
    };
    switch (node.op) {
      case Op::add:
        return g_.add(change(a), change(b));
      case Op::subtract:
        return g_.subtract(change(a), change(b));
      case Op::multiply:
        return g_.add(g_.multiply(change(a), b), g_.multiply(diagonal(a), change(b)));
      case Op::divide:
        return g_.divide(g_.subtract(change(a), g_.multiply(diagonal(f), change(b))), b);
      case Op::raise:
        if (node.value == 2.0) return g_.multiply(change(a), g_.add(a, diagonal(a)));
        return change_of_power(f, g_.constant(node.value));
      case Op::power:
        return g_.equals(change(b), 0) ? change_of_power(f, b) : g_.subtract(f, diagonal(f));
      case Op::exp:
      case Op::expm1:
        return g_.multiply(g_.call(Op::exp, diagonal(a)), g_.call(Op::expm1, change(a)));
      case Op::log:
        return near_or_far(a, log_ratio(a), g_.subtract(f, diagonal(f)));
      case Op::sin:
        return around(Op::cos, Op::sin, 2);
      case Op::cos:
        return around(Op::sin, Op::sin, -2);
      case Op::sinh:
        return around(Op::cosh, Op::sinh, 2);
      case Op::cosh:
        return around(Op::sinh, Op::sinh, 2);
      default:
        return g_.subtract(f, diagonal(f));
    }
  }

  Id relative_change(Id a) { return g_.divide(change(a), diagonal(a)); }
  Id log_ratio(Id a) { return g_.call(Op::log, g_.add(g_.constant(1), relative_change(a))); }

  // The identities that divide by a hold while it changes by less than half. Beyond that, nothing cancels.
  Id near_or_far(Id a, Id near, Id far) {
    const Id margin = g_.subtract(g_.scale(0.5, g_.call(Op::abs, diagonal(a))), g_.call(Op::abs, change(a)));
    const Id is_near = g_.call(Op::step, margin);
    return g_.add(g_.multiply(is_near, near), g_.multiply(g_.subtract(g_.constant(1), is_near), far));
  }

  Id change_of_power(Id f, Id exponent) {
    const Id base = g_[f].a;
    if (g_.equals(diagonal(base), 0)) return g_.subtract(f, diagonal(f));
    const Id near = g_.multiply(diagonal(f), g_.call(Op::expm1, g_.multiply(exponent, log_ratio(base))));
    return near_or_far(base, near, g_.subtract(f, diagonal(f)));
  }

  TwoTimes& times_;
  Graph& g_;
  std::unordered_map<Id, Id> changes_;
};

}  // namespace

Id without_cancellation(TwoTimes& times, Id integrand) {
  Graph& graph = times.graph;
  Differences differences(times);
  return graph.rebuild(integrand, [&](const Node& node) {
    if (node.op != Op::add && node.op != Op::subtract && node.op != Op::log) return no_node;
    const Id f = graph.call(node, node.a, node.b);
    const bool two_times = (times.uses(f) & TwoTimes::variable) != 0 && (times.uses(f) & TwoTimes::time) != 0 &&
                           times.only(f, TwoTimes::of_t | TwoTimes::variable | TwoTimes::lag);
    return two_times && graph.equals(differences.diagonal(f), 0) ? differences.change(f) : f;
  });
}

}  // namespace sincconv::reader
