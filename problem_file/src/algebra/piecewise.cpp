#include "algebra/piecewise.hpp"

#include <array>
#include <utility>

#include "algebra/crossings.hpp"
#include "algebra/derivative.hpp"
#include "algebra/features.hpp"
#include "algebra/linear_form.hpp"
#include "algebra/probe.hpp"
#include "algebra/program.hpp"

namespace sincconv::reader {
namespace {

// The slope of t^p has the share x^p of its integral below x. From this power on, none is lost below the least double.
// The same margin keeps a power clear of the order.
constexpr double least_power = 0.1;

constexpr double work_for_zeros = 2e8;  // evaluations of a node, as for the jumps of a switch

// However steep a term is, a jump above this many roundings of its size is taken to be meant.
constexpr double most_swing = 64;

// Shows that no operation of an expression meets a point at which it is singular, or only a harmless one.
class Regularity {
 public:
  Regularity(Graph& graph, double order, Interval interval, std::span<const double> breakpoints)
      : graph_(graph), order_(order), interval_(interval), breakpoints_(breakpoints), bounds_(graph, interval) {}

  bool holds(Id id) {
    const Node node = graph_[id];
    const double p = node.value.real();
    if (node.steady) return true;
    switch (node.op) {
      case Op::divide:
        return avoids_zero(node.b);
      case Op::log:
      case Op::power:
        return avoids_zero(node.a);
      case Op::raise:
        return p >= 1 || (p >= least_power + order_ && has_exact_zeros(node.a)) || avoids_zero(node.a);
      case Op::besselj:
      case Op::besseli:
        return p >= 1 || p == std::floor(p) || avoids_zero(node.a);
      case Op::tan:
        return avoids_zero(graph_.call(Op::cos, node.a));
      case Op::asin:
      case Op::acos:
        return avoids_zero(graph_.subtract(graph_.raise(node.a, 2), graph_.constant(1)));
      case Op::gamma:
      case Op::digamma:
        return bounds_.of(node.a).low > 0;
      case Op::inverse_transform:  // its slope is known only roughly
        return false;
      default:
        return true;
    }
  }

 private:
  // Only a line keeps its digits next to its zero, where a negative power of it needs them.
  [[nodiscard]] bool has_exact_zeros(Id f) const {
    const Node node = graph_[f];
    if (node.op == Op::abs) return graph_.affine(node.a).has_value();
    if (node.op == Op::max && graph_.equals(node.a, 0)) return graph_.affine(node.b).has_value();
    if (node.op == Op::max && graph_.equals(node.b, 0)) return graph_.affine(node.a).has_value();
    return graph_.affine(f).has_value();
  }

  bool avoids_zero(Id f) {
    if (!bounds_.of(f).holds(0)) return true;
    const Crossings zeros = find_crossings(graph_, f, {}, interval_, breakpoints_, work_);
    if (!zeros.complete || !zeros.times.empty()) return false;
    // The search leaves out the ends of the stretches, where rounding can also keep f just clear of zero.
    constexpr double clearance = 1e-6;
    Probe probe(graph_, {&f, 1});
    for (std::size_t k = 0; k <= breakpoints_.size(); ++k) {
      const double begin = k == 0 ? interval_.start : breakpoints_[k - 1];
      const double end = k == breakpoints_.size() ? interval_.end : breakpoints_[k];
      probe.settle(begin + (end - begin) / 2);
      const auto size_at = [&](double t) {
        probe.move(t);
        return std::abs(probe.value(0));
      };
      const double inward = clearance * (end - begin);
      if (!(2 * size_at(begin) > size_at(begin + inward) && 2 * size_at(end) > size_at(end - inward))) return false;
    }
    return true;
  }

  Graph& graph_;
  double order_;
  Interval interval_;
  std::span<const double> breakpoints_;
  Bounds bounds_;
  double work_ = work_for_zeros;
};

// The values of a sum at the ends of stretches.
class Limits {
 public:
  struct Limit {
    double value = 0;
    double rounding = 0;
  };

