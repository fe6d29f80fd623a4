#include "lower/general_terms.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <unordered_map>
#include <utility>

#include "lower/cuts.hpp"
#include "lower/diagonal.hpp"
#include "lower/two_time_program.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {
namespace {

using internal::Functional;
using internal::to_text;

constexpr double infinity = std::numeric_limits<double>::infinity();

// The state that holds this value. If there is none, an impulse makes one.
Id carried(Memory& memory, Id value, const Syntax& syntax) {
  value = memory.derivatives->impulses.written_out(value, "an integral or a delay that is no convolution");
  const Node node = memory.times.graph[value];
  const std::size_t count = memory.orders.size();
  if (node.op == Op::state && (node.index < count || memory.terms[node.index - count].kernel.is_real())) return value;
  return memory.term(internal::KernelAccess::make({{internal::ImpulseShape{}}}), value, 0,
                     {.syntax = &syntax, .note = "a factor that it reads"});
}

// The solver locates a switch, and knows on which side of it a node lies, only in the equations themselves.
Id with_switches_carried(Memory& memory, Id f, const Syntax& syntax) {
  TwoTimes& times = memory.times;
  Graph& graph = times.graph;
  f = memory.derivatives->impulses.written_out(f, "an integral or a delay that is no convolution");
  for (const TwoTimes::Leaf kind : {TwoTimes::present, TwoTimes::past, TwoTimes::lagged}) {
    f = times.replace(f, kind, [&](std::size_t state) {
      return times.leaf(kind, graph[carried(memory, times.original(state), syntax)].index);
    });
  }
  return graph.rebuild(f, [&](const Node& node) {
    if (!is_switch(node.op)) return no_node;
    const Id id = graph.call(node, node.a, node.b);
    if (times.uses(id) == 0 || node.op == Op::table_row) return id;
    if (times.only(id, TwoTimes::of_t)) return carried(memory, id, syntax);
    const bool of_past = times.only(id, TwoTimes::of_s) && !times.only(id, TwoTimes::variable);
    return of_past ? times.at_s(carried(memory, times.at_t(id), syntax)) : id;
  });
}

// The degree in the leaves of these kinds, where 2 stands for anything that is not affine.
int degree(TwoTimes& times, Id f, unsigned kinds) {
  std::unordered_map<Id, int> degrees{{no_node, 0}};
  for (const Id id : times.graph.reachable({&f, 1})) {
    const Node node = times.graph[id];
    const int a = degrees[node.a];
    const int b = degrees[node.b];
    const bool linear = node.op == Op::add || node.op == Op::subtract || node.op == Op::re || node.op == Op::im ||
                        node.op == Op::conj || (node.op == Op::divide && b == 0);
    const bool product = node.op == Op::multiply || node.op == Op::gate;
    degrees[id] = node.op == Op::state ? ((times.uses(id) & kinds) != 0 ? 1 : 0)
                  : linear             ? std::max(a, b)
                                       : std::min(2, (product ? 1 : 2) * (a + b));
  }
  return degrees[f];
}

// Whether it jumps or has a kink at an s that no cut gives.
bool has_moving_kink(TwoTimes& times, Id f) {
  return std::ranges::any_of(times.graph.reachable({&f, 1}), [&](Id id) {
    const Op op = times.graph[id].op;
    return (is_switch(op) || op == Op::abs || op == Op::min || op == Op::max) && !times.only(id, TwoTimes::of_t) &&
           !times.only(id, TwoTimes::variable) && !times.only(id, TwoTimes::lag);
  });
}

// K(t, s)·g(y(s)) is affine in g, which lets the solver take distant panels together.
Id made_affine(Memory& memory, Id f, const Syntax& syntax) {
  TwoTimes& times = memory.times;
  if ((times.uses(f) & TwoTimes::lagged) != 0) return f;
  std::vector<Id> parts = times.parts(f, TwoTimes::past);
  std::erase_if(parts, [&](Id part) { return degree(times, part, TwoTimes::past) < 2; });
  const auto replaced = [&](const std::function<Id(Id)>& image) {
    std::unordered_map<Id, Id> images{{no_node, no_node}};
    for (const Id id : times.graph.reachable({&f, 1})) {
      const Node node = times.graph[id];
      const bool same = images[node.a] == node.a && images[node.b] == node.b;
      images[id] = std::ranges::count(parts, id) > 0 ? image(id)
                   : same                            ? id
                                                     : times.graph.call(node, images[node.a], images[node.b]);
    }
    return images[f];
  };
  // The trial takes a part's own number for the index of its stand-in.
  if (degree(times, replaced([&](Id part) { return times.leaf(TwoTimes::past, part); }), TwoTimes::past) > 1) return f;
  return replaced([&](Id part) { return times.at_s(carried(memory, times.at_t(part), syntax)); });
}

// The kernel of a term that is no convolution. Whatever mistakes it for one finds no values.
Kernel stand_in() {
  const auto nothing = [](std::span<const Complex> /*s*/, std::span<Complex> values) {
    std::ranges::fill(values, not_a_number);
  };
  return internal::KernelAccess::make({{std::make_shared<const internal::Transform>(internal::Transform{nothing})}});
}

// `functional` has its inputs.
Id add_term(Memory& memory, Functional functional, Id function, Origin origin) {
  Graph& graph = memory.times.graph;
  const Place place = origin.syntax->place;
  functional.name = "at " + place.source->name + ":" + std::to_string(place.line());
  Id inputs = graph.constant(1);
  for (const auto* states : {&functional.present, &functional.past, &functional.lagged}) {
    for (const std::size_t state : *states) inputs = graph.add(inputs, graph.state(state));
  }
  const bool delay = functional.kind == Functional::Kind::delay;
  for (const Op part : {Op::re, Op::im}) {
    if (part == Op::im && !graph.is_complex()) continue;
    functional.function =
        compile_two_times(memory.times, graph.call(delay ? Op::re : part, function), functional, memory.interval.start);
    origin.functionals.push_back(functional);
  }
  return memory.term(stand_in(), inputs, 0, origin);
}

}  // namespace

