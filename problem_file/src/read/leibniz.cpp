#include "read/leibniz.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "text/limits.hpp"

namespace sincconv::reader {
namespace {

using Kind = Syntax::Kind;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

Syntax number(Place place, double value) { return {Kind::number, place, value}; }

// The factor under any minus signs.
Syntax& unsigned_part(Syntax& factor) {
  return factor.kind == Kind::sum && factor.operands.size() == 1 ? unsigned_part(factor.operands.front()) : factor;
}

struct Half {
  Syntax subject;  // what is differentiated above the line, and by what below it
  Syntax order;
};

class Reader {
 public:
  Reader(const Document& document, const std::vector<std::string>& bound) : document_(document), bound_(bound) {}

  // The derivative that two factors make, if they do.
  [[nodiscard]] std::optional<Syntax> derivative(const Syntax& top, const Syntax& bottom) const {
    if (is_free(top) && top.name == "d" && top.kind == Kind::name && bottom.name == "d" + document_.variable &&
        is_free(bottom) && bottom.operands.size() == 1) {
      return build({bottom.operands.front(), number(top.place, 1)}, top.place);
    }
    const std::optional<Half> below = denominator(bottom);
    std::optional<Half> above = below ? numerator(top) : std::nullopt;
    if (!above) return {};
    if (above->order.value != below->order.value || above->order.name != below->order.name) {
      fail(bottom.place, "the orders above and below the line differ", "write d^2u/dt^2, or u''");
    }
    const Syntax& by = below->subject;
    Syntax& subject = above->subject;
    const bool at_variable = subject.operands.size() == 1 && subject.operands.front().kind == Kind::name &&
                             subject.operands.front().name == by.name;
    if (subject.kind == Kind::name && by.name != document_.variable) {
      subject.kind = Kind::call;
      subject.operands.push_back(by);
    } else if (is_unknown(subject) && subject.kind == Kind::call && !at_variable) {
      fail(top.place, "Leibniz's notation takes an unknown at " + by.name + " itself",
           "write " + subject.name + "'(...) for its derivative at another time");
    } else if (by.name != document_.variable && !(is_unknown(subject) && at_variable)) {
      fail(top.place, "only an unknown can be differentiated by a variable of integration",
           "name the derivative under 'define'");
    }
    return build(std::move(*above), top.place);
  }

 private:
  [[nodiscard]] bool is_free(const Syntax& word) const {
    return (word.kind == Kind::name || word.kind == Kind::call) && word.primes == 0 && word.name.starts_with('d') &&
           !document_.declared.contains(word.name) && std::ranges::count(bound_, word.name) == 0;
  }

  [[nodiscard]] bool is_unknown(const Syntax& word) const {
    const auto found = document_.declared.find(word.name);
    return found != document_.declared.end() && found->second < document_.unknowns;
  }

  [[nodiscard]] bool is_variable(const std::string& name) const {
    return name == document_.variable || std::ranges::count(bound_, name) > 0;
  }

  [[nodiscard]] std::optional<Half> denominator(const Syntax& factor) const {
    const Syntax& word = factor.kind == Kind::power ? factor.operands.front() : factor;
    if (!is_free(word) || word.kind != Kind::name) return {};
    Half half{{Kind::name, word.place, 0, word.name.substr(1)}, number(word.place, 1)};
    std::string& name = half.subject.name;
    if (factor.kind == Kind::power) {
      half.order = factor.operands.back();
    } else if (!is_variable(name) && name.size() > 1 && is_digit(name.back())) {
      half.order.value = name.back() - '0';
      name.pop_back();
    }
    if (!is_variable(name)) return {};
    return half;
  }

  [[nodiscard]] std::optional<Half> numerator(const Syntax& word) const {
    if (!is_free(word)) return {};
    if (word.name == "d^") return Half{word.operands.front(), word.operands.back()};
    Half half{word, number(word.place, 1)};
    std::string& name = half.subject.name;
    name.erase(0, 1);
    if (name.empty() && word.operands.size() == 1) return Half{word.operands.front(), half.order};
    if (!name.empty() && is_digit(name.front())) {
      half.order.value = name.front() - '0';
      name.erase(0, 1);
    }
    if (!document_.declared.contains(name)) return {};
    return half;
  }

  [[nodiscard]] Syntax build(Half half, Place place) const {
    const double order = half.order.value;
    const bool whole = half.order.kind == Kind::number && order == std::floor(order) && order > 0 &&
                       order + half.subject.primes <= limits::order;
    half.subject.inverted = half.order.inverted = false;
    if (whole && is_unknown(half.subject)) {
      half.subject.primes += static_cast<int>(order);
      half.subject.place = place;
      return std::move(half.subject);
    }
    Syntax call{Kind::call, place, 0, "D"};
    call.operands.push_back(std::move(half.subject));
    call.operands.push_back(std::move(half.order));
    return call;
  }

  const Document& document_;
  const std::vector<std::string>& bound_;
};

}  // namespace

void read_leibniz(Syntax& product, const Document& document, const std::vector<std::string>& bound) {
  std::vector<Syntax>& factors = product.operands;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    Syntax& top = unsigned_part(factors[k]);
    const bool fraction = k + 1 < factors.size() && !factors[k].inverted && factors[k + 1].inverted;
    std::optional<Syntax> derivative =
        fraction ? Reader(document, bound).derivative(top, factors[k + 1]) : std::nullopt;
    if (derivative) {
      derivative->inverted = top.inverted;
      top = std::move(*derivative);
      factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(k) + 1);
    } else if (top.name == "d^") {
      fail(top.place, "this derivative is not by " + document.variable,
           "write d^2u/d" + document.variable + "^2, or name the independent variable with 'variable: x'");
    }
  }
  if (factors.size() > 1) return;
  Syntax only = std::move(factors.front());
  only.inverted = product.inverted;
  product = std::move(only);
}

}  // namespace sincconv::reader
