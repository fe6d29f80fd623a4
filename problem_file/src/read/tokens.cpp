#include "read/tokens.hpp"

#include <algorithm>
#include <utility>

#include "sincconv/internal/plain_number.hpp"
#include "text/unicode.hpp"

namespace sincconv::reader {
namespace {

constexpr std::size_t npos = std::string::npos;
constexpr std::u32string_view superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹";

bool among(std::u32string_view set, char32_t c) { return set.find(c) != npos; }

// The plain form of a character that word processors and PDF files set differently.
char32_t plain(char32_t c) {
  if (c <= U'~') return c;
  if (among(U"−–—‐‑－", c)) return U'-';
  if (among(U"·×⋅∙∗•", c)) return U'*';
  if (among(U"÷⁄∕", c)) return U'/';
  if (among(U"′’‘´ʹ", c)) return U'\'';
  constexpr std::u32string_view variants = U"µϵϕϑϱℎⅇⅈ";
  if (among(variants, c)) return std::u32string_view(U"μεφθρhei")[variants.find(c)];
  if (c >= U'𝐴' && c <= U'𝑍') return U'A' + (c - U'𝐴');
  if (c >= U'𝑎' && c <= U'𝑧') return U'a' + (c - U'𝑎');
  if (c >= U'𝛢' && c <= U'𝛺') return U'Α' + (c - U'𝛢');
  if (c >= U'𝛼' && c <= U'𝜔') return U'α' + (c - U'𝛼');
  return c;
}

bool is_letter(char32_t c) {
  const auto within = [c](char32_t first, char32_t last) { return c >= first && c <= last; };
  return within(U'a', U'z') || within(U'A', U'Z') || c == U'_' || within(U'À', U'ɏ') || within(U'Ά', U'ӿ') ||
         among(U"ħℏℓ", c);
}

bool is_subscript(char32_t c) { return (c >= U'₀' && c <= U'ₜ') || among(U"ᵢⱼᵣᵤᵥ∞", c); }

std::string hint_for(char32_t c) {
  if (among(U"<>≤≥?", c)) return "write a condition with step: step(t - 1) is 0 before t = 1 and 1 after it";
  if (c == U'|') return "write abs(x)";
  if (c == U'%') return "write mod(x, m), or a percentage as a fraction";
  if (c == U'!') return "write n! as gamma(n + 1)";
  if (among(U"\\$", c)) return "write names without LaTeX's marks: alpha or α";
  if (c == U'#') return "a comment needs a space before its '#'";
  if (c == U';') return "remove it; arguments are separated by commas, and equations stand on lines of their own";
  if (c == U'.') return "names, and the operators + - * / ^, have no dots";
  if (c == U':')
    return "ranges cannot be written here; for times, use 'output: {points: N}', and for parameters, 'sincconv sweep'";
  if (among(U"\"“”", c)) return "use straight quotes around the whole expression, and two single primes in y''";
  return "expressions hold numbers, names, + - * / ^ and brackets";
}

class Lexer {
 public:
  Lexer(std::string_view text, Place place, bool condition) : text_(text), cursor_(place), condition_(condition) {}

  std::vector<Token> run() {
    while (at_ < text_.size()) {
      const char32_t c = peek();
      if (among(U" \t\n", c)) {
        advance();
      } else if (is_digit(c) || (c == U'.' && is_digit(peek(1)))) {
        number();
      } else if (c == U'∫' || (c == U'\\' && looking_at("\\int"))) {
        integral_sign();
      } else if (c == U'∞' || (c == U'\\' && looking_at("\\infty"))) {
        tokens_.push_back({Token::Kind::name, skip(c == U'∞' ? "∞" : "\\infty"), "∞"});
      } else if (c == U'\\' && peek(1) == U',') {  // LaTeX's thin space
        skip("\\,");
      } else if (is_letter(c)) {
        name();
      } else if (among(superscripts, c) || c == U'⁻') {
        exponent();
      } else {
        symbol();
      }
    }
    tokens_.push_back({Token::Kind::end, cursor_});
    return std::move(tokens_);
  }

 private:
  [[nodiscard]] char32_t peek(int ahead = 0) const {
    char32_t c = 0;
    for (std::size_t at = at_; ahead >= 0; --ahead) c = at < text_.size() ? next_character(text_, at) : 0;
    return plain(c);
  }

  // Moves on by a character, and finds it in the source, where quotes and indentation may come between.
  Place advance() {
    constexpr std::size_t reach = 400;
    const std::size_t begin = at_;
    const bool space = next_character(text_, at_) <= U' ';
    const std::string_view ahead = std::string_view(cursor_.source->text).substr(cursor_.offset, reach);
    const std::size_t found = space ? npos : ahead.find(text_.substr(begin, at_ - begin));
    if (found == npos) return cursor_;
    const Place place{cursor_.source, cursor_.offset + found};
    cursor_.offset = place.offset + (at_ - begin);
    return place;
  }

  [[nodiscard]] bool looking_at(std::string_view word) const { return text_.substr(at_).starts_with(word); }

  Place skip(std::string_view word) {
    const std::size_t end = at_ + word.size();
    const Place place = advance();
    while (at_ < end) advance();
    return place;
  }

