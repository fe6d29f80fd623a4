#include "read/doubts.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace sincconv::reader {
namespace {

// Whether the unknown is called at a time other than t. That is judged as written, so a sweep through a delay of 0
// raises no warning.
bool looks_back(const Syntax& syntax, const Assignment& history) {
  if (syntax.meaning == Meaning::declared && syntax.index == history.column && syntax.kind == Syntax::Kind::call &&
      syntax.operands[0].meaning != Meaning::time && syntax.operands[0].meaning != Meaning::bound) {
    return true;
  }
  return std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return looks_back(operand, history); });
}

void warn_of_unread_history(const Document& document, const Bodies& bodies, const std::set<std::size_t>& read) {
  for (const Assignment& history : document.history) {
    if (read.contains(history.column) || document.definitions[history.column].hidden) continue;
    const auto reads = [&](const Syntax& syntax) { return looks_back(syntax, history); };
    const auto in_event = [&](const EventEntry& event) {
      return (event.when && reads(*event.when)) || std::ranges::any_of(event.set, reads, &Assignment::value);
    };
    if (std::ranges::any_of(document.equations, reads) || std::ranges::any_of(document.events, in_event) ||
        std::ranges::any_of(bodies, [&](const Syntax* body) { return reads(*body); })) {
      continue;
    }
    const std::string& name = document.definitions[history.column].name;
    warn(history.place,
         "nothing reads the history of " + primed(name, history.primes) + ": conv, I and D begin at the start",
         "remove it; for memory before the start, write integral(k(t - s)*" + name + "(s), s, -inf, t)");
  }
}

// An event moves an unknown without an impulse in its derivative. On paper, a memory of that derivative would see one.
void warn_of_unseen_jumps(const Document& document, const Syntax& syntax, bool remembered) {
  if (syntax.meaning == Meaning::function) {
    const Function::Form form = functions()[syntax.index].form;
    remembered = remembered || form == Function::Form::convolution || form == Function::Form::integral ||
                 form == Function::Form::definite_integral;
  }
  for (const Syntax& operand : syntax.operands) warn_of_unseen_jumps(document, operand, remembered);
  const auto sets = [&](const Assignment& change) {
    return change.column == syntax.index && change.primes < syntax.primes;
  };
  const auto jumps = [&](const EventEntry& event) { return !event.hidden && std::ranges::any_of(event.set, sets); };
  const bool delayed =
      syntax.kind == Syntax::Kind::call && !syntax.operands.empty() && syntax.operands[0].meaning != Meaning::time;
  if (syntax.meaning != Meaning::declared || !(remembered || delayed) || document.definitions[syntax.index].hidden ||
      std::ranges::none_of(document.events, jumps)) {
    return;
  }
  warn(syntax.place,
       "this memory of " + primed(syntax.name, syntax.primes) + " does not see the jumps that events make",
       "to include one, write it into the equation as the derivative of a step");
}

// Typesetting turns every * into ∗, so that is read as a product. Between functions of time, papers mean a convolution.
class Stars {
 public:
  Stars(const Document& document, const Bodies& bodies) : document_(document), bodies_(bodies) {}

  void check(const Syntax& syntax) {
    for (const Syntax& operand : syntax.operands) check(operand);
    if (syntax.kind != Syntax::Kind::product) return;
    constexpr std::string_view star = "∗";
    std::optional<Place> doubt;
    bool function_before = false;
    for (const Syntax& factor : syntax.operands) {
      if (function_before && factor.place.source) {
        std::string_view before = std::string_view(factor.place.source->text).substr(0, factor.place.offset);
        before = before.substr(0, before.find_last_not_of(" \n([{+-") + 1);
        if (before.ends_with(star)) doubt = {factor.place.source, before.size() - star.size()};
      }
      if (!varies(factor)) continue;
      function_before = true;
      if (!doubt) continue;
      return warn(*doubt, "'∗' between two functions of t is read as their product",
                  "write conv(f, g) for their convolution, or a plain * for their product");
    }
  }

 private:
  bool varies(const Syntax& syntax) {
    if (syntax.meaning == Meaning::time) return true;
    if (syntax.meaning == Meaning::declared && syntax.kind == Syntax::Kind::name) {
      const Definition::Kind kind = document_.definitions[syntax.index].kind;
      if (kind != Definition::Kind::define) return kind != Definition::Kind::parameter;
      if (!known_.contains(syntax.index)) known_[syntax.index] = varies(*bodies_[syntax.index]);
      return known_[syntax.index];
    }
    return std::ranges::any_of(syntax.operands, [&](const Syntax& operand) { return varies(operand); });
  }

  const Document& document_;
  const Bodies& bodies_;
  std::map<std::size_t, bool> known_;
};

}  // namespace

void warn_of_doubts(const Document& document, const Bodies& bodies, const std::set<std::size_t>& histories_read) {
  warn_of_unread_history(document, bodies, histories_read);
  if (!document.events.empty()) {
    for (const Syntax& equation : document.equations) warn_of_unseen_jumps(document, equation, false);
    for (const Syntax* body : bodies) warn_of_unseen_jumps(document, *body, false);
  }
  if (document.source->text.find("∗") == std::string::npos) return;
  Stars stars(document, bodies);
  for (const Syntax& equation : document.equations) stars.check(equation);
  for (std::size_t k = 0; k < bodies.size(); ++k) {
    if (document.definitions[k].kind != Definition::Kind::transform) stars.check(*bodies[k]);
  }
}

}  // namespace sincconv::reader