Id general_integral(Memory& memory, Id integrand, const Limit& from, const Limit& to, Origin origin) {
  TwoTimes& times = memory.times;
  Graph& graph = times.graph;
  const Interval interval = memory.interval;
  const Place place = origin.syntax->place;
  if (graph.equals(integrand, 0)) return integrand;

  Functional functional;
  find_cuts(memory, integrand, {from, to}, place, functional);
  for (const Id part : times.parts(integrand, TwoTimes::of_t)) memory.watched.push_back(part);

  const Id plain = made_affine(memory, with_switches_carried(memory, integrand, *origin.syntax), *origin.syntax);
  const Id function = without_cancellation(times, plain);
  functional.smooth = !has_moving_kink(times, plain);
  functional.affine = degree(times, function, TwoTimes::past) < 2;
  memory.nonlinear =
      memory.nonlinear || degree(times, function, TwoTimes::present | TwoTimes::past | TwoTimes::lagged) > 1;
  functional.present = times.indices(function, TwoTimes::present);
  functional.past = times.indices(function, TwoTimes::past);
  functional.lagged = times.indices(function, TwoTimes::lagged);
  const auto compiled = [&](const Limit& end) -> internal::IntegralLimit {
    if (end.infinite != 0) return {end.infinite * infinity};
    if (graph.is_constant(end.time)) return {graph[end.time].value.real() - interval.start};
    if (const auto delay = constant_delay(graph, end.time)) return {*delay, true};
    const Id elapsed = graph.subtract(end.time, graph.constant(interval.start));
    return {.varying = compile_two_times(times, elapsed, {}, interval.start)};
  };
  functional.from = compiled(from);
  functional.to = compiled(to);
  return add_term(memory, std::move(functional), function, std::move(origin));
}

