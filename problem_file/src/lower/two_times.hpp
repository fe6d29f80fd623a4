// Expressions in two times. Beside t and the states, they hold stand-ins for s, for the lag t − s, and for states that
// are taken at those. The stand-ins are Op::state nodes whose indices no real state has.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "algebra/graph.hpp"

namespace sincconv::reader {

class TwoTimes {
 public:
  /// What a leaf stands for. A set of them is their bitwise or.
  enum Leaf : unsigned {
    time = 1U << 0U,
    present = 1U << 1U,   ///< a state at t
    variable = 1U << 2U,  ///< s
    past = 1U << 3U,      ///< a state at s
    lag = 1U << 4U,
    lagged = 1U << 5U,   ///< a state at start + t − s
    kernel = 1U << 6U,   ///< a named kernel or table at the lag
    reading = 1U << 7U,  ///< a value at an argument that has yet to be understood
  };
  static constexpr unsigned of_t = time | present;
  static constexpr unsigned of_s = variable | past;
  static constexpr unsigned of_lag = lag | kernel;

  explicit TwoTimes(Graph& nodes) : graph(nodes) {}

  Id leaf(Leaf kind, std::size_t index = 0);
  Id s() { return leaf(variable); }

  /// The kinds of leaves that an expression holds, and whether it holds no others than these.
  unsigned uses(Id f);
  bool only(Id f, unsigned kinds) { return (uses(f) & ~kinds) == 0; }

  /// The indices of its leaves of one kind.
  std::vector<std::size_t> indices(Id f, Leaf kind);

  /// The expression with new nodes, given by the leaf's index, in place of its leaves of one kind.
  Id replace(Id f, Leaf kind, const std::function<Id(std::size_t)>& image);
  Id replace(Id f, Leaf kind, Id image);

  /// An ordinary expression in t and the states, taken at s or at start + t − s; and the way back from s.
  Id at_s(Id f);
  Id at_lag(Id f, double start);
  Id at_t(Id f);

  /// What the leaf of a state with this index stands for at t: that state, or a singular part (see Impulses).
  Id original(std::size_t index);

  /// The expression with the lag wherever t − s stands in a sum.
  Id with_lags(Id f);

  /// The largest parts that hold leaves of these kinds and of no others.
  std::vector<Id> parts(Id f, unsigned kinds);

  /// The a for which f = a·s + (a function of t), if there is such a real constant.
  std::optional<double> slope(Id f);

  Graph& graph;

 private:
  static Leaf kind_of(const Node& state);
  Id moved(Id f, Leaf states, Id when);

  std::vector<Id> singular_parts_;
  std::vector<unsigned> uses_;  // of the graph's first nodes
};

/// The value of a function of time alone.
Complex value_at(Graph& graph, Id f, double t);

/// The least and the greatest of its real parts at some dozens of times.
Interval range_over(Graph& graph, Id f, Interval interval);

/// A time in the interval at which a real function of time alone is above `level`, if there is one.
std::optional<double> time_above(Graph& graph, Id f, double level, Interval interval);

/// The c for which f = t − c, if there is one.
std::optional<double> constant_delay(const Graph& graph, Id f);

}  // namespace sincconv::reader
