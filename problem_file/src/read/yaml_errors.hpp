// yaml-cpp's complaints, put in terms of what the user typed.
#pragma once

#include <string>

#include "read/yaml_tree.hpp"

namespace sincconv::reader {

/// Throws InputError. `open_bracket` is the innermost [...] or {...} that was being read, or null.
[[noreturn]] void explain_yaml_error(const std::string& complaint, Place place, const Yaml* open_bracket);

}  // namespace sincconv::reader
