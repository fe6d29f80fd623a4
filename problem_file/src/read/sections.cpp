#include "read/sections.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "read/tokens.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t npos = std::string::npos;

[[noreturn]] void wrong_shape(const Yaml& node, const std::string& expected, const std::string& example) {
  constexpr std::array found{"nothing", "a single value", "a list", "'name: value' pairs"};
  fail(node.place, "expected " + expected + ", but found " + found.at(static_cast<std::size_t>(node.kind)),
       "write it like this: " + example);
}

// YAML takes `y:1` and `y = 1` for one word.
void check_separator(const Yaml& node) {
  const std::size_t at = node.text.find_first_of(":=");
  if (node.kind != Yaml::Kind::scalar || at == npos) return;
  const std::string name = node.text.substr(0, node.text.find_first_of(" :="));
  fail({node.place.source, node.place.offset + at},
       node.text[at] == ':' ? "a space must follow this ':'" : "a name and its value are joined by ': ', not '='",
       "write " + quote(name + ": ..."));
}

// What other programs call the keys.
std::string usual_key(const std::string& key) {
  static const std::vector<std::pair<std::string, std::string>> synonyms{
      {"interval", " tspan t_span time domain range span "},
      {"unknowns", " variables vars states state "},
      {"parameters", " params constants "},
      {"define", " definitions functions forcing let "},
      {"initial", " initial_conditions initial_condition initial_values initial_value init ic ics y0 "},
      {"equations", " eqs eq model system "},
      {"data", " tables inputs input "},
      {"solver", " options settings tolerance method "},
      {"output", " points times "},
      {"name", " title "},
      {"exact", " solution "},
      {"tolerance", " tol rtol reltol relative_tolerance "},
      {"absolute_tolerance", " atol abstol "},
      {"table", " file csv path "},
      {"laplace", " transform "},
      {"interpolation", " interp "},
      {"column", " col "},
  };
  for (const auto& [usual, others] : synonyms) {
    if (others.find(" " + key + " ") != npos) return usual;
  }
  return {};
}

}  // namespace

void expect_map(const Yaml& node, const std::string& example) {
  check_separator(node);
  if (node.kind != Yaml::Kind::map && node.kind != Yaml::Kind::empty) wrong_shape(node, "'name: value' pairs", example);
  for (const Yaml& key : node.keys) check_separator(key);
}

void expect_keys(const Yaml& node, const std::vector<std::string>& keys, const std::string& example) {
  expect_map(node, example);
  const auto allowed = [&](const std::string& key) { return std::find(keys.begin(), keys.end(), key) != keys.end(); };
  for (const Yaml& key : node.keys) {
    if (allowed(key.text)) continue;
    const std::string usual = usual_key(key.text);
    const bool nested = key.text == "tolerance" || key.text == "method" || usual == "output";
    fail(key.place, "unknown key " + quote(key.text),
         allowed(usual) ? (nested ? "this belongs under " : "here it is called ") + quote(usual)
                        : suggest(key.text, keys, "check its indentation; the keys here are " + join(keys)));
  }
}

const Yaml* find(const Yaml& map, std::string_view key) {
  for (std::size_t k = 0; k < map.keys.size(); ++k) {
    if (map.keys[k].text == key) return &map.items[k];
  }
  return nullptr;
}

std::vector<const Yaml*> items_of(const Yaml& node, const std::string& example) {
  if (node.kind == Yaml::Kind::scalar) return {&node};
  if (node.kind == Yaml::Kind::map) wrong_shape(node, "a list", example);
  std::vector<const Yaml*> items;
  items.reserve(node.items.size());
  for (const Yaml& item : node.items) items.push_back(&item);
  return items;
}

const std::string& text_of(const Yaml& node, const std::string& example) {
  if (node.kind != Yaml::Kind::scalar) wrong_shape(node, "a single value", example);
  return node.text;
}

Syntax expression_of(const Yaml& node) {
  if (node.kind == Yaml::Kind::empty) {
    fail(node.place, "a value is missing here", "write 'name: value', and decimals with a point: 0.5");
  }
  return parse_expression(text_of(node, "0.5, or 2*pi"), node.place);
}

std::size_t choice_of(const Yaml& node, const std::string& what, const std::vector<std::string>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), text_of(node, what + ": " + choices.front()));
  if (found == choices.end()) {
    fail(node.place, "unknown " + what + " " + quote(node.text),
         suggest(node.text, choices, "choose " + join(choices, " or ")));
  }
  return static_cast<std::size_t>(found - choices.begin());
}

Syntax head_of(const Yaml& node) {
  const std::string& text = text_of(node, "y");
  if (text.find('(') == std::string::npos) return name_of(node);
  if (text.find(')') == std::string::npos) {
    fail(node.place, "a comma has split this name", "inside { }, put it in quotes: \"K(t, s)\": t*s");
  }
  Syntax head = expression_of(node);
  return head.kind == Syntax::Kind::call ? head : name_of(node);
}

Syntax name_of(const Yaml& node) {
  const std::vector<Token> tokens = tokenize(text_of(node, "y"), node.place);
  const auto rest = std::find_if(tokens.begin() + (tokens.size() > 1 ? 1 : 0), tokens.end(),
                                 [](const Token& token) { return !token.is("'"); });
  if (tokens.front().kind == Token::Kind::name && rest->kind == Token::Kind::end) return expression_of(node);
  std::string hint = "a name starts with a letter, and goes on with letters, digits and '_'";
  if (tokens.front().kind == Token::Kind::number) hint += "; write decimals with a point: 0.5";
  if (rest->is("(")) hint = "write the name alone; only what stands under 'define' or 'kernels' takes arguments";
  if (rest->is(",") || rest->kind == Token::Kind::name) hint = "a name has no spaces; list several as [x, y]";
  fail(node.place, quote(node.text) + " is not a name", hint);
}

}  // namespace sincconv::reader
