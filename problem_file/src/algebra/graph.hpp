// Expressions as one graph in which equal sub-expressions are one node.
//
// Building a node folds constants, and rewrites it into a form that stays accurate near singular points: anything
// affine in t becomes slope · (t − root), and exp(x) − 1, log(1 + x) and 1 − cos(x) lose their cancellation.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "algebra/operation.hpp"

namespace sincconv::reader {

/// A node's operands have lower numbers than the node.
using Id = std::uint32_t;
constexpr Id no_node = std::numeric_limits<Id>::max();

struct Node : Operation {
  Id a = no_node;
  Id b = no_node;
  bool on_time = false;
  bool on_state = false;   ///< or on a named kernel
  bool imaginary = false;  ///< it holds a constant that is not real
  bool steady = false;     ///< it is constant between jumps

  /// Whether it is a real function of time alone, so that its jumps can be found ahead.
  [[nodiscard]] bool predictable() const { return on_time && !on_state && !imaginary; }
};

/// slope · time, where `time` is an Op::time node.
struct Affine {
  Complex slope;
  Id time;
};

/// Thrown when a graph outgrows limits::operations.
class GraphTooLarge : public std::exception {};

class Graph {
 public:
  /// In a real graph, constants outside a function's real domain fold to NaN.
  explicit Graph(bool complex);

  [[nodiscard]] bool is_complex() const { return complex_; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

  /// By value, because building further nodes moves them.
  Node operator[](Id id) const { return nodes_[id]; }

  [[nodiscard]] bool is_constant(Id id) const { return nodes_[id].op == Op::constant; }
  [[nodiscard]] bool equals(Id id, Complex value) const { return is_constant(id) && nodes_[id].value == value; }
  [[nodiscard]] std::optional<Affine> affine(Id id) const;

  /// The roots and all that they use, in increasing order.
  [[nodiscard]] std::vector<Id> reachable(std::span<const Id> roots) const;

  /// What the nodes' pointers refer to; a program keeps it alive.
  [[nodiscard]] const std::vector<std::shared_ptr<const void>>& resources() const { return resources_; }

  /// A short decimal such as 0.1 stands for that decimal: see Operation::low.
  Id constant(Complex value);
  Id time();
  Id state(std::size_t index);
  Id kernel(std::size_t definition, Id interpolant);

  Id add(Id a, Id b);
  Id subtract(Id a, Id b);
  Id multiply(Id a, Id b);
  Id scale(Complex factor, Id a) { return multiply(constant(factor), a); }
  Id divide(Id a, Id b);
  Id power(Id a, Id b);
  Id raise(Id a, double exponent);
  Id mod(Id a, Id period);
  Id interpolate(const std::shared_ptr<const Table>& table, Id a);
  Id inverse_transform(const std::shared_ptr<const InverseTransform>& function, Id a);
  Id mittag_leffler(Id z, double a, double b);

  /// Any operation on operands, simplified as by the members above.
  Id call(const Operation& operation, Id a, Id b = no_node);
  Id call(Op op, Id a, Id b = no_node) { return call(Operation{op}, a, b); }

  /// The same operation on other operands, without simplifying it.
  Id with_operands(const Operation& operation, Id a, Id b) { return intern(operation, a, b); }

  /// The expression built anew. `replace` sees each node with its new operands, and gives its new form or no_node.
  Id rebuild(Id id, const std::function<Id(const Node&)>& replace);

  /// The expression with `replacement` in place of t.
  Id substitute_time(Id id, Id replacement);

 private:
  Id intern(const Operation& operation, Id a = no_node, Id b = no_node);
  Id fold(const Operation& operation, Id a, Id b = no_node);
  Id add_constant(Id amount, Id a);
  Id shifted(Id time, Id shift);
  Id less_root(Id a, const Operation& time);
  Id factor_of(Id id) { return is_scaled(id) ? nodes_[id].a : constant(1); }
  Id subtract_steady(Id a, Id amount);
  Id logarithm(Id a);
  bool is_square(Id square, Id root);
  [[nodiscard]] bool is_scaled(Id id) const { return nodes_[id].op == Op::multiply && is_constant(nodes_[id].a); }

  bool complex_;
  std::vector<Node> nodes_;
  std::vector<Id> slots_;                               // open addressing
  std::array<Id, 3> units_{no_node, no_node, no_node};  // −1, 0 and 1, which are most of the constants asked for
  std::vector<std::shared_ptr<const void>> resources_;
  std::vector<Operation> mittag_lefflers_;
};

}  // namespace sincconv::reader
