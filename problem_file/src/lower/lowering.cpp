#include "lower/lowering.hpp"

#include <numbers>

#include "algebra/crossings.hpp"
#include "algebra/parts.hpp"
#include "lower/events.hpp"
#include "lower/first_kind.hpp"
#include "lower/history.hpp"
#include "lower/shared_derivatives.hpp"
#include "lower/shared_sums.hpp"
#include "read/doubts.hpp"
#include "sincconv/internal/text.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using internal::to_text;

[[noreturn]] void too_large(Place place) {
  fail(
      place,
      "the expressions and their derivatives exceed the limit of " + std::to_string(limits::operations) + " operations",
      "larger systems go through the C++ API");
}

void read_numbers(const Document& document, Translator& translator, Lowered& lowered) {
  Options& options = lowered.options;
  for (const auto& entry : document.numbers) {
    const std::string& key = entry.first;
    const double value = translator.real_constant(entry.second, quote(key));
    const auto require = [&](bool holds, const std::string& constraint, const std::string& example) {
      if (holds) return value;
      fail(entry.second.place, quote(key) + " is " + to_text(value, 10) + ", but must be " + constraint,
           "try " + key + ": " + example);
    };
    const auto count = [&](std::size_t least, std::size_t most, const std::string& example) {
      const bool holds =
          value == std::floor(value) && value >= static_cast<double>(least) && value <= static_cast<double>(most);
      return static_cast<std::size_t>(require(
          holds, "a whole number from " + std::to_string(least) + " to the limit of " + std::to_string(most), example));
    };
    constexpr std::size_t most_panels = 1'000'000'000;
    if (key == "tolerance") options.tolerance = require(value > 0 && value < 1, "between 0 and 1", "1e-8");
    if (key == "absolute_tolerance") options.absolute_tolerance = require(value >= 0, "zero or more", "1e-12");
    const bool de = options.method == Method::sinc_de;
    if (key == "d") {
      options.d = require(value > 0 && value <= std::numbers::pi / (de ? 2 : 1),
                          de ? "above 0 and at most pi/2" : "above 0 and at most pi", "1.57");
    }
    if (key == "n") options.n = static_cast<int>(count(1, limits::n, "40"));
    if (key == "max_panels") options.max_panels = count(1, most_panels, "1000000");
    if (key == "points") lowered.points = count(2, limits::output_points, "201");
    if ((key == "n" || key == "d") && options.method == Method::automatic) {
      fail(entry.second.place, quote(key) + " belongs to the one-panel methods", "add 'method: sinc-de', or remove it");
    }
  }
}

std::vector<double> read_times(const Document& document, Translator& translator, Interval interval) {
  const double slack = time_resolution * std::max(std::abs(interval.start), std::abs(interval.end));
  std::vector<double> times;
  for (const Syntax& syntax : document.times) {
    const double t = translator.real_constant(syntax, "an output time");
    if (t < interval.start - slack || t > interval.end + slack) {
      fail(syntax.place, "the output time " + to_text(t, 15) + " is outside the interval",
           "remove it, or lengthen the interval");
    }
    times.push_back(std::clamp(t, interval.start, interval.end));
  }
  return times;
}

Place first_place(const Document& document) {
  return document.equations.empty() ? document.definitions[document.outputs.front()].place
                                    : document.equations.front().place;
}

void check_method(const Document& document, const Memory& memory) {
  if (document.method == "auto") return;
  const std::string hint = "remove 'method: " + document.method + "'";
  for (const Origin& origin : memory.origins) {
    if (origin.functionals.empty()) continue;
    fail(origin.syntax->place, "this is no convolution, and the method " + document.method + " takes only those", hint);
  }
  if (!document.events.empty())
    fail(document.events.front().place, "the method " + document.method + " takes no events", hint);
}

// The equation or output to blame for a node.
Place place_of(Id culprit, const Graph& graph, const Document& document, const std::vector<Id>& equations) {
  for (std::size_t k = 0; k < document.equations.size() && culprit != no_node; ++k) {
    const std::vector<Id> ids = graph.reachable({&equations[k], 1});
    if (std::binary_search(ids.begin(), ids.end(), culprit)) return document.equations[k].place;
  }
  return first_place(document);
}

