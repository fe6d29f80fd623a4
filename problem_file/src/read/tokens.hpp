// The words of an expression, with the typography of papers reduced to plain symbols.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace sincconv::reader {

struct Token {
  enum class Kind { number, name, symbol, end };

  Kind kind = Kind::end;
  Place place;
  std::string text{};  ///< a symbol is one of + - * / ^ ' , = √ or a bracket
  double value = 0;

  [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
};

/// Splits `text`, which stands in its source from `place` on, perhaps quoted or folded. The last token is the end.
std::vector<Token> tokenize(std::string_view text, Place place);

}  // namespace sincconv::reader
