#include "derive/premises.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "derive/formulas.hpp"

namespace sincconv::reader {
namespace {

bool uses_definition(const Syntax& syntax) {
  return syntax.meaning == Meaning::declared || std::ranges::any_of(syntax.operands, uses_definition);
}

// For each order its whole part, and how many of the fractions lie below its own. Together they decide every
// comparison of two orders, with any whole numbers added to them.
std::vector<std::pair<double, std::ptrdiff_t>> ranks_of(const std::vector<double>& orders) {
  std::vector<double> fractions{0};
  for (const double order : orders) fractions.push_back(order - std::floor(order));
  std::ranges::sort(fractions);
  std::vector<std::pair<double, std::ptrdiff_t>> ranks;
  ranks.reserve(orders.size());
  for (const double order : orders) {
    const auto equal = std::ranges::upper_bound(fractions, order - std::floor(order) - order_resolution);
    ranks.emplace_back(std::floor(order), equal - fractions.begin());
  }
  return ranks;
}

}  // namespace

Premises::Premises(const Document& document, Bodies bodies, const Graph& graph, Memory& memory)
    : document_(&document),
      bodies_(std::move(bodies)),
      complex_(graph.is_complex()),
      values_(memory.translator().parameters()),
      pinned_(bodies_.size()),
      orders_(memory.orders) {}

void Premises::pin(const Syntax& syntax) {
  for (const Syntax& operand : syntax.operands) pin(operand);
  if (syntax.meaning != Meaning::declared || std::exchange(pinned_.at(syntax.index), 1) != 0) return;
  if (document_->definitions[syntax.index].kind != Definition::Kind::parameter) pin(*bodies_[syntax.index]);
}

void Premises::rank(const Syntax& order, double value) {
  if (std::ranges::any_of(ranked_, [&](const Syntax& known) { return formulas::same(known, order); })) return;
  ranked_.push_back(order);
  orders_.push_back(value);
}

bool Premises::hold(const Bodies& bodies) const {
  for (std::size_t k = 0; k < bodies.size(); ++k) {
    if (differs(k, bodies) && (uses_definition(*bodies[k]) || uses_definition(*bodies_[k]))) return false;
  }
  if (is_complex(*document_, bodies) != complex_) return false;
  Graph graph(complex_);
  Revisions revisions;
  Memory memory(*document_, bodies, graph, nullptr, revisions);
  const std::vector<Complex> values = memory.translator().parameters();
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (values[k] != values_[k] && (pinned_[k] != 0 || values[k] == 0.0 || values_[k] == 0.0)) return false;
  }
  std::vector<double> orders = memory.orders;
  for (const Syntax& order : ranked_) orders.push_back(memory.order_of(order));
  return ranks_of(orders) == ranks_of(orders_);
}

}  // namespace sincconv::reader
