#include "read/events.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "read/names.hpp"
#include "read/sections.hpp"

namespace sincconv::reader {
namespace {

constexpr const char* example = "- {at: [2, 4], set: {y: y + 1}}, or - {when: y < 0, stop: true}";

Syntax bound(Syntax syntax, const Document& document) {
  bind_names(syntax, document);
  return syntax;
}

void read_trigger(const Yaml& map, const Document& document, EventEntry& event) {
  const auto number = [&](std::string_view key) {
    const Yaml* node = find(map, key);
    return node ? std::optional(bound(expression_of(*node), document)) : std::nullopt;
  };
  const Yaml* at = find(map, "at");
  const Yaml* when = find(map, "when");
  event.every = number("every");
  event.from = number("from");
  event.until = number("until");
  if ((at ? 1 : 0) + (when ? 1 : 0) + (event.every ? 1 : 0) != 1) {
    fail(map.place, "an event needs exactly one of 'at', 'every' and 'when'", std::string("write ") + example);
  }
  if (!event.every && (event.from || event.until)) {
    fail((event.from ? event.from : event.until)->place, "'from' and 'until' go with 'every'",
         "a condition can hold the time: when: y > 1 and " + document.variable + " > 5");
  }
  if (when) event.when = bound(parse_condition(text_of(*when, "when: y > 1"), when->place), document);
  if (!at) return;
  for (const Yaml* item : items_of(*at, "at: [2, 4]")) event.at.push_back(bound(expression_of(*item), document));
  if (event.at.empty()) fail(at->place, "'at' is empty", "list the times: at: [2, 4]");
}

void read_changes(const Yaml& map, const Document& document, EventEntry& event) {
  expect_map(map, "set: {y: y + 1}");
  std::vector<std::string> names = column_names(document);
  names.resize(document.unknowns);
  for (std::size_t k = 0; k < map.keys.size(); ++k) {
    const Syntax name = name_of(map.keys[k]);
    const auto column = static_cast<std::size_t>(std::ranges::find(names, name.name) - names.begin());
    if (column == names.size()) {
      fail(name.place, "an event sets unknowns, and " + quote(name.name) + " is none",
           suggest(name.name, names, "to switch a constant k, make it an unknown with the equation k' = 0"));
    }
    for (const Assignment& other : event.set) {
      if (other.column != column || other.primes != name.primes) continue;
      fail(name.place, "duplicate key " + quote(map.keys[k].text), "remove one of the two");
    }
    event.set.push_back({column, name.primes, name.place, bound(expression_of(map.items[k]), document)});
  }
}

EventEntry read_event(const Yaml& map, const Document& document) {
  expect_keys(map, {"at", "every", "from", "until", "when", "set", "stop"}, example);
  EventEntry event{.place = map.place};
  read_trigger(map, document, event);
  if (const Yaml* set = find(map, "set")) read_changes(*set, document, event);
  if (const Yaml* stop = find(map, "stop")) {
    event.stop = choice_of(*stop, "stop", {"true", "false", "True", "False"}) % 2 == 0;
  }
  return event;
}

}  // namespace

std::vector<EventEntry> read_events(const Yaml& section, const Document& document) {
  if (section.kind == Yaml::Kind::map) return {read_event(section, document)};
  std::vector<EventEntry> events;
  for (const Yaml* item : items_of(section, example)) events.push_back(read_event(*item, document));
  return events;
}

}  // namespace sincconv::reader
