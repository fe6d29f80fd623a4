// Storing and walking the graph. simplify.cpp holds the rules that build its nodes.
#include "algebra/graph.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <unordered_map>

#include "algebra/ball.hpp"
#include "special/special.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t first_capacity = 64;

// Bit patterns, so that a NaN equals itself.
std::array<std::uint64_t, 6> identity(const Node& node) {
  return {std::uint64_t{node.index} << 8U | static_cast<std::uint64_t>(node.op),
          std::uint64_t{node.a} << 32U | node.b,
          std::bit_cast<std::uint64_t>(node.value.real()),
          std::bit_cast<std::uint64_t>(node.value.imag()),
          reinterpret_cast<std::uintptr_t>(node.table),
          std::bit_cast<std::uint64_t>(node.low)};
}

// The slot that holds the node, or the free one where it belongs.
Id& slot_of(const Node& node, const std::vector<Node>& nodes, std::vector<Id>& slots) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;  // Knuth's multiplicative hashing
  const auto words = identity(node);
  std::uint64_t hash = 0;
  for (const std::uint64_t word : words) hash = (std::rotl(hash, 29) ^ word ^ (word >> 32U)) * golden_ratio;
  for (hash >>= 32U;; ++hash) {
    Id& slot = slots[hash & (slots.size() - 1)];
    if (slot == no_node || identity(nodes[slot]) == words) return slot;
  }
}

}  // namespace

Graph::Graph(bool complex) : complex_(complex), slots_(2 * first_capacity, no_node) { nodes_.reserve(first_capacity); }

Id Graph::intern(const Operation& operation, Id a, Id b) {
  Node node{operation, a, b};
  Id& slot = slot_of(node, nodes_, slots_);
  if (slot != no_node) return slot;
  if (nodes_.size() == limits::operations) throw GraphTooLarge();

  node.on_time = node.op == Op::time;
  node.on_state = node.op == Op::state || node.op == Op::kernel;
  node.imaginary = node.op == Op::constant && node.value.imag() != 0;
  node.steady = !node.on_time && !node.on_state;
  for (const Id operand : {a, b}) {
    if (operand == no_node) continue;
    const Node& below = nodes_[operand];
    node.on_time |= below.on_time;
    node.on_state |= below.on_state;
    node.imaginary |= below.imaginary;
    node.steady &= below.steady;
  }
  node.steady |= is_switch(node.op);

  const auto id = static_cast<Id>(nodes_.size());
  slot = id;
  nodes_.push_back(node);
  if (2 * nodes_.size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), no_node);
    for (Id k = 0; k <= id; ++k) slot_of(nodes_[k], nodes_, slots_) = k;
  }
  return id;
}

Id Graph::fold(const Operation& operation, Id a, Id b) {
  if (!is_constant(a) || (b != no_node && !is_constant(b))) return intern(operation, a, b);
  const auto value_of = [&]<class Scalar>(Scalar x, Scalar y) {
    Scalar value = 0;
    apply(operation, &x, b == no_node ? nullptr : &y, &value, 1);
    return Complex(value);
  };
  const Complex x = nodes_[a].value;
  const Complex y = b == no_node ? 0 : nodes_[b].value;
  const Complex value = complex_ ? value_of(x, y) : value_of(x.real(), y.real());
  if (x.imag() != 0 || y.imag() != 0 || value.imag() != 0 || is_switch(operation.op)) return constant(value);

  const Ball second = b == no_node ? Ball{} : Ball::of(nodes_[b]);
  const Ball exact = apply(operation, Ball::of(nodes_[a]), b == no_node ? nullptr : &second);
  const double low = (exact.value - value.real()).high;
  if (!(std::abs(low) > exact.error)) return intern({Op::constant, 0, value + Complex(0, 0)});
  // The value stays the one that doubles give, as users expect of 0.1 + 0.2, unless cancellation has spoilt it.
  constexpr double spoilt = 1e-13;
  if (std::abs(low) < spoilt * std::abs(value)) return intern({.value = value + Complex(0, 0), .low = low});
  if (std::abs(exact.value.high) <= exact.error) return constant(0);
  return intern({.value = exact.value.high, .low = exact.value.low + 0.0});
}

