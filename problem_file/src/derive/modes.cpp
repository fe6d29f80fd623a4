#include "derive/modes.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "derive/expand.hpp"

namespace sincconv::reader {
namespace {

using namespace formulas;

bool is_step(const Syntax& syntax) { return is_call(syntax, Op::step) || is_call(syntax, Op::sign); }

bool holds_step(const Syntax& syntax) { return is_step(syntax) || std::ranges::any_of(syntax.operands, holds_step); }

// Nothing unless the initial values alone give it.
std::optional<Syntax> at_start(Draft& draft, Syntax syntax) {
  if (syntax.meaning == Meaning::time) return number(draft.interval().start, syntax.place);
  if (const auto derivative = as_derivative(draft, syntax); derivative && syntax.kind == Syntax::Kind::name) {
    const Syntax* initial = draft.initial(derivative->unknown, syntax.primes);
    if (initial == nullptr || syntax.primes >= draft.highest_order(derivative->unknown)) return {};
    return expand(draft, *initial);
  }
  if (is_step(syntax) || is_call(syntax, Op::floor)) return {};
  for (Syntax& operand : syntax.operands) {
    const bool inverted = operand.inverted;
    auto value = at_start(draft, std::move(operand));
    if (!value) return {};
    operand = std::move(*value);
    operand.inverted = inverted;
  }
  return draft.is_constant(syntax) ? std::optional(std::move(syntax)) : std::nullopt;
}

void replace_switches(Draft& draft, Syntax& syntax) {
  if (is_integral(syntax) || draft.is_switched_off(syntax)) return;
  const auto first = is_step(syntax) && draft.has_state(syntax) ? at_start(draft, syntax.operands[0]) : std::nullopt;
  if (!first || draft.value(*first).real() == 0) {
    for (Syntax& operand : syntax.operands) replace_switches(draft, operand);
    return;
  }
  const Place place = syntax.place;
  const double low = is_call(syntax, Op::sign) ? -1 : 0;
  Syntax mode = draft.add_latch("the switch", draft.value(*first).real() > 0 ? 1 : low, place);
  for (const double side : {1.0, -1.0}) {
    draft.document.events.push_back({.place = place,
                                     .when = side * syntax.operands[0],
                                     .set = {{mode.index, 0, place, number(side > 0 ? 1 : low, place)}},
                                     .hidden = true});
  }
  mode.inverted = syntax.inverted;
  syntax = std::move(mode);
}

}  // namespace

bool add_modes(Draft& draft) {
  const Document& source = draft.source;
  const auto has_step = [](const Definition& definition) { return holds_step(definition.body); };
  if (!draft.has_whole_orders() ||
      (std::ranges::none_of(source.equations, holds_step) && std::ranges::none_of(source.definitions, has_step))) {
    return false;
  }
  std::vector<Syntax> replaced = source.equations;
  for (const std::size_t k : source.outputs) replaced.push_back(draft.body(k));
  for (Syntax& syntax : replaced) {
    syntax = expand(draft, syntax);
    replace_switches(draft, syntax);
  }
  if (draft.document.events.size() == source.events.size()) return false;
  auto next = replaced.begin();
  for (std::size_t e = 0; e < source.equations.size(); ++e) draft.document.equations[e] = std::move(*next++);
  for (const std::size_t k : source.outputs) draft.document.definitions[k].body = std::move(*next++);
  return true;
}

}  // namespace sincconv::reader
