// The shapes that the values of a problem file take, each checked with a located error.
#pragma once

#include <string>
#include <vector>

#include "read/syntax.hpp"
#include "read/yaml_tree.hpp"

namespace sincconv::reader {

/// Fails unless the node is a map or empty. `example` shows one.
void expect_map(const Yaml& node, const std::string& example);

/// The same for a map whose keys are among those given.
void expect_keys(const Yaml& node, const std::vector<std::string>& keys, const std::string& example);

/// The value of a key, or null.
const Yaml* find(const Yaml& map, std::string_view key);

/// The items of a list; a lone scalar counts as a list of one.
std::vector<const Yaml*> items_of(const Yaml& node, const std::string& example);

const std::string& text_of(const Yaml& node, const std::string& example);
Syntax expression_of(const Yaml& node);

/// The position of the node's text among the choices.
std::size_t choice_of(const Yaml& node, const std::string& what, const std::vector<std::string>& choices);

/// A name, perhaps with primes.
Syntax name_of(const Yaml& node);

/// The same, or a call such as K(t, s) or y'(0).
Syntax head_of(const Yaml& node);

}  // namespace sincconv::reader
