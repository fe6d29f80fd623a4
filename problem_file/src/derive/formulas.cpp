#include "derive/formulas.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace sincconv::reader::formulas {
namespace {

using Kind = Syntax::Kind;

Syntax node(Kind kind, Place place) {
  Syntax result;
  result.kind = kind;
  result.place = place;
  return result;
}

Syntax pair(Kind kind, Syntax a, Syntax b, bool inverted) {
  Syntax result = node(kind, a.place);
  a.inverted = false;
  b.inverted = inverted;
  result.operands.reserve(2);
  result.operands.push_back(std::move(a));
  result.operands.push_back(std::move(b));
  return result;
}

// A long sum stays one node, as it does in the parser.
Syntax extended_sum(Syntax a, Syntax b, bool inverted) {
  if (a.kind != Kind::sum) return pair(Kind::sum, std::move(a), std::move(b), inverted);
  a.inverted = false;
  b.inverted = inverted;
  a.operands.push_back(std::move(b));
  return a;
}

Syntax named(Syntax call, std::string_view function) {
  call.name = function;
  call.meaning = Meaning::function;
  call.index = static_cast<std::size_t>(find_function(function) - functions().data());
  return call;
}

bool is_one(const Syntax& syntax) { return syntax.kind == Kind::number && syntax.value == 1; }

}  // namespace

Syntax number(Complex value, Place place) {
  Syntax real = node(Kind::number, place);
  real.value = value.real();
  if (value.imag() == 0) return real;
  Syntax unit = node(Kind::name, place);
  unit.name = "i";
  unit.meaning = Meaning::imaginary;
  return std::move(real) + value.imag() * std::move(unit);
}

Syntax time_variable(Place place) {
  Syntax result = node(Kind::name, place);
  result.name = "t";
  result.meaning = Meaning::time;
  return result;
}

Syntax frequency(Place place) {
  Syntax result = node(Kind::name, place);
  result.name = "s";
  result.meaning = Meaning::frequency;
  return result;
}

Syntax reference(const Document& document, std::size_t definition, Place place) {
  Syntax result = node(Kind::name, place);
  result.name = document.definitions[definition].name;
  result.meaning = Meaning::declared;
  result.index = definition;
  return result;
}

Syntax call(std::string_view function, Syntax argument) {
  Syntax result = node(Kind::call, argument.place);
  argument.inverted = false;
  result.operands.push_back(std::move(argument));
  return named(std::move(result), function);
}

Syntax call(std::string_view function, Syntax first, Syntax second) {
  return named(pair(Kind::call, std::move(first), std::move(second), false), function);
}

Syntax power(Syntax base, Syntax exponent) { return pair(Kind::power, std::move(base), std::move(exponent), false); }

Syntax power(Syntax base, double exponent) {
  const Place place = base.place;
  return power(std::move(base), number(exponent, place));
}

Syntax operator+(Syntax a, Syntax b) { return extended_sum(std::move(a), std::move(b), false); }
Syntax operator-(Syntax a, Syntax b) { return extended_sum(std::move(a), std::move(b), true); }
Syntax operator/(Syntax a, Syntax b) { return pair(Kind::product, std::move(a), std::move(b), true); }

Syntax operator*(Syntax a, Syntax b) {
  a.inverted = b.inverted = false;
  if (is_one(a)) return b;
  if (is_one(b)) return a;
  return pair(Kind::product, std::move(a), std::move(b), false);
}

Syntax operator*(double factor, Syntax a) {
  const Place place = a.place;
  return number(factor, place) * std::move(a);
}

Syntax operator+(double value, Syntax a) {
  const Place place = a.place;
  return number(value, place) + std::move(a);
}

Syntax operator-(double value, Syntax a) {
  const Place place = a.place;
  return number(value, place) - std::move(a);
}

Term plus(Term a, Term b) {
  if (a && b) return std::move(*a) + std::move(*b);
  return a ? std::move(a) : std::move(b);
}

Term minus(Term a, Term b) {
  if (!b) return a;
  return a ? std::move(*a) - std::move(*b) : -1.0 * std::move(*b);
}

Term times(const Syntax& factor, Term a) {
  if (!a) return a;
  return factor * std::move(*a);
}

Syntax equation(Term left, Place place) {
  Syntax result = pair(Kind::sum, left ? std::move(*left) : number(0, place), number(0, place), true);
  result.place = place;
  return result;
}

bool same(const Syntax& a, const Syntax& b) {
  const auto top = [](const Syntax& x) { return std::tie(x.kind, x.value, x.primes, x.inverted, x.meaning, x.index); };
  return top(a) == top(b) && std::ranges::equal(a.operands, b.operands, same);
}

bool is_call(const Syntax& syntax, Function::Form form) {
  return syntax.meaning == Meaning::function && functions()[syntax.index].form == form;
}

bool is_call(const Syntax& syntax, Op op) {
  return is_call(syntax, Function::Form::plain) && functions()[syntax.index].op == op;
}

}  // namespace sincconv::reader::formulas
