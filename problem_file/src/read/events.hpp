// The section `events`.
#pragma once

#include <vector>

#include "read/document.hpp"
#include "read/yaml_tree.hpp"

namespace sincconv::reader {

/// The document must hold all its definitions. Throws InputError.
std::vector<EventEntry> read_events(const Yaml& section, const Document& document);

}  // namespace sincconv::reader
