#include "text/source.hpp"

#include <algorithm>
#include <utility>

#include "sincconv/problem_file.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t longest_quote = 60;
constexpr std::size_t longest_list = 14;
constexpr std::size_t context = 70;         // characters shown on each side of the caret
constexpr std::size_t most_warnings = 100;  // more would not be read, and each costs a pass over its source

thread_local std::vector<std::string>* open_log = nullptr;

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

std::size_t characters(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

// `count` characters from the `first`, with control characters as spaces so that the caret lines up.
std::string excerpt(std::string_view text, std::size_t first, std::size_t count) {
  std::string shown = first > 0 ? "..." : "";
  for (std::size_t at = 0, index = 0; at < text.size(); ++index) {
    if (index == first + count) return shown + "...";
    const char32_t c = next_character(text, at);
    if (index >= first) append_character(shown, c < U' ' || (c >= 0x7F && c < 0xA0) ? U' ' : c);
  }
  return shown;
}

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const std::size_t width = b.size() + 1;
  std::vector<std::size_t> cost((a.size() + 1) * width);
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& here = cost[i * width + j];
      here = std::max(i, j);
      if (i == 0 || j == 0) continue;
      here = std::min({cost[(i - 1) * width + j] + 1, cost[i * width + j - 1] + 1,
                       cost[(i - 1) * width + j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        here = std::min(here, cost[(i - 2) * width + j - 2] + 1);
      }
    }
  }
  return cost.back();
}

std::string located(Place place, const std::string& message, const std::string& hint) {
  const std::string_view text = place.source->text;
  place.offset = std::min(place.offset, text.size());
  const std::size_t begin = text.substr(0, place.offset).rfind('\n') + 1;  // npos + 1 is 0
  const std::string_view line = text.substr(begin, text.find('\n', place.offset) - begin);
  const std::size_t column = characters(text.substr(begin, place.offset - begin));
  const std::size_t first = column > context ? column - context : 0;
  const std::string number = std::to_string(place.line());
  return place.source->name + ":" + number + ":" + std::to_string(column + 1) + ": " + message + "\n  " + number +
         " | " + excerpt(line, first, 2 * context) + "\n  " + std::string(number.size(), ' ') + " | " +
         std::string(column - first + (first > 0 ? 3 : 0), ' ') + "^\n  hint: " + hint;
}

}  // namespace

std::size_t Place::line() const {
  const std::string_view before = std::string_view(source->text).substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

void fail(Place place, const std::string& message, const std::string& hint) {
  throw InputError(located(place, message, hint));
}

void warn(Place place, const std::string& message, const std::string& hint) {
  if (!open_log || open_log->size() >= most_warnings) return;
  std::string text = located(place, "warning: " + message, hint);
  if (std::find(open_log->begin(), open_log->end(), text) == open_log->end()) open_log->push_back(std::move(text));
}

WarningLog::WarningLog(std::vector<std::string>& warnings) : outer_(std::exchange(open_log, &warnings)) {}

WarningLog::~WarningLog() { open_log = outer_; }

std::string quote(std::string_view text) {
  const std::string mark = text.find('\'') == std::string_view::npos ? "'" : "\"";
  return mark + excerpt(text, 0, longest_quote) + mark;
}

std::string join(const std::vector<std::string>& words, std::string_view last) {
  std::string list;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (k == longest_list) return list + ", ...";
    if (k > 0) list += k + 1 == words.size() ? last : ", ";
    list += excerpt(words[k], 0, longest_quote);
  }
  return list;
}

std::string count_of(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string suggest(std::string_view word, const std::vector<std::string>& choices, const std::string& otherwise) {
  if (word.size() > longest_quote) return otherwise;
  const std::string typed = lower_case(word);
  const std::string* nearest = nullptr;
  std::size_t least = characters(word) / 3 + 1;
  for (const std::string& choice : choices) {
    if (choice.size() > longest_quote || choice == word) continue;
    const std::size_t distance = edit_distance(typed, lower_case(choice));
    if (distance < least) {
      least = distance;
      nearest = &choice;
    }
  }
  return nearest ? "did you mean " + quote(*nearest) + "?" : otherwise;
}

}  // namespace sincconv::reader
