#include "derive/draft.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "algebra/derivative.hpp"
#include "algebra/features.hpp"

namespace sincconv::reader {
namespace {

using namespace formulas;
using Kind = Definition::Kind;

void renumber(Syntax& syntax, const std::vector<std::size_t>& position) {
  if (syntax.meaning == Meaning::declared) syntax.index = position[syntax.index];
  for (Syntax& operand : syntax.operands) renumber(operand, position);
}

void renumber(Assignment& entry, const std::vector<std::size_t>& position) {
  entry.column = position[entry.column];
  renumber(entry.value, position);
  if (entry.time) renumber(*entry.time, position);
}

// In a transform the name s is the variable, whatever the file declares. So a parameter s goes there under another.
void rename_s(Syntax& syntax) {
  if (syntax.meaning == Meaning::declared && syntax.name == "s") syntax.name = "(the parameter s)";
  std::ranges::for_each(syntax.operands, rename_s);
}

// Every expression of the document must be visited here.
void renumber(Document& document, const std::vector<std::size_t>& position) {
  for (Definition& definition : document.definitions) renumber(definition.body, position);
  renumber(document.start, position);
  renumber(document.end, position);
  for (auto* list : {&document.equations, &document.breakpoints, &document.times, &document.conditions}) {
    for (Syntax& syntax : *list) renumber(syntax, position);
  }
  for (auto* list : {&document.initial, &document.history, &document.guess}) {
    for (Assignment& entry : *list) renumber(entry, position);
  }
  for (Assignment& entry : document.exact) renumber(entry.value, position);
  for (EventEntry& event : document.events) {
    for (Syntax& time : event.at) renumber(time, position);
    for (auto* syntax : {&event.every, &event.from, &event.until, &event.when}) {
      if (*syntax) renumber(**syntax, position);
    }
    for (Assignment& entry : event.set) renumber(entry, position);
  }
  for (auto& entry : document.numbers) renumber(entry.second, position);
  for (auto& entry : document.declared) entry.second = position[entry.second];
  for (std::size_t& output : document.outputs) output = position[output];
}

}  // namespace

Document with_bodies(const Document& document, const Bodies& bodies) {
  Document copy = document;
  for (std::size_t k = 0; k < bodies.size(); ++k) {
    if (bodies[k] != &document.definitions[k].body) copy.definitions[k].body = *bodies[k];
  }
  return copy;
}

Draft::Draft(const Document& original, const Bodies& bodies)
    : source(original),
      document(with_bodies(original, bodies)),
      bodies_(bodies),
      graph_(reader::is_complex(original, bodies)),
      memory_(original, bodies, graph_, nullptr, revisions_),
      premises_(original, bodies, graph_, memory_),
      window_(memory_.interval) {
  premises_.pin(original.start);
  premises_.pin(original.end);
}

Syntax Draft::add(Kind kind, const std::string& name, Syntax body) {
  const std::size_t index = document.definitions.size();
  Definition& definition = document.definitions.emplace_back();
  definition.kind = kind;
  definition.name = name;
  definition.place = body.place;
  definition.body = std::move(body);
  definition.body.inverted = false;
  if (kind == Kind::transform) rename_s(definition.body);
  definition.of_lag = kind == Kind::transform || kind == Kind::kernel;
  if (kind == Kind::output) document.outputs.push_back(index);
  return reference(document, index, definition.place);
}

Syntax Draft::add_unknown(const std::string& name, Place place) {
  Syntax unknown = add(Kind::unknown, name, number(0, place));
  document.definitions.back().hidden = true;
  return unknown;
}

Syntax Draft::add_latch(const std::string& name, double initial, Place place) {
  Syntax latch = add_unknown(name, place);
  Syntax slope = latch;
  slope.primes = 1;
  document.equations.push_back(equation(std::move(slope), place));
  document.initial.push_back({latch.index, 0, place, number(initial, place)});
  return latch;
}

bool Draft::has_whole_orders() const {
  return std::ranges::all_of(memory_.orders, [](double order) { return order == std::floor(order); });
}

bool Draft::has_unknown(const Syntax& expanded) const {
  return names(expanded, Kind::unknown) ||
         std::ranges::any_of(expanded.operands, [&](const Syntax& operand) { return has_unknown(operand); });
}

Syntax Draft::delay_kernel(double delay, Place place) {
  return add(Kind::transform, "delay", call("exp", -delay * frequency(place)));
}

Syntax Draft::by_order(Syntax order, Syntax integrand) {
  auto known = std::ranges::find_if(order_kernels_, [&](const auto& entry) { return same(entry.first, order); });
  if (known == order_kernels_.end()) {
    const Syntax s = frequency(integrand.place);
    Syntax kernel = add(Kind::transform, "by_order", -1.0 * (call("log", s) * power(s, -1.0 * order)));
    known = order_kernels_.emplace(known, std::move(order), std::move(kernel));
  }
  return call("conv", known->second, std::move(integrand));
}

std::vector<double> Draft::times_of(const EventEntry& event) {
  for (const Syntax& time : event.at) premises_.pin(time);
  for (const auto* time : {&event.every, &event.from, &event.until}) {
    if (*time) premises_.pin(**time);
  }
  return event_times(event, memory_);
}

Complex Draft::value(const Syntax& constant) {
  premises_.pin(constant);
  return memory_.translator().constant(constant, "this");
}

Order Draft::order(const Syntax& constant) {
  const double value = memory_.order_of(constant);
  premises_.rank(constant, value);
  return {value, constant};
}

double Draft::value(const Order& order) {
  if (order.is_whole()) return order.value_;  // its rank says as much
  if (order.written_) {
    premises_.pin(*order.written_);
  } else {
    premises_.pin_all();
  }
  return order.value_;
}

Syntax Draft::formula(const Order& order, Place place) {
  if (order.is_whole() || !order.written_) return number(value(order), place);
  return order.added_ == 0 ? *order.written_ : order.added_ + *order.written_;
}

Id Draft::in_time(const Syntax& syntax) {
  premises_.pin(syntax);
  return memory_.translator().translate(syntax, Scope::time);
}

double Draft::value_at(const Syntax& syntax, double time) { return at(in_time(syntax), time); }

double Draft::slope_at(const Syntax& syntax, double time) { return at(time_derivative(graph_, in_time(syntax)), time); }

const std::vector<Draft::Jump>& Draft::jumps_of(const Syntax& call) {
  const Id f = in_time(call);
  const auto [entry, fresh] = jumps_.try_emplace({f, window_.start, window_.end});
  if (!fresh) return entry->second;
  Features features = find_features(graph_, {&f, 1}, window_, Variable::time);
  check_features(features, source, call.place, Variable::time);
  std::vector<double>& times = features.breakpoints;
  times.push_back(window_.end);
  double before = at(f, std::midpoint(window_.start, times.front()));
  for (std::size_t k = 0; k + 1 < times.size(); ++k) {
    const double after = at(f, std::midpoint(times[k], times[k + 1]));
    if (after != before) entry->second.push_back({times[k], std::exchange(before, after), after});
  }
  return entry->second;
}

std::shared_ptr<Document> Draft::finish() && {
  std::vector<std::size_t> order(document.definitions.size());
  std::iota(order.begin(), order.end(), 0);
  const auto others = std::ranges::stable_partition(
      order, [&](std::size_t k) { return document.definitions[k].kind == Kind::unknown; });
  document.unknowns = order.size() - others.size();
  std::vector<std::size_t> position(order.size());
  std::vector<Definition> definitions;
  definitions.reserve(order.size());
  for (const std::size_t k : order) {
    position[k] = definitions.size();
    definitions.push_back(std::move(document.definitions[k]));
  }
  document.definitions = std::move(definitions);
  renumber(document, position);
  return std::make_shared<Document>(std::move(document));
}

std::optional<Affine> Draft::line(const Syntax& syntax) {
  if (has_state(syntax)) return {};
  const auto found = graph_.affine(in_time(syntax));
  if (!found || found->slope.imag() != 0 || graph_[found->time].a != no_node) return {};
  return found;
}

double Draft::root(const Affine& line) const { return graph_[line.time].value.real(); }

const Syntax* Draft::initial(std::size_t unknown, int primes) const {
  const auto found = std::ranges::find_if(
      source.initial, [&](const Assignment& entry) { return entry.column == unknown && entry.primes == primes; });
  return found == source.initial.end() ? nullptr : &found->value;
}

bool Draft::has_state(const Syntax& expanded) const {
  using Form = Function::Form;
  const bool memory = expanded.meaning == Meaning::function && !is_call(expanded, Form::plain);
  return memory || expanded.meaning == Meaning::bound || names(expanded, Kind::unknown) ||
         std::ranges::any_of(expanded.operands, [&](const Syntax& operand) { return has_state(operand); });
}

bool Draft::is_constant(const Syntax& expanded) const {
  using Form = Function::Form;
  switch (expanded.meaning) {
    case Meaning::none:
    case Meaning::constant:
    case Meaning::imaginary:
      break;
    case Meaning::declared:
      if (!names(expanded, Kind::parameter) && !(names(expanded, Kind::table) && !expanded.operands.empty())) {
        return false;
      }
      break;
    case Meaning::function:
      if (!is_call(expanded, Form::plain)) return false;
      break;
    default:
      return false;
  }
  return std::ranges::all_of(expanded.operands, [&](const Syntax& operand) { return is_constant(operand); });
}

}  // namespace sincconv::reader
