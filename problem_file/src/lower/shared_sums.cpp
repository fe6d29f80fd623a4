#include "lower/shared_sums.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

namespace sincconv::reader {
namespace {

/// With fewer users or terms, the dense matrix costs no more than a further unknown.
constexpr std::size_t many = 24;

/// The highest sums that have many terms and many users, with the entries of the Jacobian that each causes.
std::map<Id, std::size_t> find_sums(const Graph& graph, const std::vector<Id>& equations, std::size_t most) {
  const std::vector<Id> ids = graph.reachable(equations);
  const auto on_state = [&](Id id) { return id != no_node && graph[id].on_state; };
  // Both counts follow paths, so they are upper bounds.
  std::vector<std::size_t> terms(graph.size());
  std::vector<std::size_t> users(graph.size());
  for (const Id id : ids) {
    const Node node = graph[id];
    terms[id] = node.op == Op::state ? 1 : 0;
    for (const Id operand : {node.a, node.b})
      terms[id] = std::min(terms[id] + (on_state(operand) ? terms[operand] : 0), many);
  }
  for (const Id id : equations) ++users[id];
  std::map<Id, std::size_t> sums;
  for (std::size_t k = ids.size(); k-- > 0 && sums.size() <= most;) {
    const Id id = ids[k];
    const Node node = graph[id];
    const bool is_sum = (node.op == Op::add || node.op == Op::subtract) && on_state(node.a) && on_state(node.b);
    if (is_sum && users[id] >= many && terms[id] >= many) {
      const auto is_state = [&](Id part) { return graph[part].op == Op::state; };
      const auto states = static_cast<std::size_t>(std::ranges::count_if(graph.reachable({&id, 1}), is_state));
      if (states >= many) sums[id] = states * std::exchange(users[id], 1);
    }
    for (const Id operand : {node.a, node.b}) {
      if (on_state(operand)) users[operand] = std::min(users[operand] + users[id], equations.size());
    }
  }
  return sums;
}

/// The value at the start, under the guess; 0 if it has none.
Complex first_value(Graph& graph, const Memory& memory, Id f) {
  const std::size_t unknowns = memory.orders.size();
  const Id frozen = graph.rebuild(f, [&](const Node& node) {
    if (node.op != Op::state) return no_node;
    if (node.index >= unknowns) return graph.constant(memory.terms[node.index - unknowns].initial);
    return graph.constant(node.index < memory.guess.size() ? memory.guess[node.index] : 0);
  });
  const Node value = graph[graph.substitute_time(frozen, graph.constant(memory.interval.start))];
  return value.op == Op::constant && std::isfinite(std::abs(value.value)) ? value.value : 0;
}

/// A system with a further unknown for each sum, after the others.
struct WithSharedSums {
  std::vector<Id> equations;  ///< R and then G
  std::vector<Id> outputs;
  std::vector<Complex> guess;  ///< for the further unknowns
  std::size_t entries_saved = 0;
};

/// Nothing if there is no such sum, or if there are so many that the Jacobian would stay dense.
std::optional<WithSharedSums> share_sums(Graph& graph, const Memory& memory, const std::vector<Id>& equations,
                                         const std::vector<Id>& outputs) {
  const std::size_t unknowns = memory.orders.size();
  if (unknowns < many) return {};
  const std::size_t most = unknowns / 8;  // the border of the matrix costs its square for each row
  const std::map<Id, std::size_t> sums = find_sums(graph, equations, most);
  if (sums.empty() || sums.size() > most) return {};

  WithSharedSums shared;
  std::vector<Id> roots = equations;
  roots.insert(roots.end(), outputs.begin(), outputs.end());
  std::vector<Id> images(graph.size(), no_node);
  const auto image = [&](Id id) { return id == no_node ? id : images[id]; };
  std::vector<Id> definitions;
  for (const Id id : graph.reachable(roots)) {
    const Node node = graph[id];
    images[id] = node.op == Op::state ? graph.state(node.index + (node.index < unknowns ? 0 : sums.size()))
                 : node.on_state      ? graph.call(node, image(node.a), image(node.b))
                                      : id;
    if (!sums.contains(id)) continue;
    const Id unknown = graph.state(unknowns + definitions.size());
    definitions.push_back(graph.subtract(unknown, std::exchange(images[id], unknown)));
    shared.guess.push_back(first_value(graph, memory, id));
    shared.entries_saved += sums.at(id);
  }
  for (const Id id : equations) shared.equations.push_back(images[id]);
  for (const Id id : outputs) shared.outputs.push_back(images[id]);
  shared.equations.insert(shared.equations.begin() + static_cast<std::ptrdiff_t>(unknowns), definitions.begin(),
                          definitions.end());
  return shared;
}

/// The baselines want the equations as they were written, which may be explicit.
class TwoForms final : public internal::System {
 public:
  TwoForms(std::shared_ptr<const System> dense, std::shared_ptr<const System> sparse)
      : System(*dense), dense_(std::move(dense)), sparse_(std::move(sparse)) {}

  [[nodiscard]] std::unique_ptr<internal::Evaluator> evaluator() const override { return dense_->evaluator(); }
  [[nodiscard]] const System& sparser() const override { return *sparse_; }

 private:
  std::shared_ptr<const System> dense_;
  std::shared_ptr<const System> sparse_;
};

}  // namespace

std::shared_ptr<const internal::System> compile_with_shared_sums(Graph& graph, Memory& memory,
                                                                 const std::vector<Id>& equations,
                                                                 const std::vector<Id>& outputs,
                                                                 const std::vector<LoweredEvent>& events,
                                                                 Features features) {
  // Events and functionals hold the numbers of states, which further unknowns would shift.
  const auto is_plain = [](const Origin& origin) { return origin.functionals.empty(); };
  const bool plain = events.empty() && std::ranges::all_of(memory.origins, is_plain);
  const auto shared = plain ? share_sums(graph, memory, equations, outputs) : std::nullopt;
  if (!shared) return compile_system(graph, memory, equations, outputs, events, std::move(features));

  const std::size_t unknowns = memory.orders.size();
  const std::vector<Complex> guess = memory.guess;
  memory.orders.resize(unknowns + shared->guess.size());
  memory.guess.resize(unknowns);
  memory.guess.insert(memory.guess.end(), shared->guess.begin(), shared->guess.end());
  auto sparse = compile_system(graph, memory, shared->equations, shared->outputs, events, features);
  memory.orders.resize(unknowns);
  memory.guess = guess;

  constexpr std::size_t most_dense_entries = 250'000;  // with more, compiling them takes longer than the solve
  if (shared->entries_saved > most_dense_entries) return sparse;
  auto dense = compile_system(graph, memory, equations, outputs, events, std::move(features));
  return std::make_shared<const TwoForms>(std::move(dense), std::move(sparse));
}

}  // namespace sincconv::reader
