#include "algebra/markers.hpp"

#include <bit>
#include <map>
#include <numbers>
#include <numeric>
#include <set>

#include "algebra/linear_form.hpp"
#include "algebra/probe.hpp"

namespace sincconv::reader {
namespace {

constexpr double sharp_power = 8;  // above it, a power such as sin(x)^p can be a pulse

// Up to here, each row of a table has a marker of its own, which is linear in the argument.
constexpr std::size_t most_marked_rows = 200;

bool is_unforeseen(const Node& node) { return node.on_state || (node.on_time && node.imaginary); }

// Roots and logarithms also have a branch cut.
bool may_jump(const Node& node, Bounds& bounds, bool complex) {
  const auto may_vanish = [&](Id id) { return complex || !(bounds.of(id).low > 0 || bounds.of(id).high < 0); };
  const double p = node.value.real();
  if (node.op == Op::raise) return (p < 0 || node.value != std::floor(p)) && may_vanish(node.a);
  if (node.op == Op::log || node.op == Op::power) return may_vanish(node.a);
  return node.op == Op::divide ? may_vanish(node.b) : is_switch(node.op) || node.op == Op::tan;
}

class Finder {
 public:
  Finder(Graph& graph, Interval interval) : graph_(graph), bounds_(graph, interval) {}

  Markers run(std::span<const Id> roots) {
    const auto nodes = graph_.reachable(roots);
    const auto is_smooth = [&](Id id) {
      const Op op = graph_[id].op;
      return op == Op::constant || op == Op::time || op == Op::state || op == Op::add || op == Op::subtract ||
             op == Op::multiply;
    };
    if (std::ranges::all_of(nodes, is_smooth)) return {};
    const std::set<Id> exposed = not_saturated(roots, nodes);
    for (const Id id : exposed) {
      if (is_unforeseen(graph_[id])) mark_poles(graph_[id]);
    }
    const std::size_t poles = markers_.size();
    for (const Id id : nodes) {
      if (is_unforeseen(graph_[id])) inspect(id);
    }
    mark_logistic_fronts(nodes);
    for (const auto* kind : {&fronts_, &peaks_, &lookups_}) markers_.insert(markers_.end(), kind->begin(), kind->end());
    return {std::move(markers_), poles, fronts_.size(), peaks_.size(), lookups_.size()};
  }

 private:
  // All nodes but the quotients that serve only as arguments of bounded functions, whose poles make mere jumps.
  [[nodiscard]] std::set<Id> not_saturated(std::span<const Id> roots, const std::vector<Id>& nodes) const {
    std::set<Id> exposed(roots.begin(), roots.end());
    for (auto id = nodes.rbegin(); id != nodes.rend(); ++id) {
      const Node node = graph_[*id];
      const bool bounded = !graph_.is_complex() && (node.op == Op::atan || node.op == Op::tanh || node.op == Op::erf);
      const bool passes_on = node.op == Op::multiply && graph_.is_constant(node.a) && !exposed.contains(*id);
      for (const Id operand : {node.a, node.b}) {
        if (operand == no_node) continue;
        const Op op = graph_[operand].op;
        if (!(bounded || passes_on) || (op != Op::divide && op != Op::multiply)) exposed.insert(operand);
      }
    }
    return exposed;
  }

  // It changes sign on the negative real axis, but not on the positive one, where rounding would make it flicker.
  void mark_branch_cut(Id z) {
    if (!graph_.is_complex()) return;
    const Id real = graph_.call(Op::re, z);
    mark(graph_.add(graph_.call(Op::im, z), graph_.add(real, graph_.call(Op::abs, real))));
  }

  void mark_poles(Node node) {
    if (node.op == Op::divide) mark_zeros(node.b);
    if (node.op == Op::power || (node.op == Op::raise && node.value.real() < 0)) mark_zeros(node.a);
    if (node.op == Op::tan) mark(graph_.call(Op::cos, node.a));
  }