  // The sign, with limits in small type as ordinary tokens: ∫₀ˣ becomes ∫ _ ( 0 ) ^ ( x ).
  void integral_sign() {
    const Place place = skip(peek() == U'∫' ? "∫" : "\\int");
    tokens_.push_back({Token::Kind::symbol, place, "∫"});
    if (peek() == U'_') tokens_.push_back(start(Token::Kind::symbol));
    small_limit("_", U"₀₁₂₃₄₅₆₇₈₉₋₊ₐₜₓₛ∞", U"0123456789-+atxs∞");
    small_limit("^", U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵃᵇʳˢᵗᵘˣʸᶻ∞", U"0123456789-+abrstuxyz∞");
  }

  void small_limit(const std::string& mark, std::u32string_view small, std::u32string_view large) {
    const Place place = cursor_;
    std::string limit;
    while (among(small, peek()) && !limit.ends_with("∞")) {
      append_character(limit, large[small.find(peek())]);
      advance();
    }
    if (limit.empty()) return;
    tokens_.push_back({Token::Kind::symbol, place, mark});
    const std::string bracketed = "(" + limit + ")";
    for (Token& token : Lexer(bracketed, place, false).run()) {
      token.place = place;
      if (token.kind != Token::Kind::end) tokens_.push_back(std::move(token));
    }
  }

  Token start(Token::Kind kind) {
    Token token{kind, {}};
    append_character(token.text, peek());
    token.place = advance();
    return token;
  }

  void extend(Token& token) {
    append_character(token.text, peek());
    advance();
  }

  void number() {
    Token token = start(Token::Kind::number);
    while (is_digit(peek()) || peek() == U'.') extend(token);
    if (among(U"eEdD", peek()) && is_digit(peek(among(U"+-", peek(1)) ? 2 : 1))) {
      extend(token);
      token.text.back() = 'e';
      do extend(token);
      while (is_digit(peek()) || peek() == U'.');
    }
    finish_number(std::move(token));
  }

  void finish_number(Token token) {
    const auto number = internal::read_decimal(token.text);
    if (number && !number->in_range) {
      fail(token.place, quote(token.text) + " is beyond double precision", "choose units that keep it within 1e±308");
    }
    if (!number) {
      fail(token.place, quote(token.text) + " is not a number", "write numbers as 12, 0.5 or 1.5e-3");
    }
    token.value = number->value;
    tokens_.push_back(std::move(token));
  }

  void name() {
    Token token = start(Token::Kind::name);
    while (is_letter(peek()) || is_digit(peek()) || is_subscript(peek())) extend(token);
    tokens_.push_back(std::move(token));
  }

  void exponent() {
    Token token{Token::Kind::number, {}};
    for (; among(superscripts, peek()) || peek() == U'⁻';) {
      token.text += peek() == U'⁻' ? '-' : static_cast<char>('0' + superscripts.find(peek()));
      const Place place = advance();
      if (token.text.size() == 1) token.place = place;
    }
    tokens_.push_back({Token::Kind::symbol, token.place, "^"});
    finish_number(std::move(token));
  }

  void symbol() {
    const char32_t c = peek();
    Token token = start(Token::Kind::symbol);
    if (c == U'*' && peek() == U'*') {
      advance();
      token.text = "^";
    } else if (among(U"″‴", c)) {
      token.text = "'";
      tokens_.insert(tokens_.end(), c == U'″' ? 1 : 2, token);
    } else if (condition_ && among(U"<>≤≥", c)) {
      if (peek() == U'=') advance();
      token.text = among(U"<≤", c) ? "<" : ">";
    } else if (among(U"¼½¾", c)) {
      token.kind = Token::Kind::number;
      token.value = 0.25 * (1 + c - U'¼');
    } else if (!among(U"+-*/^',=√()[]{}", c)) {
      fail(token.place, "unexpected character " + quote(token.text), hint_for(c));
    }
    tokens_.push_back(std::move(token));
  }

  std::string_view text_;
  std::size_t at_ = 0;
  Place cursor_;
  bool condition_;
  std::vector<Token> tokens_;
};

// int_0 is a good name. It is an integral sign only if a differential follows with no operator before it, which no
// other reading allows.
void find_typed_integrals(std::vector<Token>& tokens) {
  constexpr std::string_view sign = "int_";
  std::vector<Token> reversed;
  bool closed = false;
  for (std::size_t k = tokens.size(); k-- > 0;) {
    const Token& token = tokens[k];
    closed = closed || (k > 0 && token.is_differential() && tokens[k - 1].ends_operand());
    if (!closed || token.kind != Token::Kind::name || !token.text.starts_with(sign)) {
      reversed.push_back(token);
      continue;
    }
    const std::vector<Token> limit = Lexer(std::string_view(token.text).substr(sign.size()), token.place, false).run();
    reversed.insert(reversed.end(), limit.rbegin() + 1, limit.rend());
    reversed.insert(reversed.end(), {{Token::Kind::symbol, token.place, "_"}, {Token::Kind::symbol, token.place, "∫"}});
  }
  tokens.assign(reversed.rbegin(), reversed.rend());
}

}  // namespace

bool Token::is_differential() const {
  if (kind != Kind::name || text.size() < 2 || text.front() != 'd') return false;
  std::size_t at = 1;
  if (!is_letter(next_character(text, at))) return false;
  if (at == text.size()) return true;
  const char32_t index = next_character(text, at);
  constexpr std::string_view greek = " alpha beta gamma eta theta lambda mu nu xi sigma tau omega zeta ";
  return is_digit(index) || is_subscript(index) || greek.find(" " + text.substr(1) + " ") != npos;
}

std::vector<Token> tokenize(std::string_view text, Place place, bool condition) {
  std::vector<Token> tokens = Lexer(text, place, condition).run();
  if (text.find("int_") != npos) find_typed_integrals(tokens);
  return tokens;
}

}  // namespace sincconv::reader
