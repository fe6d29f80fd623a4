#include "read/yaml_errors.hpp"

#include <yaml-cpp/exceptions.h>

#include <algorithm>
#include <string_view>

namespace sincconv::reader {
namespace {

constexpr std::size_t npos = std::string::npos;

// The last quote before `end` that can open a scalar: the primes of y'' cannot.
std::size_t opening_quote(std::string_view text, std::size_t end) {
  for (std::size_t at = std::min(end, text.size()); at-- > 0;) {
    if (text[at] != '"' && text[at] != '\'') continue;
    const std::size_t before = text.substr(0, at).find_last_not_of(' ');
    if (before == npos || std::string_view(":-[{,\n").find(text[before]) != npos) return at;
  }
  return end;
}

struct Line {
  explicit Line(Place inside) : source(inside.source) {
    const std::string_view all = source->text;
    begin = all.substr(0, inside.offset).rfind('\n') + 1;  // npos + 1 is 0
    text = all.substr(begin, all.find('\n', begin) - begin);
    indent = std::min(text.find_first_not_of(" \t"), text.size());
  }

  [[nodiscard]] Place at(std::size_t column) const { return {source, begin + column}; }
  [[nodiscard]] bool has_key() const { return text.find(": ") != npos || text.ends_with(':'); }

  const Source* source;
  std::size_t begin;
  std::string_view text;
  std::size_t indent;
};

// A line that starts with a word at the margin can only be a key.
void check_colon(const Line& line) {
  const std::size_t word = std::min(line.text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_"), line.text.size());
  if (word == 0 || line.text.substr(word).starts_with(": ") || line.text.substr(word) == ":") return;
  if (line.has_key() && line.text[word] != ':' && line.text[word] != ' ') return;
  fail(line.at(word), "a key must be followed by ': ', a colon and a space",
       "write " + quote(std::string(line.text.substr(0, word)) + ": ..."));
}

}  // namespace

void explain_yaml_error(const std::string& complaint, Place place, const Yaml* open_bracket) {
  namespace message = YAML::ErrorMsg;
  if (complaint == message::EOF_IN_SCALAR || complaint == message::DOC_IN_SCALAR) {
    place.offset = opening_quote(place.source->text, place.offset);
    fail(place, "this quote is never closed", "add the closing quote");
  }
  if (open_bracket && (complaint == message::END_OF_SEQ_FLOW || complaint == message::END_OF_MAP_FLOW)) {
    fail(open_bracket->place, "this bracket is not closed where YAML expects it",
         std::string("separate the entries with commas, put a space after each colon, and end with ") +
             (open_bracket->kind == Yaml::Kind::list ? "']'" : "'}'"));
  }
  if (complaint.starts_with(message::INVALID_ESCAPE)) {
    fail(place, "a backslash in double quotes starts an escape", "use single quotes, or '/' in a path");
  }
  const Line line(place);
  if (line.text.substr(0, line.indent).find('\t') != npos) {
    fail(line.at(0), "YAML does not allow tabs for indentation", "indent with spaces");
  }
  if (line.text.starts_with("```"))
    fail(line.at(0), "this is a Markdown fence", "remove the lines that start with ```");
  if (line.begin > 0 && complaint == message::MAP_VALUE) check_colon(Line({place.source, line.begin - 1}));
  if (line.text.find('=') != npos && !line.has_key() && line.text[line.indent] != '-' &&
      place.offset == line.begin + line.indent) {
    fail(place, "this line is neither a key nor an item of a list",
         "start an equation with '- ', and write a value as 'name: value'");
  }
  check_colon(line);
  if (complaint == message::BLOCK_ENTRY) {
    fail(place, "YAML takes a hyphen and a space for the start of a list",
         "write -x without the space, or start the list on the next line");
  }
  if (complaint == message::MAP_VALUE) {
    const bool second = line.text.substr(0, place.offset - line.begin).find(": ") != npos;
    fail(place, "YAML does not expect a ':' here",
         second ? "put text that holds a colon in quotes, and a nested key in braces: k: {laplace: 1/s}"
                : "indent this line like its neighbours, and check that the line above has its ': '");
  }
  fail(place, "this is not valid YAML (" + join({complaint}) + ")",
       "check the indentation and the brackets; put an expression that starts with [, { or * in quotes");
}

}  // namespace sincconv::reader
