// Building bound expressions. A new node takes the place of an operand, so that messages point at what the user wrote.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "read/names.hpp"
#include "sincconv/types.hpp"

namespace sincconv::reader::formulas {

/// An expression, or nothing for one that is known to be zero.
using Term = std::optional<Syntax>;

Syntax number(Complex value, Place place);
Syntax time_variable(Place place);
Syntax frequency(Place place);  ///< the s of a transform

/// The name of a definition.
Syntax reference(const Document& document, std::size_t definition, Place place);

/// A call of one of functions().
Syntax call(std::string_view function, Syntax argument);
Syntax call(std::string_view function, Syntax first, Syntax second);

Syntax power(Syntax base, Syntax exponent);
Syntax power(Syntax base, double exponent);

Syntax operator+(Syntax a, Syntax b);
Syntax operator-(Syntax a, Syntax b);
Syntax operator*(Syntax a, Syntax b);
Syntax operator/(Syntax a, Syntax b);
Syntax operator*(double factor, Syntax a);
Syntax operator+(double value, Syntax a);
Syntax operator-(double value, Syntax a);

Term plus(Term a, Term b);
Term minus(Term a, Term b);
Term times(const Syntax& factor, Term a);

/// The equation `left` = 0, in the shape that the parser gives.
Syntax equation(Term left, Place place);

/// Whether both are the same expression, wherever they were written.
bool same(const Syntax& a, const Syntax& b);

/// Whether it is a call of a function of that form, or of a plain one with that operation.
bool is_call(const Syntax& syntax, Function::Form form);
bool is_call(const Syntax& syntax, Op op);

}  // namespace sincconv::reader::formulas
