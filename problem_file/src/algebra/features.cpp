#include "algebra/features.hpp"

#include <array>
#include <map>
#include <numbers>

#include "algebra/crossings.hpp"
#include "algebra/derivative.hpp"
#include "algebra/probe.hpp"
#include "algebra/switch_times.hpp"
#include "special/inverse_transform.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

// Evaluations of a node, at some ten nanoseconds each. Jumps must be found; the solver can do without the rest.
constexpr double work_for_jumps = 2e8;
constexpr double work_for_the_rest = 5e6;
constexpr double rebuilding_work = 20;

// A feature is narrow if this share of its height is reached within this fraction of the way to the next one.
constexpr double share_of_height = 0.3;
constexpr double narrow_fraction = 1.0 / 40;

// In widths from the centre: past the first, a Gaussian is below 1e-10; past the second, so is exp(−|t|).
constexpr std::array flanks{16.0, 128.0};

// This many widths from the start, the rounding of a time is 1e-13 of a width.
constexpr double steep_widths = 1000;

class Finder {
 public:
  Finder(Graph& graph, Interval interval, Variable variable)
      : graph_(graph), interval_(interval), of_time_(variable == Variable::time) {}

  Features run(std::span<const Id> roots) {
    bool tables = false;
    for (const Id id : graph_.reachable(roots)) {
      if (!graph_[id].on_time) continue;
      find_breakpoints(id);
      if (features_.unresolved != no_node) return features_;
      find_waypoints(id);
      tables = tables || graph_[id].op == Op::table_row;
    }
    for (const auto& entry : own_) append(features_.breakpoints, entry.second);
    sort_times(features_.breakpoints);
    sort_times(features_.waypoints);
    features_.displacements = switch_times_.finish(features_.breakpoints, interval_);
    if (tables) check_tables(roots);
    return std::move(features_);
  }

 private:
  static void append(std::vector<double>& to, const std::vector<double>& more) {
    to.insert(to.end(), more.begin(), more.end());
  }

  std::vector<double> breakpoints_within(Id f, double& work) const {
    std::vector<double> times;
    if (own_.empty()) return times;
    for (const Id id : graph_.reachable({&f, 1})) {
      if (const auto found = own_.find(id); found != own_.end()) append(times, found->second);
      --work;
    }
    work -= static_cast<double>(times.size());
    sort_times(times);
    return times;
  }

  Crossings cross(Id f, Levels levels, double& work) {
    if (work <= 0) return {{}, false};
    return find_crossings(graph_, f, levels, interval_, breakpoints_within(f, work), work);
  }

  // The node is not smooth where f meets the levels.
  void break_at(Id id, Id f, Levels levels = {}) {
    if (!graph_[f].predictable()) {
      // Where the solution takes part, only the solver can find the place.
      if (graph_[f].on_time && is_switch(graph_[id].op)) features_.waypoints_known = false;
      return;
    }
    const bool jump = is_switch(graph_[id].op);
    Crossings found = cross(f, levels, jump ? jump_work_ : other_work_);
    total_ += found.times.size();
    if (!found.complete || total_ > 2 * limits::breakpoints) {
      if (jump) features_.unresolved = id;
      features_.waypoints_known = false;
    } else if (!found.times.empty()) {
      const Op op = graph_[id].op;
      const bool kink = op == Op::abs || op == Op::min || op == Op::max;
      // A line is taken to vanish exactly at its rounded root, so a singularity in it needs no more.
      if (of_time_ && !levels.table && (jump || kink || !graph_.affine(f)))
        switch_times_.add(graph_, f, found.times, !kink);
      own_[id] = std::move(found.times);
    }
  }

  void find_breakpoints(Id id) {
    const Node node = graph_[id];
    const double p = node.value.real();
    switch (node.op) {
      case Op::step:
      case Op::sign:
      case Op::abs:
      case Op::log:
        return break_at(id, node.a);
      case Op::floor:
        return break_at(id, node.a, {.whole_numbers = true});
      case Op::table_row:
        return break_at(id, node.a, {.table = node.table});
      case Op::min:
      case Op::max:
        return break_at(id, graph_.subtract(node.a, node.b));
      case Op::divide:
        return break_at(id, node.b);
      case Op::tan:
        return break_at(id, graph_.call(Op::cos, node.a));
      case Op::asin:
      case Op::acos:
        return break_at(id, graph_.subtract(graph_.raise(node.a, 2), graph_.constant(1)));
      case Op::power:
        return break_at(id, node.a);
      case Op::raise:
      case Op::besselj:
      case Op::besseli:
        if (p < 0 || p != std::floor(p)) break_at(id, node.a);
        return;
      default:
        return;
    }
  }

  // Pulses and fronts come from functions that level off, where their argument turns or passes through zero.
  void find_waypoints(Id id) {
    constexpr double sharp_power = 16;
    const Node node = graph_[id];
    switch (node.op) {
      case Op::divide:
        return inspect(graph_.raise(node.b, -1), node.b);
      case Op::raise:
        if (node.value.real() < 0 || node.value.real() > sharp_power) inspect(id, node.a);
        return;
      case Op::power:
        return inspect(id, graph_.multiply(node.b, graph_.call(Op::log, node.a)));
      case Op::exp:
      case Op::expm1:
      case Op::tanh:
      case Op::atan:
      case Op::erf:
      case Op::erfc:
      case Op::erfcx:
      case Op::besselj:
      case Op::mittag_leffler:
        return inspect(id, node.a);
      case Op::inverse_transform:
        return follow(*node.inverse, node.a);
      default:
        return;
    }
  }