// Adding 0 turns −0 into 0.
Id Graph::constant(Complex value) {
  if (value == -1.0 || value == 0.0 || value == 1.0) {
    Id& known = units_[static_cast<std::size_t>(value.real() + 1)];
    return known = known != no_node ? known : intern({.value = value + Complex(0, 0)});
  }
  return intern({.value = value + Complex(0, 0), .low = value.imag() == 0 ? dd::as_typed(value.real()).low + 0.0 : 0});
}

Id Graph::time() { return intern({Op::time}); }

Id Graph::state(std::size_t index) { return intern({Op::state, static_cast<std::uint32_t>(index)}); }

Id Graph::kernel(std::size_t definition, Id interpolant) {
  return intern({Op::kernel, static_cast<std::uint32_t>(definition)}, interpolant);
}

Id Graph::interpolate(const std::shared_ptr<const Table>& table, Id a) {
  if (std::find(resources_.begin(), resources_.end(), table) == resources_.end()) resources_.push_back(table);
  const auto on_table = [&](Op op) { return Operation{.op = op, .table = table.get()}; };
  const Id row = fold(on_table(Op::table_row), a);
  return fold(on_table(Op::table_value), row, subtract_steady(a, fold(on_table(Op::table_time), row)));
}

Id Graph::inverse_transform(const std::shared_ptr<const InverseTransform>& function, Id a) {
  resources_.push_back(function);
  return fold(
      {.op = Op::inverse_transform, .index = static_cast<std::uint32_t>(resources_.size()), .inverse = function.get()},
      a);
}

Id Graph::mittag_leffler(Id z, double a, double b) {
  if (a == 1 && b == 1) return call(Op::exp, z);
  const Complex parameters(a, b);
  for (const Operation& known : mittag_lefflers_) {
    if (known.value == parameters) return fold(known, z);
  }
  constexpr std::size_t most_functions = 2000;  // each holds some kilobytes
  if (mittag_lefflers_.size() == most_functions) throw GraphTooLarge();
  const auto function = std::make_shared<const MittagLeffler>(a, b);
  resources_.push_back(function);
  mittag_lefflers_.push_back({.op = Op::mittag_leffler, .value = parameters, .function = function.get()});
  return fold(mittag_lefflers_.back(), z);
}

std::optional<Affine> Graph::affine(Id id) const {
  const Node& node = nodes_[id];
  if (node.op == Op::time) return Affine{1, id};
  if (is_scaled(id) && nodes_[node.b].op == Op::time) return Affine{nodes_[node.a].value, node.b};
  return {};
}

std::vector<Id> Graph::reachable(std::span<const Id> roots) const {
  if (roots.empty()) return {};
  constexpr Id bits = 64;
  std::vector<std::uint64_t> waiting(std::ranges::max(roots) / bits + 1);
  const auto add = [&](Id id) { waiting[id / bits] |= std::uint64_t{1} << (id % bits); };
  std::ranges::for_each(roots, add);
  std::vector<Id> found;
  found.reserve(first_capacity);
  for (auto word = static_cast<Id>(waiting.size()); word-- > 0;) {
    while (waiting[word] != 0) {
      const std::uint64_t highest = std::bit_floor(waiting[word]);
      waiting[word] ^= highest;
      const Node& node = nodes_[found.emplace_back(word * bits + static_cast<Id>(std::countr_zero(highest)))];
      if (node.a != no_node) add(node.a);
      if (node.b != no_node) add(node.b);
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

Id Graph::rebuild(Id id, const std::function<Id(const Node&)>& replace) {
  std::unordered_map<Id, Id> image{{no_node, no_node}};
  for (const Id old : reachable({&id, 1})) {
    Node node = nodes_[old];
    const bool same = image[node.a] == node.a && image[node.b] == node.b;
    node.a = image[node.a];
    node.b = image[node.b];
    const Id replaced = replace(node);
    image[old] = replaced != no_node ? replaced : same ? old : call(node, node.a, node.b);
  }
  return image[id];
}

Id Graph::substitute_time(Id id, Id replacement) {
  if (replacement == time()) return id;
  return rebuild(id, [&](const Node& node) {
    if (node.op != Op::time) return no_node;
    const Id moved = less_root(replacement, node);
    return node.a == no_node ? moved : subtract_steady(moved, node.a);
  });
}

}  // namespace sincconv::reader
