#include "lower/linear_unknowns.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using Form = Function::Form;
using Kind = Definition::Kind;

bool calls(const Syntax& syntax, Form form) {
  return syntax.meaning == Meaning::function && functions()[syntax.index].form == form;
}

class Search {
 public:
  Search(const Document& document, const Bodies& bodies) : document_(document), bodies_(bodies) {}

  void visit(const Syntax& syntax, int primes) {
    primes += syntax.primes;
    if (primes > limits::order) return;
    if (syntax.kind == Syntax::Kind::sum) {
      for (const Syntax& term : syntax.operands) visit(term, primes);
    } else if (syntax.kind == Syntax::Kind::product) {
      const auto varies = [&](const Syntax& factor) { return !is_constant(factor); };
      const auto factor = std::ranges::find_if(syntax.operands, varies);
      if (std::ranges::count_if(syntax.operands, varies) == 1 && !factor->inverted) visit(*factor, primes);
    } else if (calls(syntax, Form::caputo)) {
      // Only whole orders add up: D(D(y, a), b) is not D(y, a + b).
      const Syntax& order = syntax.operands[1];
      if (order.kind == Syntax::Kind::number && order.value == std::floor(order.value) &&
          order.value <= limits::order) {
        visit(syntax.operands[0], primes + static_cast<int>(order.value));
      }
    } else if (syntax.meaning == Meaning::declared &&
               (syntax.operands.empty() || syntax.operands[0].meaning == Meaning::time ||
                syntax.operands[0].meaning == Meaning::bound)) {
      if (syntax.index < document_.unknowns) found.emplace(syntax.index, primes);
      if (is_named_expression(syntax) && visited_.emplace(syntax.index, primes).second) {
        visit(*bodies_[syntax.index], primes);
      }
    }
  }

  std::set<std::pair<std::size_t, int>> found;

 private:
  [[nodiscard]] bool is_named_expression(const Syntax& syntax) const {
    const Kind kind = document_.definitions[syntax.index].kind;
    return kind == Kind::define || kind == Kind::output;
  }

  bool is_constant(const Syntax& syntax) {
    if (syntax.meaning == Meaning::time || syntax.meaning == Meaning::bound) return false;
    if (syntax.meaning == Meaning::declared) {
      if (!is_named_expression(syntax)) return document_.definitions[syntax.index].kind == Kind::parameter;
      if (!constants_.contains(syntax.index)) constants_[syntax.index] = is_constant(*bodies_[syntax.index]);
      return constants_[syntax.index];
    }
    const bool pointwise = syntax.meaning != Meaning::function || calls(syntax, Form::plain) ||
                           calls(syntax, Form::sqrt) || calls(syntax, Form::mod);
    return pointwise &&
           std::ranges::all_of(syntax.operands, [&](const Syntax& operand) { return is_constant(operand); });
  }

  const Document& document_;
  const Bodies& bodies_;
  std::set<std::pair<std::size_t, int>> visited_;
  std::map<std::size_t, bool> constants_;
};

}  // namespace

bool differentiates_expression(const Syntax& syntax, const Document& document) {
  const auto is_unknown = [&](const Syntax& name) {
    return name.meaning == Meaning::declared && name.index < document.unknowns;
  };
  if (calls(syntax, Form::caputo)) return !is_unknown(syntax.operands[0]);
  if (calls(syntax, Form::riemann_liouville)) return !is_unknown(syntax.operands[0]) || syntax.operands[0].primes > 0;
  return syntax.primes > 0 && !is_unknown(syntax);
}

std::set<std::pair<std::size_t, int>> linear_unknowns(const Syntax& syntax, const Document& document,
                                                      const Bodies& bodies) {
  Search search(document, bodies);
  search.visit(syntax, 0);
  return std::move(search.found);
}

}  // namespace sincconv::reader
