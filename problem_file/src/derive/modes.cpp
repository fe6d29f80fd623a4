#include "derive/modes.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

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

std::shared_ptr<Document> with_modes(const Document& document, const Bodies& bodies) {
  if (std::ranges::none_of(document.equations, holds_step) &&
      std::ranges::none_of(bodies, [](const Syntax* body) { return holds_step(*body); })) {
    return nullptr;
  }
  Draft draft(document, bodies);
  if (!draft.has_whole_orders()) return nullptr;
  const auto replaced = [&](const Syntax& syntax) {
    Syntax expanded = expand(draft, syntax);
    replace_switches(draft, expanded);
    return expanded;
  };
  for (std::size_t e = 0; e < document.equations.size(); ++e) {
    Syntax residual = replaced(document.equations[e]);
    draft.document.equations[e] = std::move(residual);
  }
  for (const std::size_t k : document.outputs) {
    Syntax body = replaced(*bodies[k]);
    draft.document.definitions[k].body = std::move(body);
  }
  return draft.document.events.size() > document.events.size() ? std::move(draft).finish() : nullptr;
}

}  // namespace sincconv::reader
