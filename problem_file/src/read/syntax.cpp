#include "read/syntax.hpp"

#include <algorithm>
#include <utility>

#include "read/names.hpp"
#include "read/tokens.hpp"
#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using Kind = Syntax::Kind;

// sum     = product {("+" | "-") product}
// product = signed {("*" | "/") signed}
// signed  = ("+" | "-") signed | atom ["^" signed]
// atom    = number | name {"'"} ["(" sum {"," sum} ")"] | "(" sum ")" | "√" atom
//         | "∫" "_" limit "^" limit (sum differential | differential product) | "d" "^" limit name
//
// Only in and before an integral may a product go without its "*", as it does in print.
class Parser {
 public:
  Parser(std::string_view text, Place place, bool condition = false) : tokens_(tokenize(text, place, condition)) {}

  Syntax expression() {
    Syntax result = sum();
    if (next().kind != Token::Kind::end) unexpected();
    return result;
  }

  Syntax equation() {
    Syntax result{Kind::sum, next().place};
    result.operands.push_back(sum());
    if (next().kind == Token::Kind::end) {
      fail(next().place, "the equation has no '='", "write both sides, as in y' + y = 0");
    }
    if (!accept("=")) unexpected();
    if (next().is("=")) fail(next().place, "the equation has a second '='", "write a single '='");
    result.operands.push_back(sum());
    result.operands.back().inverted = true;
    if (next().is("=")) {
      fail(next().place, "the equation has a second '='", "start each equation on a line of its own with '- '");
    }
    if (next().kind != Token::Kind::end) unexpected();
    return result;
  }

  Syntax condition() {
    Syntax result = joined("or", "max", &Parser::conjunction);
    if (next().kind != Token::Kind::end) unexpected();
    return result;
  }

 private:
  Syntax conjunction() { return joined("and", "min", &Parser::comparison); }

  Syntax joined(std::string_view word, const std::string& function, Syntax (Parser::*operand)()) {
    Syntax result{Kind::call, next().place, 0, function};
    result.operands.push_back((this->*operand)());
    while (next().kind == Token::Kind::name && next().text == word) {
      ++at_;
      result.operands.push_back((this->*operand)());
    }
    if (result.operands.size() == 1) return std::move(result.operands.front());
    return result;
  }

  Syntax comparison() {
    Syntax result{Kind::sum, next().place};
    result.operands.push_back(sum());
    const bool less = accept("<");
    if (!less && !accept(">")) {
      fail(next().place, "a condition needs '<' or '>'", "write v > 1 for the moment at which v rises through 1");
    }
    result.operands.push_back(sum());
    result.operands[less ? 0 : 1].inverted = true;
    if (next().is("<") || next().is(">")) {
      fail(next().place, "comparisons cannot be chained", "join them with 'and': y > 0 and y < 1");
    }
    return result;
  }

  [[nodiscard]] const Token& next() const { return tokens_[at_]; }

  bool accept(std::string_view symbol) {
    if (!next().is(symbol)) return false;
    ++at_;
    return true;
  }

  [[nodiscard]] bool at_opener() const { return next().is("(") || next().is("[") || next().is("{"); }
  [[nodiscard]] bool at_closer() const { return next().is(")") || next().is("]") || next().is("}"); }

  Syntax chain(Kind kind, std::string_view direct, std::string_view inverse, Syntax (Parser::*operand)()) {
    Syntax first = (this->*operand)();
    if (!next().is(direct) && !next().is(inverse)) return first;
    Syntax result{kind, first.place};
    result.operands.push_back(std::move(first));
    while (next().is(direct) || next().is(inverse)) {
      const bool inverted = tokens_[at_++].is(inverse);
      result.operands.push_back((this->*operand)());
      result.operands.back().inverted = inverted;
    }
    return result;
  }

  Syntax sum() { return chain(Kind::sum, "+", "-", &Parser::product); }

  Syntax product() {
    Syntax result{Kind::product, next().place};
    for (bool inverted = false;;) {
      result.operands.push_back(signed_power());
      result.operands.back().inverted = inverted;
      const bool divided = std::exchange(inverted, next().is("/"));
      if (next().is("*") && closes_integral(at_ + 1)) ++at_;
      if (closes_integral(at_)) break;
      if (accept("*") || accept("/")) continue;
      const bool operand = next().kind == Token::Kind::name || at_opener() || next().is("√");
      if (!next().is("∫") && !(in_print_ && operand)) break;
      if (divided && !next().is("∫") && !tokens_[at_ - 1].is(")")) {
        fail(next().place, "this factor may stand above the line or below it", "write '*' before it, or use brackets");
      }
    }
    if (result.operands.size() == 1) return std::move(result.operands.front());
    result.place = result.operands.front().place;
    return result;
  }