Lowered lower_into(Graph& graph, const Document& document, const Bodies& bodies, const KnownShapes* earlier,
                   Revisions& revisions) {
  Memory memory(document, bodies, graph, earlier, revisions);
  Translator& translator = memory.translator();
  std::vector<Id> outputs;
  outputs.reserve(document.unknowns + document.outputs.size());
  for (std::size_t k = 0; k < document.unknowns; ++k) {
    if (!document.definitions[k].hidden) outputs.push_back(memory.derivative(k, 0));
  }
  std::vector<Id> equations;
  for (const Syntax& equation : document.equations) {
    equations.push_back(translator.translate(equation, Scope::equation));
    if (!graph[equations.back()].on_state) {
      fail(equation.place, "this equation does not depend on the unknowns",
           "look for terms that cancel or are multiplied by zero; known functions go under 'define'");
    }
  }
  for (const std::size_t k : document.outputs) outputs.push_back(translator.definition(k, Scope::equation));
  std::vector<LoweredEvent> events = lower_events(memory);

  // What events and functionals use goes along with the outputs, since the memory terms may yet be renumbered.
  std::vector<Id*> others;
  for (LoweredEvent& event : events) {
    others.push_back(&event.condition);
    for (Id& jump : event.jumps) others.push_back(&jump);
  }
  for (auto& delay : memory.varying_delays) others.push_back(&delay.first);
  const std::size_t columns = outputs.size();
  for (const Id* other : others) outputs.push_back(*other);
  outputs.insert(outputs.end(), memory.watched.begin(), memory.watched.end());
  memory.derivatives->finish(equations, outputs);
  // An event names the memory term that it changes, which must stay that of its unknown.
  if (events.empty() && separate_shared_derivatives(graph, memory, equations, outputs)) {
    memory.drop_unused(equations, outputs);
  }
  if (invert_first_kind(graph, memory, equations)) memory.drop_unused(equations, outputs);
  for (std::size_t k = 0; k < others.size(); ++k) *others[k] = outputs[columns + k];
  equations.insert(equations.end(), memory.integrands.begin(), memory.integrands.end());
  for (Id& equation : equations) equation = with_real_forcing(graph, equation);

  std::vector<Id> everything = equations;
  everything.insert(everything.end(), outputs.begin(), outputs.end());
  outputs.resize(columns);
  Features features = find_features(graph, everything, memory.interval, Variable::time);
  check_features(features, document, place_of(features.unresolved, graph, document, equations), Variable::time);
  for (const Syntax& syntax : document.breakpoints)
    features.breakpoints.push_back(translator.real_constant(syntax, "a breakpoint"));
  if (!memory.varying_delays.empty()) {
    for (const LoweredEvent& event : events) {
      features.breakpoints.insert(features.breakpoints.end(), event.event.times.begin(), event.event.times.end());
    }
  }
  sort_times(features.breakpoints);
  add_delayed_breakpoints(memory, features.breakpoints);
  check_method(document, memory);

  for (const Assignment& entry : document.history) translator.translate(entry.value, Scope::time);  // even if unused
  warn_of_doubts(document, bodies, memory.histories_read);

  Lowered lowered;
  lowered.options = document.options;
  read_numbers(document, translator, lowered);
  lowered.times = read_times(document, translator, memory.interval);
  if (!document.exact.empty()) {
    std::vector<Id> exact(outputs.size(), graph.constant({not_a_number, not_a_number}));
    for (const Assignment& entry : document.exact) exact[entry.column] = translator.translate(entry.value, Scope::time);
    lowered.exact.emplace(graph, std::vector<Program::Request>{{exact}});
  }
  for (std::string& name : column_names(document)) {
    if (graph.is_complex()) lowered.columns.push_back(name + ".re");
    lowered.columns.push_back(graph.is_complex() ? name + ".im" : std::move(name));
  }
  lowered.parameters = translator.parameters();
  lowered.system = compile_with_shared_sums(graph, memory, equations, outputs, events, std::move(features));
  lowered.shapes = memory.kernels->take_shapes();
  lowered.orders = std::move(memory.orders);
  lowered.terms = std::move(memory.terms);
  lowered.origins = std::move(memory.origins);
  return lowered;
}

}  // namespace

Lowered lower(const Document& document, const Bodies& bodies, const KnownShapes* earlier) {
  for (Revisions revisions;;) {
    Graph graph(is_complex(document, bodies));
    try {
      return lower_into(graph, document, bodies, earlier, revisions);
    } catch (const LowerAgain&) {
      continue;
    } catch (const GraphTooLarge&) {
      too_large(first_place(document));
    }
  }
}

double evaluate_constant(const Document& document, const Bodies& bodies, const Syntax& syntax) {
  Graph graph(is_complex(document, bodies) || uses_i(syntax));
  try {
    return Translator(document, bodies, graph).real_constant(syntax, "this");
  } catch (const GraphTooLarge&) {
    too_large(syntax.place);
  }
}

}  // namespace sincconv::reader
