#include "read/syntax.hpp"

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
class Parser {
 public:
  Parser(std::string_view text, Place place) : tokens_(tokenize(text, place)) {}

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

 private:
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
  Syntax product() { return chain(Kind::product, "*", "/", &Parser::signed_power); }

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
    if (token.kind == Token::Kind::name) return name_or_call();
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
  bool derivative_hint_ = false;  // D^ was seen, as in D^0.5 y
};

}  // namespace

Syntax parse_expression(std::string_view text, Place place) { return Parser(text, place).expression(); }

Syntax parse_equation(std::string_view text, Place place) { return Parser(text, place).equation(); }

}  // namespace sincconv::reader