Id convolution_of_unknowns(Memory& memory, const Syntax& call) {
  Translator& translator = memory.translator();
  TwoTimes& times = memory.times;
  const Syntax& written = call.operands[0];
  const bool named = written.meaning == Meaning::declared && written.kind == Syntax::Kind::name &&
                     memory.document().definitions[written.index].of_lag;
  const Id kernel =
      named ? translator.definition(written.index, Scope::equation) : translator.translate(written, Scope::equation);
  const Id integrand = translator.translate(call.operands[1], Scope::equation);
  const double start = memory.interval.start;
  if (start == 0 && !times.graph[integrand].on_state) {
    return memory.convolve(integrand, call.operands[1].place, kernel,
                           {.syntax = &call, .note = "its factors change places"});
  }
  // In a kernel t is the lag, and the unknowns are taken that long after the start.
  return general_integral(
      memory, times.graph.multiply(times.at_lag(kernel, 0), times.at_s(integrand)), {times.graph.constant(start)},
      {times.graph.time()},
      {.syntax = &call, .note = "its kernel holds unknowns, so it is integrated over the stored past"});
}

Id varying_delay(Memory& memory, Id value, Id when, bool has_history, Origin origin) {
  Graph& graph = memory.times.graph;
  const Id elapsed = graph.subtract(when, graph.constant(memory.interval.start));
  memory.watched.push_back(elapsed);
  const Id function = with_switches_carried(memory, elapsed, *origin.syntax);
  Functional functional{.kind = Functional::Kind::delay, .present = memory.times.indices(function, TwoTimes::present)};
  functional.past = {graph[carried(memory, value, *origin.syntax)].index};
  memory.nonlinear = memory.nonlinear || !functional.present.empty();
  functional.from.value = has_history ? -infinity : 0;
  return add_term(memory, std::move(functional), function, std::move(origin));
}

Id varying_order(Memory& memory, const Syntax& call, Id value, Id order) {
  TwoTimes& times = memory.times;
  Graph& graph = times.graph;
  const bool derivative = functions()[call.index].form == Function::Form::caputo;
  const Place place = call.operands[1].place;
  if (graph[order].imaginary) fail(place, "the order must be real", "take its real part with re(...)");
  const Id one = graph.constant(1);
  const Id power = derivative ? graph.subtract(one, order) : order;
  if (!graph[order].on_state) {
    auto time = time_above(graph, graph.scale(-1, order), order_resolution, memory.interval);
    if (!time) time = time_above(graph, graph.scale(-1, power), order_resolution, memory.interval);
    if (time) {
      fail(place,
           "the order is " + to_text(value_at(graph, order, *time).real()) + " at " + memory.document().variable +
               " = " + to_text(*time) + ", but one that varies must " +
               (derivative ? "stay between 0 and 1" : "not be negative"),
           derivative ? "for an order a between 1 and 2, write D(y', a - 1)" : "D(y, a) differentiates");
    }
  }
  const Id elapsed = graph.subtract(graph.time(), graph.constant(memory.interval.start));
  const Id now = carried(memory, value, call);
  const Id exponent = graph.subtract(power, one);
  const Limit from{graph.constant(memory.interval.start)};
  const Origin origin{.syntax = &call, .note = "an order that varies, so it is integrated over the stored past"};
  constexpr double least_power = 0.1;  // quadrature then gets near enough to the singularity
  if (!graph[order].on_state && !time_above(graph, graph.scale(-1, power), -least_power, memory.interval)) {
    const Id kernel = graph.divide(graph.power(times.leaf(TwoTimes::lag), exponent), graph.call(Op::gamma, power));
    return general_integral(memory, graph.multiply(kernel, times.at_s(now)), from, {graph.time()}, origin);
  }
  // The value at t is taken out of the integral, where it has a closed form. What is left stays integrable as the power
  // of the lag tends to −1.
  const Id change =
      graph.multiply(graph.power(times.leaf(TwoTimes::lag), exponent), graph.subtract(times.at_s(now), now));
  Id integrand = graph.add(graph.multiply(power, change), graph.multiply(now, graph.power(elapsed, exponent)));
  // Where an order that depends on the solution leaves its range, this root leaves the derivative without a value.
  const Id margin = derivative ? graph.call(Op::min, order, power) : order;
  const Id root = graph.raise(graph.add(graph.constant(order_resolution), margin), 0.5);
  const Id guard = graph[order].on_state ? graph.divide(root, root) : one;
  integrand = graph.divide(integrand, graph.multiply(guard, graph.call(Op::gamma, graph.add(one, power))));
  return general_integral(memory, integrand, from, {graph.time()}, origin);
}

}  // namespace sincconv::reader
