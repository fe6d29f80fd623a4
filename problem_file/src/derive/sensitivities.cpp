#include "derive/sensitivities.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "derive/modes.hpp"
#include "derive/variation.hpp"

namespace sincconv::reader {

using namespace formulas;
using Kind = Definition::Kind;
using Form = Function::Form;

Variation::Variation(Draft& draft, Model& model, std::size_t parameter)
    : ChainRule(draft, parameter), model_(model), reach_(reach_of(draft, model.equations, parameter)) {}

std::vector<Term> Variation::run() {
  const Document& source = draft_.source;
  if (rate(expand(draft_, source.start)) != 0) unsupported(source.start.place, "the start of the interval");
  for (std::size_t k = 0; k < source.unknowns; ++k) highest_.push_back({draft_.highest_order(k)});
  for (const Syntax& residual : model_.equations) find_highest(residual);
  for (std::size_t k = 0; k < source.unknowns; ++k) add_companion(k);
  survey_events();
  find_jumps();
  for (std::size_t e = 0; e < model_.equations.size(); ++e) {
    if (!reach_.equations[e]) continue;
    Syntax varied = equation(of(model_.equations[e]), model_.equations[e].place);
    draft_.document.equations.push_back(std::move(varied));
  }
  std::vector<Term> columns;
  columns.reserve(model_.columns.size());
  for (const Syntax& column : model_.columns) columns.push_back(of(column));
  for (const Syntax& condition : source.conditions) {
    const Syntax expanded = expand_condition(draft_, condition);
    in_condition_ = true;
    Syntax varied = equation(of(expanded), condition.place);
    in_condition_ = false;
    draft_.document.conditions.push_back(std::move(varied));
  }
  vary_events();
  return columns;
}

void Variation::find_highest(const Syntax& syntax) {
  if (draft_.is_switched_off(syntax)) return;
  const auto derivative = as_derivative(draft_, syntax);
  if (!derivative) {
    for (const Syntax& operand : syntax.operands) find_highest(operand);
  } else if (derivative->order == draft_.highest_order(derivative->unknown)) {
    highest_[derivative->unknown] = {derivative->order, order_rate(*derivative), syntax.place};
  }
}

void Variation::add_companion(std::size_t k) {
  const Definition& unknown = draft_.source.definitions[k];
  companions_.push_back(reach_.unknowns[k] ? draft_.add_unknown(name_for(unknown.name), unknown.place) : Term());
  if (!companions_.back()) return;
  for (const Assignment& entry : draft_.source.history) {
    if (entry.column != k) continue;
    Term change = of(expand_at(draft_, entry.value, time_variable(entry.place)));
    draft_.document.history.push_back(
        {companions_.back()->index, entry.primes, entry.place, change ? std::move(*change) : number(0, entry.place)});
  }
  const Order& order = highest_[k].order;
  if (order.is_whole() && highest_[k].rate != 0) check_whole_order(k, order, highest_[k].place);
  for (int primes = 0; primes == 0 || primes < order; ++primes) {
    const Syntax* initial = draft_.initial(k, primes);
    if (initial == nullptr) continue;
    Term change = of(expand(draft_, *initial));
    draft_.document.initial.push_back(
        {companions_.back()->index, primes, initial->place, change ? std::move(*change) : number(0, initial->place)});
  }
}

void Variation::find_jumps() {
  std::vector<MovingTime> times;
  for (const Dose& dose : doses_.all) add_moving_time(*this, dose.when, dose.amount.place, draft_.interval(), times);
  for (const auto* list : {&model_.equations, &model_.columns}) {
    for (const Syntax& syntax : *list) find_moving_times(draft_, *this, syntax, draft_.interval(), times);
  }
  for (const MovingTime& time : times)
    jumps_.emplace_back(draft_, *this, time, doses_).solve_for_unknowns(model_.equations);
}

Term Variation::of_memory(const Syntax& syntax) {
  if (in_condition_ && is_sample(draft_, syntax)) return of_sample(syntax);
  if (const auto derivative = as_derivative(draft_, syntax)) return of_derivative(syntax, *derivative);
  if (is_call(syntax, Form::integral)) return of_integral(syntax);
  refuse_ledgers(syntax);
  if (draft_.names(syntax, Kind::unknown)) return of_delayed(syntax);
  if (is_call(syntax, Form::convolution)) return of_convolution(syntax);
  if (is_integral(syntax)) return of_definite_integral(syntax);
  if (is_call(syntax, Form::caputo) || is_call(syntax, Form::riemann_liouville)) return of_differentiated(syntax);
  unsupported(syntax.place, "this call of " + quote(syntax.name));
}

Term Variation::of_sample(const Syntax& sample) {
  in_condition_ = false;
  if (rate(expand(draft_, sample.operands[0])) != 0) unsupported(sample.place, "the time of a condition");
  Term change = of(expand(draft_, sampled(sample)));
  in_condition_ = true;
  if (!change) return {};
  Syntax result = draft_.add(Kind::define, name_for(sample.name), std::move(*change));
  result.kind = Syntax::Kind::call;
  result.operands = sample.operands;
  return result;
}

std::vector<std::size_t> columns_of(const Document& document) {
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < document.unknowns; ++k) {
    if (!document.definitions[k].hidden) columns.push_back(k);
  }
  columns.insert(columns.end(), document.outputs.begin(), document.outputs.end());
  return columns;
}

std::optional<Bodies> Derivation::bodies_for(const Document& original, const Bodies& bodies) const {
  if (!premises || !premises->hold(bodies)) return {};
  // A body that has changed names no definition, so the new numbers of those do not matter to it.
  Bodies result = bodies_of(*document);
  for (std::size_t k = original.unknowns; k < bodies.size(); ++k) {
    if (premises->differs(k, bodies)) result[k + document->companions] = bodies[k];
  }
  return result;
}

Derivation with_sensitivities(const Document& document, const Bodies& bodies, std::span<const std::size_t> parameters,
                              std::span<const std::size_t> columns) {
  Draft draft(document, bodies);
  if (add_modes(draft)) {
    const auto moded = std::move(draft).finish();
    const auto moved = [&](std::span<const std::size_t> indices) {
      std::vector<std::size_t> result(indices.begin(), indices.end());
      for (std::size_t& k : result) k += k < document.unknowns ? 0 : moded->unknowns - document.unknowns;
      return result;
    };
    return {with_sensitivities(*moded, bodies_of(*moded), moved(parameters), moved(columns)).document};
  }
  Model model;
  for (const Syntax& residual : document.equations) model.equations.push_back(expand(draft, residual));
  for (const std::size_t k : columns) {
    model.columns.push_back(expand(draft, reference(document, k, document.definitions[k].place)));
  }
  model.slopes.resize(document.unknowns);

  std::vector<std::vector<Term>> changes;
  changes.reserve(parameters.size());
  for (const std::size_t parameter : parameters) changes.push_back(Variation(draft, model, parameter).run());
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const Definition& column = document.definitions[columns[c]];
    for (std::size_t p = 0; p < parameters.size(); ++p) {
      Term& change = changes[p][c];
      draft.add(Kind::output, "d" + column.name + "/d" + document.definitions[parameters[p]].name,
                change ? std::move(*change) : number(0, column.place));
    }
  }
  const Premises premises = draft.premises();
  const std::shared_ptr<Document> derived = std::move(draft).finish();
  derived->companions = derived->unknowns - document.unknowns;
  return {derived, premises};
}

}  // namespace sincconv::reader
