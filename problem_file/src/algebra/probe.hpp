// Values and bounds of real expressions, for the search for their roots.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "algebra/double_double.hpp"
#include "algebra/graph.hpp"

namespace sincconv::reader {

/// All numbers from low to high. With NaN ends it is empty: the function has no value there.
struct Range {
  double low;
  double high;

  [[nodiscard]] bool holds(double x) const { return low <= x && x <= high; }
};

class Probe {
 public:
  /// Evaluates these nodes and all below them. Those that depend on the state have the value NaN.
  Probe(const Graph& graph, std::span<const Id> roots);

  /// Evaluates at t, and sets each switch as it stands there.
  void settle(double t) { evaluate(t, true); }

  /// Evaluates at t with the switches as they were settled.
  void move(double t) { evaluate(t, false); }

  /// Bounds each node from `begin` to `end` by interval arithmetic, with the switches as they were settled.
  /// Special functions are bounded from samples.
  void enclose(double begin, double end);

  /// Of a root, by its position among the roots.
  [[nodiscard]] double value(std::size_t root) const { return values_[roots_[root]]; }
  [[nodiscard]] Range range(std::size_t root) const { return ranges_[roots_[root]]; }

  /// The same value in double-double, with the constants as they were typed and the switches as they were settled.
  [[nodiscard]] DoubleDouble precise_value(std::size_t root, double t) const;

  /// A table that was read outside its rows at the last time, other than behind a closed gate, and where; or null.
  [[nodiscard]] std::pair<const Table*, double> missing_table() const;

  /// Of one evaluation, in units of an elementary operation.
  [[nodiscard]] double cost() const { return cost_; }

 private:
  void evaluate(double t, bool switches);

  std::vector<Node> nodes_;  // with operands that count within this list
  std::vector<Id> roots_;
  std::vector<double> values_;
  std::vector<Range> ranges_;
  double cost_ = 0;
};

/// Bounds that hold for every state and every time of an interval. In a complex graph they say nothing of the state.
class Bounds {
 public:
  Bounds(const Graph& graph, Interval interval) : graph_(graph), interval_(interval) {}

  Range of(Id id);

 private:
  [[nodiscard]] Range from_operands(const Node& node) const;

  const Graph& graph_;
  Interval interval_;
  std::vector<Range> ranges_;  // of the graph's first nodes
};

}  // namespace sincconv::reader
