#include "lower/events.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/crossings.hpp"
#include "sincconv/internal/text.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {

std::vector<double> event_times(const EventEntry& entry, Memory& memory) {
  const Interval interval = memory.interval;
  const auto number = [&](const Syntax& syntax) {
    return memory.translator().real_constant(syntax, "the time of an event");
  };
  std::vector<double> times;
  times.reserve(entry.at.size());
  for (const Syntax& time : entry.at) times.push_back(number(time));
  if (entry.every) {
    const double period = number(*entry.every);
    if (!(period > 0)) fail(entry.every->place, "the period of an event must be positive", "write every: 12");
    const double from = entry.from ? number(*entry.from) : interval.start;
    const double until = std::min(entry.until ? number(*entry.until) : interval.end, interval.end);
    const double first = std::max(entry.from ? 0.0 : 1.0, std::floor((interval.start - from) / period));
    const double last = std::floor((until + memory.slack() - from) / period);
    if (!(last - first < static_cast<double>(limits::breakpoints))) {
      fail(entry.every->place, "this event happens more often than the limit of " + std::to_string(limits::breakpoints),
           "lengthen the period, or write its mean effect into the equations");
    }
    for (int k = 0; k <= last - first; ++k) times.push_back(from + (first + k) * period);
  }
  for (double& time : times) {
    if (std::abs(time - interval.start) <= memory.slack()) time = interval.start;
    if (std::abs(time - interval.end) <= memory.slack()) time = interval.end;
  }
  sort_times(times);
  return times;
}

namespace {

Id jump_of(const Assignment& change, Memory& memory) {
  const std::string& unknown = memory.document().definitions[change.column].name;
  if (!(change.primes < memory.orders[change.column])) {
    const std::string name = primed(unknown, change.primes);
    fail(change.place, "an event cannot set " + name + ", which the equations fix at every time",
         "only what takes an initial value can jump; add an unknown k with k' = 0 to the equation, and set k");
  }
  const Id value = memory.translator().translate(change.value, Scope::equation);
  return memory.times.graph.subtract(value, memory.derivative(change.column, change.primes));
}

}  // namespace

std::vector<LoweredEvent> lower_events(Memory& memory) {
  Graph& graph = memory.times.graph;
  std::vector<LoweredEvent> events;
  for (const EventEntry& entry : memory.document().events) {
    LoweredEvent& lowered = events.emplace_back();
    lowered.event = {.times = event_times(entry, memory),
                     .conditional = entry.when.has_value(),
                     .stop = entry.stop,
                     .hidden = entry.hidden};
    lowered.condition = entry.when ? memory.translator().translate(*entry.when, Scope::equation) : graph.constant(0);
    for (const Assignment& change : entry.set) lowered.jumps.push_back(jump_of(change, memory));
  }
  return events;
}

std::vector<std::vector<Id>> add_events(const Memory& memory, const std::vector<LoweredEvent>& events,
                                        internal::System& system) {
  const std::size_t width = system.complex ? 2 : 1;
  std::vector<std::vector<Id>> stages(events.empty() ? 0 : 1 + events.size());
  for (std::size_t e = 0; e < events.size(); ++e) {
    internal::SystemEvent& event = system.events.emplace_back(events[e].event);
    stages[0].push_back(events[e].condition);
    // An unknown less its initial value may be a term of its own, and jumps with it.
    const std::vector<Assignment>& changes = memory.document().events[e].set;
    for (std::size_t c = 0; c < changes.size(); ++c) {
      for (std::size_t k = 0; k < memory.origins.size(); ++k) {
        const Origin& origin = memory.origins[k];
        if (origin.syntax || origin.unknown != changes[c].column || origin.order != changes[c].primes) continue;
        for (std::size_t part = 0; part < width; ++part) event.terms.push_back(width * k + part);
        stages[1 + e].push_back(events[e].jumps[c]);
      }
    }
  }
  return stages;
}

}  // namespace sincconv::reader