  void inspect(Id id) {
    const Node node = graph_[id];
    switch (node.op) {
      case Op::step:
      case Op::sign:
        return mark_switch(node.a);
      case Op::abs:
        if (!graph_.is_complex()) mark_zeros(node.a);
        return;
      case Op::min:
      case Op::max:
        return mark_switch(graph_.subtract(node.a, node.b));
      case Op::floor:
        return mark_whole_numbers(node.a);
      case Op::table_row:
        return mark_rows(*node.table, node.a);
      case Op::divide:
        mark_zeros(node.b);
        return mark_power(node.b, -1);
      case Op::log:
        mark_branch_cut(node.a);
        return mark_power(node.a, -1);
      case Op::raise: {
        const double p = node.value.real();
        if (node.value != std::floor(p)) mark_branch_cut(node.a);
        if (p < 1) mark_power(node.a, std::min(p, -1.0));
        if (p > sharp_power) mark_power(node.a, p);
        return;
      }
      case Op::power:
        mark_branch_cut(node.a);
        mark_power(node.a, -1);
        return mark_peak(graph_.multiply(node.b, graph_.call(Op::log, graph_.call(Op::abs, node.a))));
      case Op::exp:
      case Op::expm1:
        return mark_peak(node.a);
      case Op::tanh:
      case Op::atan:
      case Op::erf:
      case Op::erfc:
      case Op::erfcx:
      case Op::cosh:
      case Op::besselj:
      case Op::besseli:
      case Op::mittag_leffler:
        return mark_front(node.a);
      default:
        return;
    }
  }

  // What jumps changes its sign where its own switches do.
  [[nodiscard]] bool moves(Id f) const { return is_unforeseen(graph_[f]) && !graph_[f].steady; }

  // The simplest expressions among whose zeros are those of f. The poles of f belong to other nodes.
  [[nodiscard]] std::vector<Id> factors(Id f) const {
    std::vector<Id> found;
    for (std::set<Id, std::greater<>> waiting{f}; !waiting.empty();) {
      const Id id = waiting.extract(waiting.begin()).value();
      if (!moves(id)) continue;
      const Node node = graph_[id];
      switch (node.op) {
        case Op::multiply:
        case Op::gate:
          waiting.insert({node.a, node.b});
          break;
        case Op::raise:
          if (node.value.real() > 0) waiting.insert(node.a);
          break;
        case Op::abs:
          if (!graph_.is_complex()) waiting.insert(node.a);
          break;
        case Op::divide:
        case Op::expm1:
        case Op::sinh:
        case Op::tanh:
        case Op::asin:
        case Op::atan:
        case Op::erf:
          waiting.insert(node.a);
          break;
        case Op::exp:
          break;
        default:
          found.push_back(id);
      }
    }
    return found;
  }

  void mark(Id f) {
    if (!moves(f)) return;
    if (const Range range = bounds_.of(f); range.low >= 0 || range.high <= 0) return;
    const LinearForm form = linear_form(graph_, f);
    if (form.terms.empty()) return;
    const Complex lead = form.terms.front().factor;
    const double unit = lead.real() != 0 ? lead.real() : lead.imag();
    std::vector<std::uint64_t> key;
    const auto append = [&](double x) { key.push_back(std::bit_cast<std::uint64_t>(x / unit + 0.0)); };
    append(form.constant.real());
    for (const auto& [node, factor] : form.terms) {
      key.push_back(node);
      append(factor.real());
      append(factor.imag());
    }
    if (known_.insert(std::move(key)).second) markers_.push_back(f);
  }

  void mark_zeros(Id f) {
    for (const Id factor : factors(f)) mark(factor);
  }

  // The real part of a complex product does not vanish with those of its factors.
  void mark_switch(Id f) { graph_.is_complex() ? mark(f) : mark_zeros(f); }

  void mark_whole_numbers(Id f) { mark(graph_.call(Op::sin, graph_.scale(std::numbers::pi, graph_.call(Op::re, f)))); }