  void follow(const InverseTransform& function, Id argument) {
    const auto line = graph_.affine(argument);
    if (!line || graph_[line->time].a != no_node) {
      features_.waypoints_known = false;
      return;
    }
    for (const double lag : function.waypoints()) {
      const double t = graph_[line->time].value.real() + lag / line->slope.real();
      if (t > interval_.start && t < interval_.end) features_.waypoints.push_back(t);
    }
  }

  void inspect(Id shape, Id argument) {
    const Node inner = graph_[argument];
    if (!inner.on_time || inner.steady) return;
    if (!graph_[shape].predictable()) {
      // A stand-in, with real constants and a fixed state, shows the pulses whose place does not depend on those.
      if (graph_[shape].op != Op::exp || !graph_.affine(argument)) features_.waypoints_known = false;
      other_work_ -= rebuilding_work * static_cast<double>(graph_.reachable({&shape, 1}).size());
      if (other_work_ <= 0) return;
      const Id stand_in = graph_.rebuild(shape, [&](const Node& node) {
        return node.op == Op::state      ? graph_.constant(1)
               : node.op == Op::constant ? graph_.constant(node.value.real())
                                         : no_node;
      });
      if (graph_[stand_in].predictable()) find_waypoints(stand_in);
      return;
    }
    std::vector<double> centres = breakpoints_within(argument, other_work_);
    for (const Id f : {argument, time_derivative(graph_, argument)}) {
      const Crossings found = cross(f, {}, other_work_);
      append(centres, found.times);
      if (found.complete) continue;
      features_.waypoints_known = false;
      return;
    }
    // A fast decay from the start may be the flank of a pulse, as in t^20·exp(−t).
    if (of_time_ && graph_[shape].op == Op::exp) centres.push_back(interval_.start);
    if (centres.empty()) return;
    sort_times(centres);
    Probe probe(graph_, {&shape, 1});
    for (std::size_t k = 0; k < centres.size(); ++k) {
      measure_flank(probe, centres[k], (k == 0 ? interval_.start : centres[k - 1]) - centres[k]);
      measure_flank(probe, centres[k], (k + 1 == centres.size() ? interval_.end : centres[k + 1]) - centres[k]);
    }
  }

  // `gap` is the signed distance to the next centre.
  void measure_flank(Probe& probe, double centre, double gap) {
    probe.settle(centre + gap / 2);
    const double far = probe.value(0);
    const auto at = [&](double distance) {
      probe.move(centre + distance);
      return probe.value(0);
    };
    const double peak = at(0);
    const double threshold = share_of_height * std::abs(far - peak);
    double width = narrow_fraction * gap;
    if (!(threshold > 0 && std::abs(at(width) - peak) > threshold)) return;
    while (centre + width / 2 != centre && std::abs(at(width / 2) - peak) > threshold) width /= 2;
    if (centre > interval_.start) features_.waypoints.push_back(centre);
    // A kernel is only sampled at its waypoints, and an odd pulse is 0 at its centre.
    if (!of_time_) features_.waypoints.push_back(centre + width);
    double foot = centre;
    for (const double widths : flanks) {
      if (2 * widths * std::abs(width) < std::abs(gap)) features_.waypoints.push_back(foot = centre + widths * width);
    }
    // Times are offsets from the last breakpoint. From a distant one, their rounding would be noise on a steep flank.
    if (of_time_ && foot < centre && centre - interval_.start > steep_widths * -width)
      features_.breakpoints.push_back(foot);
  }

  // The ends of each table are breakpoints, so one time settles each stretch.
  void check_tables(std::span<const Id> roots) {
    Probe probe(graph_, roots);
    std::vector<double> ends{interval_.start, interval_.end};
    for (const auto& [id, times] : own_) {
      const Node node = graph_[id];
      if (node.op == Op::table_row && graph_.affine(node.a) && graph_[graph_.affine(node.a)->time].a == no_node) {
        ends.insert(ends.end(), {times.front(), times.back()});
      } else if (is_switch(node.op)) {
        append(ends, times);
      }
    }
    sort_times(ends);
    for (std::size_t k = 0; k + 1 < ends.size() && !features_.missing_table; ++k) {
      jump_work_ -= probe.cost();
      if (jump_work_ < 0) return;  // a missing value is still NaN in the solve
      probe.settle(ends[k] + (ends[k + 1] - ends[k]) / 2);
      std::tie(features_.missing_table, features_.missing_argument) = probe.missing_table();
      features_.missing = {ends[k], ends[k + 1]};
    }
  }

  Graph& graph_;
  Interval interval_;
  bool of_time_;
  Features features_;
  SwitchTimes switch_times_;
  std::map<Id, std::vector<double>> own_;  // the breakpoints that each node adds to those of its operands
  std::size_t total_ = 0;
  double jump_work_ = work_for_jumps;
  double other_work_ = work_for_the_rest;
};

}  // namespace

Features find_features(Graph& graph, std::span<const Id> roots, Interval interval, Variable variable) {
  return Finder(graph, interval, variable).run(roots);
}

}  // namespace sincconv::reader