  Limits(Graph& graph, LinearForm sum, Interval interval)
      : sum_(std::move(sum)),
        length_(interval.length()),
        program_(graph, {{with_slopes(graph, sum_)}}),
        machine_(program_),
        values_(4 * sum_.terms.size()) {}

  // At t, from within the stretch that holds `side`.
  Limit at(double t, double side) {
    const std::array offsets{0.0, side - t};
    machine_.run(0, {t, offsets, side}, nullptr, values_.data());
    Limit limit{sum_.constant.real(), time_resolution * std::abs(sum_.constant)};
    for (std::size_t k = 0; k < sum_.terms.size(); ++k) {
      const double factor = sum_.terms[k].factor.real();
      const double value = factor * values_[4 * k];
      const double inside = factor * values_[4 * k + 1];
      const double slope = factor * values_[4 * k + 2];
      limit.value += value;
      // The rounding of the time counts too, as in sin(t) at π. Where the slope is infinite, the time is exact.
      const double swing =
          std::isfinite(slope) ? std::min(std::abs(slope) * length_, most_swing * std::abs(inside)) : 0;
      limit.rounding += time_resolution * (std::abs(value) + swing);
    }
    return limit;
  }

 private:
  static std::vector<Id> with_slopes(Graph& graph, const LinearForm& sum) {
    std::vector<Id> nodes;
    for (const auto& term : sum.terms) nodes.insert(nodes.end(), {term.node, time_derivative(graph, term.node)});
    return nodes;
  }

  LinearForm sum_;
  double length_;
  Program program_;
  Machine<double> machine_;
  std::vector<double> values_;  // for each term, its value and then its slope, each at the end and inside
};

}  // namespace

bool is_continuous(const Graph& graph, Id f) {
  return std::ranges::none_of(graph.reachable({&f, 1}), [&](Id id) {
    const Node node = graph[id];
    if (node.op == Op::inverse_transform) return true;
    if (node.op != Op::table_value) return is_switch(node.op) && node.op != Op::table_row;
    const Interpolation kind = node.table->interpolation();
    return kind == Interpolation::hold || node.table->has_jumps() ||
           node.index > (kind == Interpolation::cubic ? 2 : 0);
  });
}

std::optional<PiecewiseDerivative> piecewise_derivative(Graph& graph, Id f, double order, Interval interval) {
  const Id slope = time_derivative(graph, f);
  const std::array both{f, slope};
  const Features features = find_features(graph, both, interval, Variable::time);
  if (features.unresolved != no_node || features.missing_table) return {};
  const std::vector<double>& breakpoints = features.breakpoints;
  Regularity regularity(graph, order, interval, breakpoints);
  if (!std::ranges::all_of(graph.reachable({&f, 1}), [&](Id id) { return regularity.holds(id); })) return {};

  LinearForm form = linear_form(graph, f);
  Limits whole(graph, form, interval);
  std::erase_if(form.terms, [&](const LinearForm::Term& term) { return is_continuous(graph, term.node); });
  form.constant = 0;
  Limits jumping(graph, form, interval);

  PiecewiseDerivative result{slope, {}, !breakpoints.empty()};
  Probe probe(graph, both);
  Limits::Limit before;
  for (std::size_t k = 0; k <= breakpoints.size(); ++k) {
    const double begin = k == 0 ? interval.start : breakpoints[k - 1];
    const double end = k == breakpoints.size() ? interval.end : breakpoints[k];
    const double side = begin + (end - begin) / 2;
    probe.settle(side);
    const Limits::Limit after = (k == 0 ? whole : jumping).at(begin, side);
    const double height = after.value - before.value;
    if (!std::isfinite(height + probe.value(0) + probe.value(1))) return {};
    if (std::abs(height) > before.rounding + after.rounding) result.jumps.push_back({begin, height});
    before = jumping.at(end, side);
  }
  return result;
}

}  // namespace sincconv::reader