  void mark_rows(const Table& table, Id argument) {
    const auto times = table.times();
    if (times.size() <= most_marked_rows) {
      for (std::size_t k = 1; k + 1 < times.size(); ++k) mark(graph_.subtract(argument, graph_.constant(times[k])));
      return;
    }
    // The row's number, interpolated, has kinks only where the table has them too.
    std::shared_ptr<const Table>& numbering = numberings_[&table];
    if (!numbering) {
      std::vector<double> numbers(times.size());
      std::iota(numbers.begin(), numbers.end(), 0.0);
      numbering = std::make_shared<const Table>(std::vector(times.begin(), times.end()), std::move(numbers),
                                                Interpolation::linear);
    }
    const Id row = graph_.interpolate(numbering, argument);
    if (table.interpolation() != Interpolation::cubic) return mark_whole_numbers(row);
    if (!moves(row)) return;
    lookups_.insert(row);
    mark_peak(row);
    mark_peak(graph_.scale(-1, row));
  }

  void mark_peak(Id exponent) {
    if (moves(exponent) && !graph_.affine(exponent)) peaks_.insert(exponent);
  }

  void mark_power(Id base, double p) {
    if (moves(base)) mark_peak(graph_.scale(p, graph_.call(Op::log, graph_.call(Op::abs, base))));
  }

  // The function of f levels off on both sides. It is felt where f passes zero, or only comes near.
  void mark_front(Id f) {
    if (!moves(f)) return;
    mark_peak(graph_.scale(-1, graph_.call(Op::abs, f)));
    const auto has_pole = [&](Id id) {
      const Node node = graph_[id];
      const Id below = node.op == Op::divide                           ? node.b
                       : node.op == Op::raise && node.value.real() < 0 ? node.a
                                                                       : no_node;
      return below != no_node && moves(below) && bounds_.of(below).holds(0);
    };
    // No interpolant follows f through a pole, but its factors are smooth.
    if (std::ranges::any_of(graph_.reachable({&f, 1}), has_pole)) return mark_zeros(f);
    if (const Range range = bounds_.of(f); range.low < 0 && range.high > 0) fronts_.insert(f);
  }

  // An exponential inside another function makes a front where it takes over, as in 1/(1 + exp(−k·(x − c))).
  void mark_logistic_fronts(const std::vector<Id>& nodes) {
    std::set<Id> inner;
    for (auto id = nodes.rbegin(); id != nodes.rend(); ++id) {
      const Node node = graph_[*id];
      const bool inside = inner.contains(*id);
      if (inside && (node.op == Op::exp || node.op == Op::expm1)) mark_front(node.a);
      const bool linear =
          node.op == Op::add || node.op == Op::subtract || node.op == Op::multiply || node.op == Op::gate;
      if (inside || (!linear && node.op != Op::divide)) inner.insert(node.a);
      if (inside || !linear) inner.insert(node.b);
    }
  }

  Graph& graph_;
  Bounds bounds_;
  std::vector<Id> markers_;
  std::set<std::vector<std::uint64_t>> known_;  // the markers as sums, scaled to a first factor of 1
  std::set<Id> fronts_;
  std::set<Id> peaks_;
  std::set<Id> lookups_;
  std::map<const Table*, std::shared_ptr<const Table>> numberings_;
};

}  // namespace

Markers find_markers(Graph& graph, std::span<const Id> roots, Interval interval) {
  return Finder(graph, interval).run(roots);
}

std::vector<bool> unforeseen_jumps(const Graph& graph, Interval interval) {
  Bounds bounds(graph, interval);
  std::vector<bool> jumps(graph.size());
  for (Id id = 0; id < graph.size(); ++id) {
    const Node node = graph[id];
    jumps[id] = (node.a != no_node && jumps[node.a]) || (node.b != no_node && jumps[node.b]) ||
                (is_unforeseen(node) && may_jump(node, bounds, graph.is_complex()));
  }
  return jumps;
}

}  // namespace sincconv::reader
