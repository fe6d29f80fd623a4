// Input text, places in it, and the errors and warnings that point at them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sincconv::reader {

/// UTF-8 text with line feeds, under the name that messages give it.
struct Source {
  std::string name;
  std::string text;
};

/// A byte of a source, which must outlive it.
struct Place {
  const Source* source = nullptr;
  std::size_t offset = 0;

  [[nodiscard]] std::size_t line() const;
};

/// Throws InputError: FILE:LINE:COLUMN: message, the line with a caret, and the hint.
[[noreturn]] void fail(Place place, const std::string& message, const std::string& hint);

/// Notes input that is accepted but probably not meant, in the form of an error with "warning: " before the message.
/// It goes to this thread's innermost WarningLog, and nowhere if there is none. A repeated warning is noted once.
void warn(Place place, const std::string& message, const std::string& hint);

/// While it lives, the warnings of its thread are added to `warnings`.
class WarningLog {
 public:
  explicit WarningLog(std::vector<std::string>& warnings);
  WarningLog(const WarningLog&) = delete;
  WarningLog& operator=(const WarningLog&) = delete;
  ~WarningLog();

 private:
  std::vector<std::string>* outer_;
};

/// The text in quotes, shortened if it is long.
std::string quote(std::string_view text);

/// "a, b and c", shortened if there are many.
std::string join(const std::vector<std::string>& words, std::string_view last = " and ");

/// "1 row", "2 rows".
std::string count_of(std::size_t count, const std::string& noun);

/// "did you mean 'x'?" if one of the choices is a slip of the keys away from the word, and `otherwise` if none is.
std::string suggest(std::string_view word, const std::vector<std::string>& choices, const std::string& otherwise);

}  // namespace sincconv::reader
