#include "lower/history.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/crossings.hpp"
#include "lower/general_terms.hpp"
#include "lower/given_derivative.hpp"
#include "sincconv/internal/text.hpp"

namespace sincconv::reader {

using internal::to_text;

Id history_of(Memory& memory, Id value, const Syntax& use) {
  Graph& graph = memory.times.graph;
  const Document& document = memory.document();
  const std::string what = is_integral(use) ? "this integral" : "this delay";
  value = memory.derivatives->impulses.split(value).first;
  return memory.times.replace(value, TwoTimes::present, [&](std::size_t state) {
    const std::size_t count = memory.orders.size();
    const Origin origin = state < count ? Origin{nullptr, state, memory.orders[state]} : memory.origins[state - count];
    // The term of a constant delay is 0 until the delay has passed; the history stands beside it.
    if (origin.syntax && origin.syntax->meaning == Meaning::declared && origin.functionals.empty())
      return graph.constant(0);
    if (origin.syntax || origin.unknown >= document.unknowns || origin.order != std::floor(origin.order)) {
      fail(use.place, what + " reads a fractional derivative, an integral or a varying delay before the start",
           "make that an unknown, with an equation and a history of its own");
    }
    const auto primes = static_cast<int>(origin.order);
    const auto given = [&](int order) {
      return std::ranges::find_if(document.history, [&](const Assignment& entry) {
        return entry.column == origin.unknown && entry.primes == order;
      });
    };
    // An integral can take the derivative of the unknown's own history.
    const auto history = given(primes) == document.history.end() && is_integral(use) ? given(0) : given(primes);
    if (history == document.history.end()) {
      const std::string name = primed(document.definitions[origin.unknown].name, primes);
      fail(use.place, what + " needs the history of " + name + " before the start",
           "add \"history: {" + name + ": 0}\", with a constant or a function of " + document.variable);
    }
    memory.histories_read.insert(origin.unknown);
    const std::vector<Id> bound = std::exchange(memory.translator().bound, {});
    Id past = memory.translator().translate(history->value, Scope::time);
    if (history->primes < primes) past = slope_without_jumps(graph, past, primes, history->value.place);
    memory.translator().bound = bound;
    if (!origin.from_initial) return past;
    return graph.subtract(past, graph.constant(memory.initial_value(origin.unknown, primes)));
  });
}

// Where an unknown has singular parts or given jumps, only its own state stands for its history.
Id Memory::plain_value(Id value, const Syntax& call) {
  if (graph_[value].op == Op::state || call.meaning != Meaning::declared || call.index >= document_.unknowns)
    return value;
  if (call.primes == orders[call.index]) return graph_.state(call.index);
  for (std::size_t k = 0; k < origins.size(); ++k) {
    const Origin& origin = origins[k];
    if (!origin.syntax && origin.unknown == call.index && origin.order == call.primes && !origin.from_initial) {
      return graph_.state(orders.size() + k);
    }
  }
  return value;
}

// A memory term gives the value once the delay has passed, and is zero before that, while the history holds.
Id Memory::value_at(Id value, Id when, const Syntax& call) {
  const Syntax& argument = call.operands[0];
  const std::optional<double> delay = constant_delay(graph_, when);
  if (!delay) return value_at_varying(value, when, call);
  if (*delay == 0) return value;
  if (*delay < 0) {
    fail(argument.place, "the delay is " + to_text(*delay) + ", which looks into the future",
         "write " + document_.variable + " - c with c > 0");
  }
  const Id past = graph_.substitute_time(history_of(*this, plain_value(value, call), call), when);
  if (*delay >= interval.length()) return past;
  const Id early = graph_.call(Op::step, graph_.subtract(graph_.constant(interval.start + *delay), graph_.time()));
  return graph_.add(term(delay_kernel(*delay), value, 0, {&call}), graph_.multiply(early, past));
}

Id Memory::value_at_varying(Id value, Id when, const Syntax& call) {
  const Place place = call.operands[0].place;
  const std::string& t = document_.variable;
  if (graph_[when].imaginary) fail(place, "a time must be real", "take its real part with re(...)");
  const Id elapsed = graph_.subtract(when, graph_.constant(interval.start));
  bool early =
      std::ranges::any_of(document_.history, [&](const Assignment& entry) { return entry.column == call.index; });
  if (!graph_[when].on_state) {
    if (const auto time = time_above(graph_, graph_.subtract(when, graph_.time()), slack(), interval)) {
      fail(place,
           "this looks into the future: at " + t + " = " + to_text(*time) + " it is " +
               to_text(reader::value_at(graph_, when, *time).real()),
           graph_.is_constant(when) ? "values at later times go under 'conditions'"
                                    : "an unknown can be read at " + t + " or earlier; for a product, write " +
                                          primed(call.name, call.primes) + "*(...)");
    }
    early = time_above(graph_, graph_.scale(-1, elapsed), slack(), interval).has_value();
    if (early && !time_above(graph_, elapsed, 0, interval))
      return graph_.substitute_time(history_of(*this, plain_value(value, call), call), when);
    const Node node = graph_[value];
    if (graph_.equals(elapsed, 0) && node.op == Op::state && node.index >= orders.size()) {
      const std::size_t k = node.index - orders.size();
      if (!origins[k].syntax && origins[k].order == std::floor(origins[k].order))
        return graph_.constant(terms[k].initial);
    }
    varying_delays.push_back({when, holds_unknown(value)});
  }
  const Id solved = varying_delay(*this, value, when, early, {.syntax = &call, .note = "a delay that varies"});
  if (!early) return solved;
  const Id late = graph_.call(Op::step, elapsed);
  const Id past = graph_.substitute_time(history_of(*this, plain_value(value, call), call), when);
  return graph_.add(graph_.multiply(late, solved), graph_.multiply(graph_.subtract(graph_.constant(1), late), past));
}

void add_delayed_breakpoints(Memory& memory, std::vector<double>& breakpoints) {
  if (memory.varying_delays.empty()) return;
  // A delayed value that is integrated comes back more smoothly each time. Later images are left to the error control.
  constexpr int smoothing_generations = 6;
  constexpr std::size_t most_images = 2000;
  Graph& graph = memory.times.graph;
  const std::vector<double> own = breakpoints;
  std::vector<double> sources = breakpoints;
  sources.push_back(memory.interval.start);
  double work = 1e7;  // evaluations of a node
  for (int generation = 0; !sources.empty() && breakpoints.size() < own.size() + most_images; ++generation) {
    // Several delays multiply the images, and the later ones matter less.
    const bool worthwhile =
        generation < 2 || (generation < smoothing_generations && sources.size() <= 2 * (own.size() + 1));
    std::vector<double> images;
    for (const auto& [when, neutral] : memory.varying_delays) {
      if (!neutral && !worthwhile) continue;
      for (std::size_t k = 0; k < std::min(sources.size(), most_images) && work > 0; ++k) {
        const Id gap = graph.subtract(when, graph.constant(sources[k]));
        for (const double time : find_crossings(graph, gap, {}, memory.interval, own, work).times) {
          if (time > sources[k] + 1e6 * memory.slack())
            images.push_back(time);  // they pile up where the delay vanishes
        }
      }
    }
    sort_times(images);
    breakpoints.insert(breakpoints.end(), images.begin(), images.end());
    sources = std::move(images);
  }
  sort_times(breakpoints);
}

}  // namespace sincconv::reader
