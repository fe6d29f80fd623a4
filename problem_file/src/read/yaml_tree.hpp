// YAML as a tree of plain text that remembers where each piece stood.
#pragma once

#include <string>
#include <vector>

#include "text/source.hpp"

namespace sincconv::reader {

struct Yaml {
  enum class Kind { empty, scalar, list, map };

  Kind kind = Kind::empty;
  Place place;
  std::string text{};         ///< of a scalar
  std::vector<Yaml> items{};  ///< of a list, or the values of a map
  std::vector<Yaml> keys{};   ///< of a map: distinct scalars
};

/// Reads one document. Throws InputError, also for duplicate keys and for what yaml-cpp would pass over in silence.
Yaml parse_yaml(const Source& source);

}  // namespace sincconv::reader
