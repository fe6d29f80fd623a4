#include "lower/shared_derivatives.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "algebra/linear_form.hpp"

namespace sincconv::reader {
namespace {

// A factor for each of some unknowns.
using Row = std::map<std::size_t, Complex>;

// The unknown whose highest derivative a term integrates to the next whole one below, or else the number of unknowns.
std::size_t lowered_by(const Graph& graph, const Memory& memory, std::size_t term) {
  const Origin& origin = memory.origins[term];
  const Node integrand = graph[memory.integrands[term]];
  const bool is_step = origin.syntax == nullptr && integrand.op == Op::state && integrand.index == origin.unknown &&
                       origin.order == std::ceil(memory.orders[origin.unknown]) - 1;
  return is_step ? origin.unknown : memory.orders.size();
}

bool is_derivative(const Memory& memory, const Node& node) {
  return node.op == Op::state && node.index < memory.orders.size() && memory.orders[node.index] > 0;
}

// For each node, the last unknown whose highest derivative it holds, counted from 1; or 0.
std::vector<std::size_t> last_derivatives(const Graph& graph, const Memory& memory) {
  std::vector<std::size_t> last(graph.size());
  const auto of = [&](Id id) { return id == no_node ? 0 : last[id]; };
  for (Id id = 0; id < graph.size(); ++id) {
    const Node node = graph[id];
    last[id] = is_derivative(memory, node) ? node.index + 1 : std::max(of(node.a), of(node.b));
  }
  return last;
}

// Whether each highest derivative is a term, and the last, of some root. The sums are then triangular, as is usual.
bool is_triangular(const Graph& graph, const Memory& memory, const std::vector<Id>& roots,
                   const std::vector<std::size_t>& last) {
  std::vector<char> ends_one(memory.orders.size() + 1);
  for (const Id root : roots) {
    if (last[root] == 0 || ends_one[last[root]] != 0) continue;
    for (const auto& [id, factor] : linear_form(graph, root).terms) {
      if (graph[id].op == Op::state && last[id] == last[root]) ends_one[last[root]] = 1;
    }
  }
  for (std::size_t k = 0; k < memory.orders.size(); ++k) {
    if (memory.orders[k] > 0 && ends_one[k + 1] == 0) return false;
  }
  return true;
}

// Each sum in which highest derivatives of one order stand.
std::vector<Row> find_combinations(const Graph& graph, const Memory& memory, const std::vector<Id>& roots,
                                   const std::vector<std::size_t>& last) {
  std::vector<Row> rows;
  for (std::set<Id, std::greater<>> sums(roots.begin(), roots.end()); !sums.empty();) {
    const Id sum = sums.extract(sums.begin()).value();
    if (sum == no_node || last[sum] == 0) continue;
    std::map<double, Row> by_order;
    for (const auto& [id, factor] : linear_form(graph, sum).terms) {
      const Node node = graph[id];
      if (is_derivative(memory, node)) by_order[memory.orders[node.index]][node.index] = factor;
      sums.insert({node.a, node.b});
    }
    for (auto& entry : by_order) rows.push_back(std::move(entry.second));
  }
  return rows;
}

// Gaussian elimination. Each row of the result starts with 1, at the unknown that is its key.
std::map<std::size_t, Row> echelon_form(std::vector<Row> rows) {
  constexpr double cancelled = 16 * time_resolution;  // of the terms of a difference
  std::ranges::stable_sort(rows, {}, [](const Row& row) { return row.size(); });
  std::map<std::size_t, Row> pivots;
  for (Row& row : rows) {
    while (!row.empty()) {
      const auto [first, lead] = *row.begin();
      const auto pivot = pivots.find(first);
      if (pivot == pivots.end()) {
        for (auto& entry : row) entry.second /= lead;
        pivots.emplace(first, std::exchange(row, {}));
        break;
      }
      for (const auto& [column, factor] : pivot->second) {
        row[column] -= lead * factor;
        if (std::abs(row[column]) <= cancelled * std::abs(lead * factor)) row.erase(column);
      }
      row.erase(first);
    }
  }
  return pivots;
}

// The one that is 1 at this unknown, and 0 at all others without a pivot.
Row null_vector(const std::map<std::size_t, Row>& pivots, std::size_t unknown) {
  Row vector{{unknown, 1}};
  for (auto pivot = pivots.rbegin(); pivot != pivots.rend(); ++pivot) {
    Complex sum = 0;
    for (const auto& [column, factor] : pivot->second) {
      if (const auto known = vector.find(column); known != vector.end()) sum -= factor * known->second;
    }
    if (sum != 0.0) vector[pivot->first] = sum;
  }
  return vector;
}

}  // namespace

bool separate_shared_derivatives(Graph& graph, Memory& memory, std::vector<Id>& equations, std::vector<Id>& outputs) {
  const std::size_t count = memory.orders.size();
  if (std::ranges::count_if(memory.orders, [](double order) { return order > 0; }) < 2) return false;
  // A general integral reads states by their numbers.
  if (std::ranges::any_of(memory.origins, [](const Origin& origin) { return !origin.functionals.empty(); }))
    return false;
  std::vector<Id> roots = equations;
  roots.insert(roots.end(), outputs.begin(), outputs.end());
  std::vector<std::size_t> lowered(memory.terms.size());
  for (std::size_t k = 0; k < lowered.size(); ++k) {
    lowered[k] = lowered_by(graph, memory, k);
    if (lowered[k] == count) roots.push_back(memory.integrands[k]);
  }
  const std::vector<std::size_t> last = last_derivatives(graph, memory);
  if (is_triangular(graph, memory, roots, last)) return false;
  std::map<std::size_t, Complex> initial;  // of the next whole derivative below the highest
  for (std::size_t k = 0; k < lowered.size(); ++k) {
    if (lowered[k] < count && !memory.origins[k].from_initial) initial[lowered[k]] = memory.terms[k].initial;
  }
  const auto pivots = echelon_form(find_combinations(graph, memory, roots, last));

  // With y = w + Σ vector·(its free unknown), only the derivatives of w are left. The free ones' states now stand one
  // whole derivative lower.
  std::map<std::size_t, Id> additions;
  std::set<std::size_t> free;
  for (const auto& [unknown, start] : initial) {
    if (pivots.contains(unknown)) continue;
    const Row vector = null_vector(pivots, unknown);
    if (vector.size() == 1) continue;
    free.insert(unknown);
    const Id change = graph.add(graph.state(unknown), graph.constant(-start));
    for (const auto& [other, factor] : vector) {
      Id& sum = additions.try_emplace(other, graph.constant(0)).first->second;
      sum = graph.add(sum, graph.scale(factor, change));
    }
  }
  if (free.empty()) return false;

  const auto rewrite = [&](Id& f) {
    f = graph.rebuild(f, [&](const Node& node) {
      if (node.op != Op::state) return no_node;
      if (node.index < count) return free.contains(node.index) ? graph.constant(0) : no_node;
      const std::size_t k = node.index - count;
      const auto addition = additions.find(lowered[k]);
      if (addition == additions.end()) return no_node;
      const bool is_free = free.contains(lowered[k]);
      return graph.add(is_free ? graph.constant(memory.terms[k].initial) : graph.state(node.index), addition->second);
    });
  };
  std::ranges::for_each(equations, rewrite);
  std::ranges::for_each(outputs, rewrite);
  for (std::size_t k = 0; k < lowered.size(); ++k) {
    if (lowered[k] == count) rewrite(memory.integrands[k]);
  }
  for (const std::size_t unknown : free) {
    memory.orders[unknown] = std::ceil(memory.orders[unknown]) - 1;
    memory.guess[unknown] = initial[unknown];
  }
  return true;
}

}  // namespace sincconv::reader