  [[nodiscard]] bool closes_integral(std::size_t at) const {
    return open_integrals_ > 0 && tokens_[at].is_differential() && !tokens_[at + 1].is("(") &&
           !(tokens_[at + 1].is("/") && tokens_[at + 2].is_differential());
  }

  // A limit or an order: one word, so that what follows it is neither its argument nor its factor.
  Syntax limit() {
    const Token& token = next();
    if (token.kind == Token::Kind::name) return {Kind::name, tokens_[at_++].place, 0, token.text};
    if (!accept("-")) return atom();
    Syntax result{Kind::sum, token.place};
    result.operands.push_back(nested(&Parser::limit));
    result.operands.back().inverted = true;
    return result;
  }

  Syntax differential() {
    const Token& token = tokens_[at_++];
    return {Kind::name, token.place, 0, token.text.substr(1)};
  }

  static bool mentions(const Syntax& syntax, const std::string& name) {
    return syntax.name == name ||
           std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return mentions(operand, name); });
  }

  // After the sign. It becomes the call integral(expression, variable, from, to).
  Syntax integral() {
    const Place place = tokens_[at_ - 1].place;
    const std::string hint = "write ∫_0^t y(s) ds, with brackets around a longer limit, or integral(y(s), s, 0, t)";
    if (!accept("_")) fail(place, "this integral has no limits", hint);
    Syntax from = nested(&Parser::limit);
    if (!accept("^")) fail(next().place, "the upper limit must come here", hint);
    Syntax to = nested(&Parser::limit);
    const bool outer = std::exchange(in_print_, true);
    Syntax body{Kind::product, next().place};
    Syntax variable;
    const auto divide = [&] {
      body.operands.push_back(nested(&Parser::signed_power));
      body.operands.back().inverted = true;
    };
    if (next().is_differential() && !(tokens_[at_ + 1].is("/") && tokens_[at_ + 2].is_differential())) {
      variable = differential();
      body.operands.push_back({Kind::number, variable.place, 1});
      while (accept("/")) divide();
      const bool more = accept("*") || next().kind == Token::Kind::name || at_opener() || next().is("∫");
      if (more && !closes_integral(at_)) body.operands.push_back(nested(&Parser::product));
    } else {
      ++open_integrals_;
      body.operands.push_back(nested(&Parser::sum));
      if (!closes_integral(at_)) fail(place, "this integral does not end with a differential such as ds", hint);
      --open_integrals_;
      variable = differential();
      if (const std::size_t slash = at_; accept("/")) {  // as in y(s) ds/sqrt(t - s)
        divide();
        if (!mentions(body.operands.back(), variable.name)) {
          body.operands.pop_back();
          at_ = slash;
        }
      }
    }
    in_print_ = outer;
    Syntax result{Kind::call, place, 0, "integral"};
    result.operands.push_back(body.operands.size() == 1 ? std::move(body.operands.front()) : std::move(body));
    for (Syntax* part : {&variable, &from, &to}) result.operands.push_back(std::move(*part));
    return result;
  }

  // The d^2 u of Leibniz's notation, as the call d^(u, 2), which read_leibniz completes.
  [[nodiscard]] bool at_leibniz_power() const {
    const auto word = [&](std::size_t k) {
      return tokens_[k].kind == Token::Kind::name || tokens_[k].kind == Token::Kind::number;
    };
    return next().text == "d" && tokens_[at_ + 1].is("^") && word(at_ + 2) &&
           tokens_[at_ + 3].kind == Token::Kind::name && (tokens_[at_ + 4].is("/") || tokens_[at_ + 4].is("("));
  }

  Syntax leibniz_power() {
    Syntax result{Kind::call, next().place, 0, "d^"};
    at_ += 2;
    Syntax order = limit();
    result.operands.push_back(name_or_call());
    result.operands.push_back(std::move(order));
    return result;
  }

  Syntax nested(Syntax (Parser::*part)()) {
    if (++depth_ > limits::bracket_depth) {
      fail(next().place, "the expression is nested beyond the limit of " + std::to_string(limits::bracket_depth),
           "name its parts under 'define'");
    }
    Syntax result = (this->*part)();
    --depth_;
    return result;
  }

  Syntax signed_power() {
    Syntax result{Kind::sum, next().place};
    if (accept("+")) return nested(&Parser::signed_power);
    if (accept("-")) {
      result.operands.push_back(nested(&Parser::signed_power));
      result.operands.back().inverted = true;
      return result;
    }
    Syntax base = atom();
    if (!accept("^")) return base;
    result.kind = Kind::power;
    result.operands.push_back(std::move(base));
    result.operands.push_back(nested(&Parser::signed_power));
    return result;
  }

  Syntax atom() {
    const Token& token = next();
    if (token.kind == Token::Kind::number) return {Kind::number, tokens_[at_++].place, token.value};
    if (token.kind == Token::Kind::name) return at_leibniz_power() ? leibniz_power() : name_or_call();
    if (accept("∫")) return nested(&Parser::integral);
    if (accept("√")) {
      Syntax root{Kind::call, token.place, 0, "sqrt"};
      root.operands.push_back(nested(&Parser::atom));
      return root;
    }
    if (!at_opener()) {
      const std::string hint = "a number, a name or '(' must come here";
      if (token.kind != Token::Kind::end) fail(token.place, "unexpected " + quote(token.text), hint);
      fail(token.place, at_ == 0 ? "the expression is empty" : "the expression ends too early", hint);
    }
    ++at_;
    Syntax inside = nested(&Parser::sum);
    close(token);
    return inside;
  }

  Syntax name_or_call() {
    const Token& token = tokens_[at_++];
    Syntax result{Kind::name, token.place, 0, token.text};
    while (accept("'")) ++result.primes;
    if (result.primes > limits::order) {
      fail(token.place, "the order is above the limit of " + std::to_string(limits::order), "write a system instead");
    }
    const Token& opener = next();
    if (token.text == "D" && opener.is("^")) derivative_hint_ = true;
    if (!accept("(")) return result;
    result.kind = Kind::call;
    do result.operands.push_back(nested(&Parser::sum));
    while (accept(","));
    close(opener);
    return result;
  }

  void close(const Token& opener) {
    const std::string closer = opener.is("(") ? ")" : opener.is("[") ? "]" : "}";
    if (accept(closer)) return;
    if (next().kind != Token::Kind::end && !next().is("=") && !at_closer()) unexpected();
    fail(opener.place, "this " + quote(opener.text) + " is never closed", "add the missing " + quote(closer));
  }

  // A complete operand is followed by something other than an operator.
  [[noreturn]] void unexpected() const {
    const Token& token = next();
    const Token& before = tokens_[at_ - 1];
    if (at_closer())
      fail(token.place, "this " + quote(token.text) + " closes nothing", "remove it, or add its partner");
    if (token.is("'")) {
      fail(token.place, "a prime must follow the name of an unknown",
           "write y'(t - 1) for a delayed derivative; to differentiate an expression, make it an unknown");
    }
    if (token.is("=")) fail(token.place, "unexpected '='", "only equations have one; elsewhere write 'name: value'");
    if (token.is(",")) {
      const bool decimal = before.kind == Token::Kind::number && tokens_[at_ + 1].kind == Token::Kind::number;
      fail(token.place, "unexpected ','",
           decimal ? "write decimals with a point: " + before.text + "." + tokens_[at_ + 1].text
                   : "commas separate the arguments of a function; give each entry a line of its own");
    }
    if (derivative_hint_) fail(token.place, "an operator is missing", "write a derivative of order a as D(y, a)");
    fail(token.place, "an operator is missing before " + quote(token.text), operator_hint(before, token));
  }

  [[nodiscard]] std::string operator_hint(const Token& before, const Token& token) const {
    if (token.place.line() > before.place.line()) return "start each equation with '- ', and each entry with 'name: '";
    if (before.kind == Token::Kind::name && find_function(before.text)) {
      return "a function takes brackets: " + before.text + "(...); a product takes '*'";
    }
    if (at_ > 2 && tokens_[at_ - 2].is("^") && find_function(tokens_[at_ - 3].text)) {
      const std::string& name = tokens_[at_ - 3].text;
      const bool inverse = before.text == "-1" && find_function("a" + name);
      return inverse ? "its inverse is a" + name + "(...), and its reciprocal 1/" + name + "(...)"
                     : "put the power last: " + name + "(...)^" + join({before.text});
    }
    const std::string left = before.kind == Token::Kind::symbol ? "(...)" : join({before.text});
    const std::string right = token.kind == Token::Kind::symbol ? "(...)" : join({token.text});
    return "write a product with '*': " + left + "*" + right +
           (tokens_[0].kind == Token::Kind::number && at_ == 1 ? "; leave units out" : "");
  }

  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  int open_integrals_ = 0;        // that wait for their differentials
  bool in_print_ = false;         // inside an integral
  bool derivative_hint_ = false;  // D^ was seen, as in D^0.5 y
};

}  // namespace

Syntax parse_expression(std::string_view text, Place place) { return Parser(text, place).expression(); }

Syntax parse_equation(std::string_view text, Place place) { return Parser(text, place).equation(); }

Syntax parse_condition(std::string_view text, Place place) { return Parser(text, place, true).condition(); }

}  // namespace sincconv::reader
