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
  std::string text{};  ///< a symbol is one of + - * / ^ ' , = √ ∫ _ < > or a bracket
  double value = 0;

  [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }

  /// Whether an operand can end with it.
  [[nodiscard]] bool ends_operand() const {
    return kind == Kind::number || kind == Kind::name || is(")") || is("]") || is("}") || is("'");
  }

  /// Whether it looks like the ds that closes an integral: d and one letter, perhaps an index, or a Greek name.
  [[nodiscard]] bool is_differential() const;
};

/// Splits `text`, which stands in its source from `place` on, perhaps quoted or folded. The last token is the end.
/// Only a `condition` may hold < and >, which also stand for ≤ and ≥.
std::vector<Token> tokenize(std::string_view text, Place place, bool condition = false);

}  // namespace sincconv::reader
