#include "derive/reach.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace sincconv::reader {
namespace {

using formulas::is_call;
using Form = Function::Form;

class Search {
 public:
  Search(const Draft& draft, const std::vector<Syntax>& equations, std::size_t parameter)
      : draft_(draft), equations_(equations), mentions_{{parameter, true}}, uses_(equations.size()) {}

  Reach run() {
    const Document& source = draft_.source;
    const std::size_t count = source.unknowns;
    reach_ = {std::vector<char>(count), std::vector<char>(count)};
    for (std::size_t e = 0; e < count; ++e) visit(equations_[e], e);
    if (!source.conditions.empty() || !source.events.empty() || !match())
      return {std::vector<char>(count, 1), std::vector<char>(count, 1)};
    for (const auto* list : {&source.initial, &source.history}) {
      for (const Assignment& entry : *list) {
        if (mentions(entry.value)) reach_.unknowns[entry.column] = 1;
      }
    }
    for (bool grew = true; std::exchange(grew, false);) {
      for (std::size_t k = 0; k < count; ++k) {
        const std::size_t e = equation_of_[k];
        if (reach_.equations[e]) continue;
        if (!mentions(equations_[e]) &&
            std::ranges::none_of(uses_[e], [&](std::size_t u) { return reach_.unknowns[u]; }))
          continue;
        reach_.equations[e] = reach_.unknowns[k] = 1;
        grew = true;
      }
    }
    return std::move(reach_);
  }

 private:
  bool mentions(const Syntax& syntax) {
    if (std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return mentions(operand); })) return true;
    if (syntax.meaning != Meaning::declared) return false;
    if (mentions_.emplace(syntax.index, false).second) mentions_[syntax.index] = mentions(draft_.body(syntax.index));
    return mentions_[syntax.index];
  }

  // An unknown changes with the order of its highest derivative, whichever equation is matched with it.
  void visit(const Syntax& syntax, std::size_t equation) {
    if (draft_.names(syntax, Definition::Kind::unknown)) uses_[equation].insert(syntax.index);
    if ((is_call(syntax, Form::caputo) || is_call(syntax, Form::riemann_liouville)) &&
        draft_.names(syntax.operands[0], Definition::Kind::unknown) && mentions(syntax.operands[1])) {
      reach_.unknowns[syntax.operands[0].index] = 1;
    }
    for (const Syntax& operand : syntax.operands) visit(operand, equation);
  }

  // Gives each unknown an equation of its own, by augmenting paths.
  bool match() {
    const std::size_t count = uses_.size();
    equation_of_.assign(count, count);
    for (std::size_t e = 0; e < count; ++e) {
      std::vector<char> seen(count);
      if (!place(e, seen)) return false;
    }
    return true;
  }

  bool place(std::size_t equation, std::vector<char>& seen) {
    const auto& uses = uses_[equation];
    auto found = std::ranges::find_if(uses, [&](std::size_t k) { return equation_of_[k] == seen.size(); });
    if (found == uses.end()) {
      found = std::ranges::find_if(
          uses, [&](std::size_t k) { return !std::exchange(seen[k], 1) && place(equation_of_[k], seen); });
    }
    if (found != uses.end()) equation_of_[*found] = equation;
    return found != uses.end();
  }

  const Draft& draft_;
  const std::vector<Syntax>& equations_;
  std::map<std::size_t, bool> mentions_;  // of definitions
  std::vector<std::set<std::size_t>> uses_;
  std::vector<std::size_t> equation_of_;
  Reach reach_;
};

}  // namespace

Reach reach_of(const Draft& draft, const std::vector<Syntax>& expanded_equations, std::size_t parameter) {
  return Search(draft, expanded_equations, parameter).run();
}

}  // namespace sincconv::reader
