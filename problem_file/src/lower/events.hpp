// The section `events`, as jumps of memory terms.
#pragma once

#include <vector>

#include "lower/memory.hpp"
#include "sincconv/internal/system.hpp"

namespace sincconv::reader {

struct LoweredEvent {
  internal::SystemEvent event;  ///< without its terms, which may yet be renumbered
  Id condition = no_node;
  std::vector<Id> jumps{};  ///< for each entry of its `set`
};

/// These throw InputError. A conditional event has no times.
std::vector<double> event_times(const EventEntry& entry, Memory& memory);
std::vector<LoweredEvent> lower_events(Memory& memory);

/// Adds the events to a system whose memory terms are final. Returns their conditions, and then the jumps of each.
std::vector<std::vector<Id>> add_events(const Memory& memory, const std::vector<LoweredEvent>& events,
                                        internal::System& system);

}  // namespace sincconv::reader
